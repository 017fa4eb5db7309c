#include "verify/exhaustive.h"

#include "apoly/notation.h"

/* SUBSETS counts those of at most three canonical vertices. */
enum { SUBSETS = 299, SLOTS = 1 << 19, BATCH = 256 };

/* A contact plane n · d + k = 0 at each of two angles. */
typedef struct {
    uint64_t at[2][4];
} contact_plane;

typedef struct {
    uint64_t ratio;
    size_t index; /* of the class */
} known_polynomial;

struct exhaustive {
    const verifier *verifier;
    const test_round *round;
    uint16_t subset_number[1 << MOST_VERTICES];
    uint32_t subset[SUBSETS][3];
    contact_plane planes[SUBSETS][SUBSETS];
    uint64_t occupied[SLOTS / 64]; /* small enough to stay in the cache, and nearly all zero */
    known_polynomial known[SLOTS];
};

static bool is_occupied(const exhaustive *e, uint64_t slot) {
    return (e->occupied[slot / 64] >> slot % 64) & 1;
}

/* One body's part of a list: the number of each element's subset. */
typedef struct {
    uint16_t subset[4];
} arrangement;

static element element_of(const exhaustive *e, unsigned obstacle, unsigned robot) {
    element out;
    memcpy(out.vertex[OBSTACLE], e->subset[obstacle], sizeof *e->subset);
    memcpy(out.vertex[ROBOT], e->subset[robot], sizeof *e->subset);
    return out;
}

static void plane_at(uint64_t out[4], const field *k, const element *contact, const pose *at) {
    uint64_t along[2][3] = {{0}}, corner[3] = {0};
    int found = 0;
    for (body b = OBSTACLE; b <= ROBOT; b++) {
        const uint64_t *first = at->vertex[b][contact->vertex[b][0]];
        for (int i = 0; i < 3; i++)
            corner[i] = field_sub(k, corner[i], first[i]);
        for (unsigned n = 1; n < element_count(contact, b) && found < 2; n++, found++)
            for (int i = 0; i < 3; i++)
                along[found][i] = field_sub(k, at->vertex[b][contact->vertex[b][n]][i], first[i]);
    }
    field_cross(out, k, along[0], along[1]);
    out[3] = field_dot(k, out, corner);
}

static void list_planes(exhaustive *e) {
    uint16_t count = 0;
    memset(e->subset, 0xff, sizeof e->subset);
    for (unsigned set = 0; set < 1 << MOST_VERTICES; set++) {
        if (__builtin_popcount(set) > 3)
            continue;
        for (unsigned rest = set, i = 0; rest; rest &= rest - 1)
            e->subset[count][i++] = (uint32_t)__builtin_ctz(rest);
        e->subset_number[set] = count++;
    }
    for (unsigned obstacle = 1; obstacle < SUBSETS; obstacle++)
        for (unsigned robot = 1; robot < SUBSETS; robot++) {
            element contact = element_of(e, obstacle, robot);
            for (int angle = 0; angle < 2 && element_size(&contact) == 4; angle++)
                plane_at(e->planes[obstacle][robot].at[angle], &e->round->field, &contact,
                         &e->round->at[angle]);
        }
}

static value_pair values_of(const exhaustive *e, const apoly *f) {
    formula determinant;
    formula_of(&determinant, f);
    return values_at(&e->round->field, &determinant, e->round->at);
}

exhaustive *exhaustive_new(const verifier *v) {
    exhaustive *e = allocate(1, sizeof *e);
    e->verifier = v;
    e->round = v->rounds.at;
    list_planes(e);
    for (size_t i = 0; i < v->contents->classes.count; i++) {
        if (!v->contents->classes.at[i].basis)
            continue;
        apoly f;
        apoly_unpack(&f, &v->contents->classes.at[i].representative);
        uint64_t ratio = value_ratio(&e->round->field, values_of(e, &f)), slot = ratio % SLOTS;
        while (is_occupied(e, slot))
            slot = (slot + 1) % SLOTS;
        e->occupied[slot / 64] |= UINT64_C(1) << slot % 64;
        e->known[slot] = (known_polynomial){ratio, i};
    }
    return e;
}

void exhaustive_free(exhaustive *e) {
    free(e);
}

