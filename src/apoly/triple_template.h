/* A triple product as a quadratic in t, written once for every arithmetic. Before including it, define
 *
 *   NUMBER                the number type, passed by value
 *   NAMED(name)           the name of a function in this arithmetic
 *   PLACES                the type that holds the coordinates
 *   NAMED(add), NAMED(sub), NAMED(mul), NAMED(neg)
 *   NAMED(edge)(NUMBER out[3], const PLACES *, body, uint32_t from, uint32_t to)    vertex `to` minus `from`
 */
#include "apoly/formula.h"

static inline void NAMED(cross)(NUMBER out[3], const NUMBER a[3], const NUMBER b[3]) {
    out[0] = NAMED(sub)(NAMED(mul)(a[1], b[2]), NAMED(mul)(a[2], b[1]));
    out[1] = NAMED(sub)(NAMED(mul)(a[2], b[0]), NAMED(mul)(a[0], b[2]));
    out[2] = NAMED(sub)(NAMED(mul)(a[0], b[1]), NAMED(mul)(a[1], b[0]));
}

/* (1 + t²) o · Θr. */
static inline void NAMED(turned_dot)(NUMBER out[3], const NUMBER o[3], const NUMBER r[3]) {
    NUMBER fixed = NAMED(mul)(o[2], r[2]);
    NUMBER cosine = NAMED(add)(NAMED(mul)(o[0], r[0]), NAMED(mul)(o[1], r[1]));
    NUMBER sine = NAMED(sub)(NAMED(mul)(o[1], r[0]), NAMED(mul)(o[0], r[1]));
    out[0] = NAMED(add)(fixed, cosine);
    out[1] = NAMED(add)(sine, sine);
    out[2] = NAMED(sub)(fixed, cosine);
}

/* A robot vertex enters a corner negated, so its part of a vector runs from `to` to `from`. */
static inline void NAMED(part)(NUMBER out[3], const PLACES *places, body b, uint32_t from, uint32_t to) {
    NAMED(edge)(out, places, b, b == ROBOT ? to : from, b == ROBOT ? from : to);
}

/* The u and v of a triple product, which a row of a determinant shares. If they belong to one body, its entry
 * is u × v. Otherwise the product is [obstacle's entry, Θ robot's entry, w]. */
typedef struct {
    bool has[2];
    NUMBER of[2][3];
} NAMED(plane);

static inline void NAMED(span)(NAMED(plane) * out, const PLACES *places, direction u, direction v) {
    out->has[OBSTACLE] = u.body == OBSTACLE || v.body == OBSTACLE;
    out->has[ROBOT] = u.body == ROBOT || v.body == ROBOT;
    if (u.body == v.body) {
        NUMBER a[3], b[3];
        NAMED(edge)(a, places, u.body, u.from, u.to);
        NAMED(edge)(b, places, u.body, v.from, v.to);
        NAMED(cross)(out->of[OBSTACLE], a, b);
        for (int k = 0; k < 3; k++)
            out->of[ROBOT][k] = out->of[OBSTACLE][k];
        return;
    }
    direction o = u.body == OBSTACLE ? u : v, r = u.body == OBSTACLE ? v : (direction){ROBOT, u.to, u.from};
    NAMED(part)(out->of[OBSTACLE], places, OBSTACLE, o.from, o.to);
    NAMED(part)(out->of[ROBOT], places, ROBOT, r.from, r.to);
}

/* The product with b's part x of w. For two bodies, [o, Θr, x] = (x × o) · Θr and [o, Θr, Θx] = o · Θ(r × x).
 */
static inline void NAMED(volume_part)(NUMBER out[3], const PLACES *places, const NAMED(plane) * p,
                                      const displacement *w, body b) {
    const NUMBER *o = p->of[OBSTACLE], *r = p->of[ROBOT];
    NUMBER x[3], across[3];
    NAMED(part)(x, places, b, w->from[b], w->to[b]);
    if (!p->has[b == OBSTACLE ? ROBOT : OBSTACLE]) {
        NAMED(edge)(across, places, b, 0, 0);
        out[0] = out[2] =
            NAMED(add)(NAMED(add)(NAMED(mul)(o[0], x[0]), NAMED(mul)(o[1], x[1])), NAMED(mul)(o[2], x[2]));
        out[1] = across[0];
    } else if (!p->has[b]) {
        NAMED(turned_dot)(out, b == OBSTACLE ? x : o, b == OBSTACLE ? r : x);
    } else {
        NAMED(cross)(across, b == OBSTACLE ? x : r, b == OBSTACLE ? o : x);
        NAMED(turned_dot)(out, b == OBSTACLE ? across : o, b == OBSTACLE ? r : across);
    }
}

/* The coefficients of (1 + t²) [u, v, w], lowest first, for the first `count` entries of a row. `edge` must
 * give zero when from == to. */
static inline void NAMED(row)(NUMBER out[][3], const PLACES *places, const triple *entry, int count) {
    NAMED(plane) p;
    NAMED(span)(&p, places, entry->u, entry->v);
    for (int column = 0; column < count; column++) {
        const displacement *w = &entry[column].w;
        if (w->from[OBSTACLE] == w->to[OBSTACLE]) {
            NAMED(volume_part)(out[column], places, &p, w, ROBOT);
            continue;
        }
        NAMED(volume_part)(out[column], places, &p, w, OBSTACLE);
        if (w->from[ROBOT] == w->to[ROBOT])
            continue;
        NUMBER second[3];
        NAMED(volume_part)(second, places, &p, w, ROBOT);
        for (int i = 0; i < 3; i++)
            out[column][i] = NAMED(add)(out[column][i], second[i]);
    }
}
