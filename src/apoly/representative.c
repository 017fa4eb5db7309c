#include "apoly/representative.h"

#include "apoly/shape.h"

const uint8_t element_orders[ORDER_COUNT][4] = {
    {0, 1, 2, 3}, {0, 1, 3, 2}, {0, 2, 1, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}, {0, 3, 2, 1},
    {1, 0, 2, 3}, {1, 0, 3, 2}, {1, 2, 0, 3}, {1, 2, 3, 0}, {1, 3, 0, 2}, {1, 3, 2, 0},
    {2, 0, 1, 3}, {2, 0, 3, 1}, {2, 1, 0, 3}, {2, 1, 3, 0}, {2, 3, 0, 1}, {2, 3, 1, 0},
    {3, 0, 1, 2}, {3, 0, 2, 1}, {3, 1, 0, 2}, {3, 1, 2, 0}, {3, 2, 0, 1}, {3, 2, 1, 0},
};

/* A place past the end has a rank of its own, above all others. */
static unsigned rank_at(const apoly *f, unsigned k) {
    return k < f->count ? kind_rank(element_count(&f->at[k], OBSTACLE), element_count(&f->at[k], ROBOT))
                        : 32 + k;
}

typedef uint32_t lanes __attribute__((vector_size(16)));

/* Look-up spends much of its time here, on unpredictable input, so no branch depends on a vertex. */
label apoly_label(indicated_vertices *out, const apoly *f) {
    static const element absent = {{{NO_VERTEX, NO_VERTEX, NO_VERTEX}, {NO_VERTEX, NO_VERTEX, NO_VERTEX}}};
    const element *e[4];
    unsigned rank[4], bit[4];
    for (unsigned k = 0; k < 4; k++) {
        e[k] = k < f->count ? &f->at[k] : &absent;
        rank[k] = 4 * rank_at(f, k) + k;
    }
    for (unsigned k = 0; k < 4; k++)
        bit[k] =
            8U >> ((rank[0] < rank[k]) + (rank[1] < rank[k]) + (rank[2] < rank[k]) + (rank[3] < rank[k]));
    const lanes earlier = {0, bit[0], bit[0] | bit[1], bit[0] | bit[1] | bit[2]};

    label l = 0;
    for (body b = OBSTACLE; b <= ROBOT; b++) {
        uint32_t counts = 0;
        for (unsigned i = 0; i < 3; i++) {
            lanes v = {e[0]->vertex[b][i], e[1]->vertex[b][i], e[2]->vertex[b][i], e[3]->vertex[b][i]};
            lanes indicator = {0};
            for (unsigned k = 0; k < 4; k++) {
                const uint32_t *other = e[k]->vertex[b];
                indicator |= (lanes)((v == other[0]) | (v == other[1]) | (v == other[2])) & bit[k];
            }
            /* A vertex counts in its first element only. The rest go to indicator 0, which stays empty. */
            indicator &= (lanes)((v != NO_VERTEX) & ((indicator & earlier) == 0));
            for (unsigned k = 0; k < 4; k++) {
                out->vertex[b][indicator[k]][(counts >> 2 * indicator[k]) & 3U] = v[k];
                counts += (1U << 2 * indicator[k]) & ~1U;
            }
        }
        out->vertex[b][0][0] = NO_VERTEX;
        l |= (label)counts << label_shift(b, 0);
    }
    return l;
}

static void indicators_of_label(vertex_indicators *out, label l) {
    for (body b = OBSTACLE; b <= ROBOT; b++) {
        out->count[b] = 0;
        for (unsigned indicator = INDICATORS - 1; indicator > 0; indicator--)
            for (unsigned n = label_count(l, b, indicator); n > 0; n--)
                out->indicator[b][out->count[b]++] = (uint8_t)indicator;
    }
}

void indicators_of(vertex_indicators *out, const apoly *representative) {
    indicated_vertices unused;
    indicators_of_label(out, apoly_label(&unused, representative));
}

void apoly_of_label(apoly *out, label l) {
    vertex_indicators vertices;
    indicators_of_label(&vertices, l);
    memset(out->at, 0xff, sizeof out->at);
    out->count = 0;
    for (unsigned k = 0; k < 4; k++) {
        for (body b = OBSTACLE; b <= ROBOT; b++)
            for (unsigned v = 0, filled = 0; v < vertices.count[b]; v++)
                if (vertices.indicator[b][v] & (8U >> k))
                    out->at[k].vertex[b][filled++] = v;
        out->count += element_size(&out->at[k]) > 0;
    }
}

int orders_within_kinds(uint8_t out[ORDER_COUNT], const apoly *f) {
    const unsigned rank[4] = {rank_at(f, 0), rank_at(f, 1), rank_at(f, 2), rank_at(f, 3)};
    int count = 0;
    for (unsigned order = 0; order < ORDER_COUNT; order++) {
        const uint8_t *to = element_orders[order];
        if (rank[to[0]] == rank[0] && rank[to[1]] == rank[1] && rank[to[2]] == rank[2])
            out[count++] = (uint8_t)order;
    }
    return count;
}

unsigned indicator_reorder(unsigned indicator, unsigned order) {
    unsigned moved = 0;
    for (unsigned k = 0; k < 4; k++)
        moved |= ((indicator << k) & 8U) >> element_orders[order][k];
    return moved;
}

label label_reorder(label l, unsigned order) {
    label moved = 0;
    while (l) {
        unsigned shift = (unsigned)__builtin_ctzll(l) & ~1U;
        label count = (l >> shift) & 3U;
        moved |= count << ((shift & 32U) + 2 * indicator_reorder((shift & 31U) / 2, order));
        l ^= count << shift;
    }
    return moved;
}

void apoly_representative(apoly *out, vertex_map *map, const apoly *f) {
    apoly sorted = *f;
    apoly_sort(&sorted);
    indicated_vertices vertices;
    label given = apoly_label(&vertices, &sorted), best = given;
    uint8_t orders[ORDER_COUNT];
    unsigned best_order = 0;
    for (int i = 1, count = orders_within_kinds(orders, &sorted); i < count; i++) {
        label l = label_reorder(given, orders[i]);
        if (l > best) {
            best = l;
            best_order = orders[i];
        }
    }
    apoly_of_label(out, best);

    unsigned source[INDICATORS];
    for (unsigned indicator = 0; indicator < INDICATORS; indicator++)
        source[indicator_reorder(indicator, best_order)] = indicator;
    for (body b = OBSTACLE; b <= ROBOT; b++) {
        map->count[b] = 0;
        for (unsigned indicator = INDICATORS - 1; indicator > 0; indicator--)
            for (unsigned n = 0; n < label_count(best, b, indicator); n++)
                map->vertex[b][map->count[b]++] = vertices.vertex[b][source[indicator]][n];
    }
}

void apoly_rename(apoly *out, const apoly *f, const vertex_map *map) {
    *out = *f;
    for (uint32_t k = 0; k < f->count; k++)
        for (body b = OBSTACLE; b <= ROBOT; b++)
            for (uint32_t *v = out->at[k].vertex[b], i = 0; i < 3 && v[i] != NO_VERTEX; i++)
                v[i] = map->vertex[b][v[i]];
    apoly_sort(out);
}