/* The orders of the elements that a renaming of the vertices undoes. The first moves nothing. */
static int find_symmetries(uint8_t out[ORDER_COUNT], const apoly *f) {
    indicated_vertices unused;
    label own = apoly_label(&unused, f);
    int count = 0;
    for (int i = 0, orders = orders_within_kinds(out, f); i < orders; i++)
        if (label_reorder(own, out[i]) == own)
            out[count++] = out[i];
    return count;
}

uint64_t relabelling_count(const apoly *representative) {
    vertex_indicators vertices;
    indicators_of(&vertices, representative);
    uint64_t count = 1;
    for (body b = OBSTACLE; b <= ROBOT; b++)
        for (unsigned v = 0, twins = 0; v < vertices.count[b]; v++) {
            twins = is_twin_of_previous(&vertices, b, v) ? twins + 1 : 1;
            count = count * (v + 1) / twins;
        }
    uint8_t symmetries[ORDER_COUNT];
    return count / (uint64_t)find_symmetries(symmetries, representative);
}

typedef struct {
    const exhaustive *e;
    const class_entry *entry;
    vertex_indicators vertices;
    ARRAY(arrangement) arrangements[2];
    struct {
        const arrangement *obstacle, *robot;
        value_pair values;
    } waiting[BATCH];
    int waiting_count, members_met;
    problem *why;
} visit;

/* Gives vertex v, and all after it, each number that is `unused`. Twins take increasing numbers. */
static void arrange(visit *c, body b, unsigned v, unsigned unused, unsigned previous,
                    const unsigned sets[4]) {
    if (v == c->vertices.count[b]) {
        const uint16_t *number = c->e->subset_number;
        ARRAY_PUSH(c->arrangements[b],
                   (arrangement){{number[sets[0]], number[sets[1]], number[sets[2]], number[sets[3]]}});
        return;
    }
    for (unsigned rest = unused; rest; rest &= rest - 1) {
        unsigned bit = rest & -rest, larger[4];
        if (is_twin_of_previous(&c->vertices, b, v) && bit < previous)
            continue;
        for (unsigned k = 0; k < 4; k++)
            larger[k] = sets[k] | (c->vertices.indicator[b][v] & (8U >> k) ? bit : 0);
        arrange(c, b, v + 1, unused ^ bit, bit, larger);
    }
}

/* A symmetry reorders one list into another for the same a-poly, so only the least of them is visited.
 * Returns -1 if one of `symmetries` gives a lesser arrangement, or else lists those that give an equal one.
 */
static int keep_least(uint8_t *ties, const arrangement *a, const uint8_t *symmetries, int count) {
    int tie_count = 0;
    for (int i = 0; i < count; i++) {
        int order = 0;
        for (int k = 0; k < 4 && order == 0; k++)
            order = a->subset[element_orders[symmetries[i]][k]] - a->subset[k];
        if (order < 0)
            return -1;
        if (order == 0)
            ties[tie_count++] = symmetries[i];
    }
    return tie_count;
}

static apoly list_of(const visit *c, const arrangement *obstacle, const arrangement *robot) {
    apoly f = {.count = c->entry->representative.count};
    for (int k = 0; k < 4; k++)
        f.at[k] = element_of(c->e, obstacle->subset[k], robot->subset[k]);
    return f;
}

/* The 4-by-4 determinant, by the minors of its first two rows and of its last two. */
static inline uint64_t determinant_of(const field *k, const uint64_t *a, const uint64_t *b, const uint64_t *c,
                                      const uint64_t *d) {
    static const int columns[6][4] = {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2},
                                      {1, 2, 0, 3}, {1, 3, 2, 0}, {2, 3, 0, 1}};
    product_sum sum = 0;
    for (int n = 0; n < 6; n++) {
        const int *i = columns[n];
        sum += (product_sum)field_minor(k, a[i[0]], a[i[1]], b[i[0]], b[i[1]]) *
               field_minor(k, c[i[2]], c[i[3]], d[i[2]], d[i[3]]);
    }
    return field_reduce(k, sum);
}

