/* Which triangles are neighbours at an edge that has more than two. */
#include "exact/orient.h"
#include "mesh/surface.h"
#include "mesh/triangle.h"

typedef struct {
    uint32_t key, side;
} keyed_side;

static int compare_keys(const void *a, const void *b) {
    const keyed_side *x = a, *y = b;
    return x->key != y->key ? (x->key > y->key) - (x->key < y->key)
                            : (x->side > y->side) - (x->side < y->side);
}

static void join(uint32_t *twins, uint32_t a, uint32_t b) {
    twins[a] = b;
    twins[b] = a;
}

/* Pairs the sides whose key exactly two have. */
static void pair_by_key(uint32_t *twins, keyed_side *sides, uint32_t count) {
    qsort(sides, count, sizeof *sides, compare_keys);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && sides[end].key == sides[first].key)
            end++;
        if (end - first == 2 && sides[first].key != NO_INDEX)
            join(twins, sides[first].side, sides[first + 1].side);
    }
}

void pair_by_part(uint32_t *twins, const surface *s, const uint32_t *sides, uint32_t count) {
    keyed_side *keyed = allocate(count, sizeof *keyed);
    for (uint32_t i = 0; i < count; i++)
        keyed[i] = (keyed_side){s->labels[sides[i] / 3].part, sides[i]};
    pair_by_key(twins, keyed, count);
    uint32_t left = 0;
    for (uint32_t i = 0; i < count; i++)
        if (twins[sides[i]] == NO_INDEX)
            keyed[left++] = (keyed_side){s->labels[sides[i] / 3].run, sides[i]};
    pair_by_key(twins, keyed, left);
    free(keyed);
}

/* A triangle seen along the edge, which runs from the lower vertex to the higher. */
typedef struct {
    triangle corners; /* the edge's ends, then the apex */
    uint32_t side;
    int half;   /* counter-clockwise from the first spoke: 0 on it, 1, 2 opposite it, 3 */
    bool opens; /* has the solid counter-clockwise from it */
} spoke;

static int half_of(triangle first, const double *apex) {
    int side = orient3d(first.at[0], first.at[1], first.at[2], apex), axis = triangle_axis(first);
    if (side || axis < 0)
        return 2 - side;
    return orient_along(first.at[0], first.at[1], apex, axis) ==
                   orient_along(first.at[0], first.at[1], first.at[2], axis)
               ? 0
               : 2;
}

/* Where triangles coincide, wedges close before others open, so parts that touch stay separate; and earlier
 * triangles lie outside later ones, which is the same choice at each of their edges. */
static int compare_spokes(const void *a, const void *b) {
    const spoke *x = a, *y = b;
    if (x->half != y->half)
        return x->half - y->half;
    int turn = orient3d(x->corners.at[0], x->corners.at[1], x->corners.at[2], y->corners.at[2]);
    if (turn)
        return -turn;
    if (x->opens != y->opens)
        return x->opens - y->opens;
    return ((x->side > y->side) - (x->side < y->side)) * (x->opens ? 1 : -1);
}

static uint32_t sort_unpaired(spoke *out, const uint32_t *twins, const mesh *m, const uint32_t *sides,
                              uint32_t count) {
    uint32_t size = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (twins[sides[i]] != NO_INDEX)
            continue;
        uint32_t a = side_start(m, sides[i]), b = side_end(m, sides[i]);
        const double *apex = m->vertices[side_apex(m, sides[i])];
        out[size] =
            (spoke){{{m->vertices[a < b ? a : b], m->vertices[a < b ? b : a], apex}}, sides[i], 0, a > b};
        out[size].half = half_of(out[0].corners, apex);
        size++;
    }
    qsort(out, size, sizeof *out, compare_spokes);
    return size;
}

static bool alternates(const spoke *spokes, uint32_t count) {
    for (uint32_t i = 1; i < count; i++)
        if (spokes[i].opens == spokes[i - 1].opens)
            return false;
    return true;
}

/* Matches them like brackets, twice around the edge. If the winding is wrong some are left, and those are
 * paired as they come. */
static void pair_wedges(uint32_t *twins, const spoke *spokes, uint32_t count) {
    uint32_t *open = allocate(count, sizeof *open), depth = 0, waiting = NO_INDEX;
    for (uint32_t i = 0; i < 2 * count; i++) {
        const spoke *next = &spokes[i % count];
        if (next->opens && i < count)
            open[depth++] = next->side;
        else if (!next->opens && depth && twins[next->side] == NO_INDEX)
            join(twins, open[--depth], next->side);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (twins[spokes[i].side] != NO_INDEX)
            continue;
        if (waiting != NO_INDEX)
            join(twins, waiting, spokes[i].side);
        waiting = waiting == NO_INDEX ? spokes[i].side : NO_INDEX;
    }
    free(open);
}

void pair_around_edge(uint32_t *twins, const mesh *m, const uint32_t *patches, const uint32_t *sides,
                      uint32_t count) {
    spoke *spokes = allocate(count, sizeof *spokes);
    uint32_t size = sort_unpaired(spokes, twins, m, sides, count);
    /* Wedges overlap, or one is inside out, so their order does not tell whose they are. */
    if (!alternates(spokes, size)) {
        keyed_side *keyed = allocate(size, sizeof *keyed);
        for (uint32_t i = 0; i < size; i++)
            keyed[i] = (keyed_side){patches[spokes[i].side / 3], spokes[i].side};
        pair_by_key(twins, keyed, size);
        free(keyed);
        size = sort_unpaired(spokes, twins, m, sides, count);
    }
    pair_wedges(twins, spokes, size);
    free(spokes);
}
