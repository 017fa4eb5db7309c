#include "verify/fingerprint.h"

#include "apoly/notation.h"

bool survives_slide(const verifier *v, const formula *f, body b, unsigned vertex, unsigned towards) {
    for (const test_round *r = v->rounds.at; r < v->rounds.at + v->rounds.count; r++) {
        const field *k = &r->field;
        pose moved[2] = {r->at[0], r->at[1]};
        for (int angle = 0; angle < 2; angle++)
            for (int i = 0; i < 3; i++) {
                uint64_t *x = &moved[angle].vertex[b][vertex][i], goal = moved[angle].vertex[b][towards][i];
                *x = field_add(k, *x, field_mul(k, r->slide, field_sub(k, goal, *x)));
            }
        if (!proportional(k, values_at(k, f, r->at), values_at(k, f, moved)))
            return false;
    }
    return true;
}

typedef struct {
    unsigned count;
    bool slides[MOST_VERTICES][MOST_VERTICES];
    unsigned degrees[MOST_VERTICES]; /* 16 × out-degree + in-degree */
} relation;

static void find_relation(relation *out, const verifier *v, const formula *f,
                          const vertex_indicators *vertices, body b) {
    *out = (relation){.count = vertices->count[b]};
    for (unsigned from = 0; from < out->count; from++)
        for (unsigned to = 0; to < out->count; to++)
            if (slides_within_elements(vertices, b, from, to) || survives_slide(v, f, b, from, to)) {
                out->slides[from][to] = true;
                out->degrees[from] += 16;
                out->degrees[to]++;
            }
}

typedef struct {
    uint8_t vertex[MOST_VERTICES];
    unsigned used;
} vertex_order;

typedef ARRAY(vertex_order) order_list;

/* The row and column that a vertex adds to the matrix, and then its degrees. */
static uint32_t code_of(const relation *r, const vertex_order *order, unsigned length, unsigned vertex) {
    uint32_t code = 0;
    for (unsigned i = 0; i < length; i++)
        code = 4 * code + 2U * r->slides[vertex][order->vertex[i]] + r->slides[order->vertex[i]][vertex];
    return code << 8 | r->degrees[vertex];
}

/* Twins stay in increasing order, since exchanging them gives the same a-poly. */
static order_list greatest_orders(const relation *r, const vertex_indicators *vertices, body b) {
    order_list orders = {0};
    ARRAY_PUSH(orders, (vertex_order){{0}, 0});
    for (unsigned length = 0; length < r->count; length++) {
        order_list longer = {0};
        uint32_t best = 0;
        for (const vertex_order *order = orders.at; order < orders.at + orders.count; order++)
            for (unsigned vertex = 0; vertex < r->count; vertex++) {
                bool waits = is_twin_of_previous(vertices, b, vertex) && !((order->used >> (vertex - 1)) & 1);
                uint32_t code = code_of(r, order, length, vertex);
                if (((order->used >> vertex) & 1) || waits || code < best)
                    continue;
                if (code > best)
                    longer.count = 0;
                best = code;
                vertex_order next = *order;
                next.vertex[length] = (uint8_t)vertex;
                next.used |= 1U << vertex;
                ARRAY_PUSH(longer, next);
            }
        ARRAY_FREE(orders);
        orders = longer;
    }
    return orders;
}

static uint64_t value_in_order(const test_round *r, const formula *f, const vertex_order *const order[2],
                               const unsigned count[2]) {
    pose placed[2] = {r->at[0], r->at[1]};
    for (int angle = 0; angle < 2; angle++)
        for (body b = OBSTACLE; b <= ROBOT; b++)
            for (unsigned i = 0; i < count[b]; i++)
                memcpy(placed[angle].vertex[b][order[b]->vertex[i]], r->at[angle].vertex[b][i],
                       sizeof(uint64_t[3]));
    return value_ratio(&r->field, values_at(&r->field, f, placed));
}

bool fingerprint_class(uint64_t *out, const verifier *v, const apoly *f, const factor_set *set,
                       problem *why) {
    formula determinant;
    formula_of(&determinant, f);
    vertex_indicators vertices;
    indicators_of(&vertices, f);
    order_list orders[2];
    for (body b = OBSTACLE; b <= ROBOT; b++) {
        relation r;
        find_relation(&r, v, &determinant, &vertices, b);
        orders[b] = greatest_orders(&r, &vertices, b);
    }
    bool ok = true;
    uint64_t first = 0;
    *out = UINT64_MAX;
    for (size_t n = 0; ok && n < orders[OBSTACLE].count * orders[ROBOT].count; n++) {
        const vertex_order *const order[2] = {&orders[OBSTACLE].at[n / orders[ROBOT].count],
                                              &orders[ROBOT].at[n % orders[ROBOT].count]};
        uint64_t value = value_in_order(v->rounds.at, &determinant, order, vertices.count);
        first = n == 0 ? value : first;
        *out = value < *out ? value : *out;
        if (value != first)
            continue;
        vertex_map map;
        for (body b = OBSTACLE; b <= ROBOT; b++)
            for (unsigned i = 0; i < vertices.count[b]; i++)
                map.vertex[b][order[b]->vertex[i]] = orders[b].at[0].vertex[i];
        apoly name;
        apoly_rename(&name, f, &map);
        ok = set_has(set, &name) || class_problem(why, f, "its set lacks %s", apoly_text(&name).text);
    }
    ARRAY_FREE(orders[OBSTACLE]);
    ARRAY_FREE(orders[ROBOT]);
    return ok;
}