static value_pair evaluate(const visit *c, const arrangement *obstacle, const arrangement *robot) {
    if (c->entry->representative.count < 4) {
        apoly f = list_of(c, obstacle, robot);
        return values_of(c->e, &f);
    }
    const contact_plane *p[4];
    for (int k = 0; k < 4; k++)
        p[k] = &c->e->planes[obstacle->subset[k]][robot->subset[k]];
    value_pair values;
    for (int i = 0; i < 2; i++)
        values.at[i] =
            determinant_of(&c->e->round->field, p[0]->at[i], p[1]->at[i], p[2]->at[i], p[3]->at[i]);
    return values;
}

/* Among so many comparisons one ratio may agree by chance, so a hit is confirmed in every round. */
static bool judge_hit(visit *c, apoly name, size_t index) {
    const apoly *own = &c->entry->representative;
    apoly other;
    apoly_unpack(&other, &c->e->verifier->contents->classes.at[index].representative);
    apoly_sort(&name);
    if (!verifier_equal(c->e->verifier, &name, &other))
        return true;
    if (!apoly_equal(&other, own))
        return class_problem(c->why, own, "as %s it shares its polynomial with the basis class %s",
                             apoly_text(&name).text, apoly_text(&other).text);
    c->members_met++;
    return set_has(c->entry->factor, &name) ||
           class_problem(c->why, own, "its set lacks %s", apoly_text(&name).text);
}

/* Looks up the ratios of all that wait, with one division for them all. */
static bool look_up_waiting(visit *c) {
    const field *k = &c->e->round->field;
    uint64_t before[BATCH], product = k->one;
    for (int i = 0; i < c->waiting_count; i++) {
        before[i] = product;
        product = field_mul(k, product, c->waiting[i].values.at[1]);
    }
    uint64_t inverse = value_ratio(k, (value_pair){{k->one, product}});
    while (c->waiting_count > 0) {
        int i = --c->waiting_count;
        uint64_t ratio = field_mul(k, inverse, field_mul(k, before[i], c->waiting[i].values.at[0]));
        inverse = field_mul(k, inverse, c->waiting[i].values.at[1]);
        for (uint64_t slot = ratio % SLOTS; is_occupied(c->e, slot); slot = (slot + 1) % SLOTS)
            if (c->e->known[slot].ratio == ratio &&
                !judge_hit(c, list_of(c, c->waiting[i].obstacle, c->waiting[i].robot),
                           c->e->known[slot].index))
                return false;
    }
    return true;
}

static bool visit_all(uint64_t *visited, visit *c) {
    uint8_t symmetries[ORDER_COUNT], ties[ORDER_COUNT], unused[ORDER_COUNT];
    int count = find_symmetries(symmetries, &c->entry->representative);
    for (size_t i = 0; i < c->arrangements[OBSTACLE].count; i++) {
        const arrangement *obstacle = &c->arrangements[OBSTACLE].at[i];
        int tie_count = keep_least(ties, obstacle, symmetries + 1, count - 1);
        for (size_t j = 0; tie_count >= 0 && j < c->arrangements[ROBOT].count; j++) {
            const arrangement *robot = &c->arrangements[ROBOT].at[j];
            if (keep_least(unused, robot, ties, tie_count) < 0)
                continue;
            ++*visited;
            c->waiting[c->waiting_count].obstacle = obstacle;
            c->waiting[c->waiting_count].robot = robot;
            c->waiting[c->waiting_count++].values = evaluate(c, obstacle, robot);
            if (c->waiting_count == BATCH && !look_up_waiting(c))
                return false;
        }
    }
    return look_up_waiting(c);
}

bool exhaustive_check(uint64_t *visited, const exhaustive *e, const class_entry *entry, problem *why) {
    const apoly *f = &entry->representative;
    visit c = {.e = e, .entry = entry, .why = why};
    indicators_of(&c.vertices, f);
    for (body b = OBSTACLE; b <= ROBOT; b++)
        arrange(&c, b, 0, (1U << c.vertices.count[b]) - 1, 0, (unsigned[4]){0});
    *visited = 0;
    bool ok = visit_all(visited, &c) &&
              (c.members_met == entry->factor[0].size ||
               class_problem(why, f, "its set has a member that is not a name of its polynomial"));
    REQUIRE(!ok || *visited == relabelling_count(f));
    ARRAY_FREE(c.arrangements[OBSTACLE]);
    ARRAY_FREE(c.arrangements[ROBOT]);
    return ok;
}
