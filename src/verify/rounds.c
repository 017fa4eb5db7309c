#include "verify/rounds.h"

#include "base/problem.h"
#include "base/random.h"
#include "exact/flint.h"

/* Uniform among the primes between 2^60 and 2^61 that are 3 modulo 4, for which 1 + t² is never zero. */
static uint64_t random_prime(rng *r) {
    for (;;) {
        uint64_t candidate = rng_next(r) >> 4 | UINT64_C(1) << 60 | 3;
        if (n_is_prime(candidate))
            return candidate;
    }
}

static uint64_t random_below(rng *r, uint64_t prime) {
    for (;;) {
        uint64_t candidate = rng_next(r) >> 3;
        if (candidate < prime)
            return candidate;
    }
}

static void turn_robot(test_round *out, int angle, uint64_t t) {
    const field *k = &out->field;
    uint64_t square = field_mul(k, t, t), circle = out->circle[angle] = field_add(k, k->one, square);
    uint64_t cosine = field_divide(k, field_sub(k, k->one, square), circle);
    uint64_t sine = field_divide(k, field_add(k, t, t), circle);
    for (int v = 0; v <= SPARE_VERTEX; v++) {
        uint64_t *p = out->at[angle].vertex[ROBOT][v], x = p[0], y = p[1];
        p[0] = field_minor(k, cosine, sine, y, x);
        p[1] = field_add(k, field_mul(k, sine, x), field_mul(k, cosine, y));
    }
}

void round_draw(test_round *out, uint64_t seed, uint64_t number) {
    rng r = rng_stream(seed, number);
    uint64_t prime = random_prime(&r), t = 0;
    out->field = field_of(prime);
    out->slide = random_below(&r, prime);
    pose unturned;
    for (body b = OBSTACLE; b <= ROBOT; b++)
        for (int v = 0; v <= SPARE_VERTEX; v++)
            for (int i = 0; i < 3; i++)
                unturned.vertex[b][v][i] = random_below(&r, prime);
    for (int angle = 0; angle < ROUND_ANGLES; angle++) {
        t = angle < 2 ? random_below(&r, prime) : field_add(&out->field, t, out->field.one);
        out->at[angle] = unturned;
        turn_robot(out, angle, t);
    }
}

static inline void edge_at(uint64_t out[3], const field *k, direction d, const pose *at) {
    for (int i = 0; i < 3; i++)
        out[i] = field_sub(k, at->vertex[d.body][d.to][i], at->vertex[d.body][d.from][i]);
}

uint64_t value_at(const field *k, const formula *f, const pose *at) {
    uint64_t m[3][3] = {{0}}, u[3], v[3], normal[3];
    for (int row = 0; row < f->order; row++) {
        edge_at(u, k, f->entry[row][0].u, at);
        edge_at(v, k, f->entry[row][0].v, at);
        field_cross(normal, k, u, v);
        for (int column = 0; column < f->order; column++) {
            const displacement *w = &f->entry[row][column].w;
            edge_at(u, k, (direction){OBSTACLE, w->from[OBSTACLE], w->to[OBSTACLE]}, at);
            edge_at(v, k, (direction){ROBOT, w->from[ROBOT], w->to[ROBOT]}, at);
            m[row][column] = field_dot(k, normal, (uint64_t[]){u[0] + v[0], u[1] + v[1], u[2] + v[2]});
        }
    }
    if (f->order < 3)
        return f->order == 1 ? m[0][0] : field_minor(k, m[0][0], m[0][1], m[1][0], m[1][1]);
    field_cross(normal, k, m[0], m[1]);
    return field_dot(k, normal, m[2]);
}

uint64_t value_ratio(const field *k, value_pair values) {
    /* Otherwise a chance of about 2^-55 came up, and another seed will do. */
    REQUIRE(values.at[1] != 0);
    return field_divide(k, values.at[0], values.at[1]);
}
