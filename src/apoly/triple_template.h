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

/* (1 + t²) [u, v, w] when u and v belong to body b. */
static inline void NAMED(triple_of_one_body)(NUMBER out[3], const PLACES *places, body b, const NUMBER u[3],
                                             const NUMBER v[3], const displacement *w) {
    body other = b == OBSTACLE ? ROBOT : OBSTACLE;
    NUMBER normal[3], x[3];
    NAMED(cross)(normal, u, v);
    if (b == OBSTACLE) {
        NAMED(edge)(x, places, other, w->to[other], w->from[other]);
        NAMED(turned_dot)(out, normal, x);
        NAMED(edge)(x, places, b, w->from[b], w->to[b]);
    } else {
        NAMED(edge)(x, places, other, w->from[other], w->to[other]);
        NAMED(turned_dot)(out, x, normal);
        NAMED(edge)(x, places, b, w->to[b], w->from[b]);
    }
    NUMBER fixed = NAMED(add)(NAMED(add)(NAMED(mul)(normal[0], x[0]), NAMED(mul)(normal[1], x[1])),
                              NAMED(mul)(normal[2], x[2]));
    out[0] = NAMED(add)(out[0], fixed);
    out[2] = NAMED(add)(out[2], fixed);
}

/* (1 + t²) [o, Θr, a + Θb] = (1 + t²) ((a × o) · Θr + o · Θ(r × b)). */
static inline void NAMED(triple_of_both_bodies)(NUMBER out[3], const PLACES *places, const NUMBER o[3],
                                                const NUMBER r[3], const displacement *w) {
    NUMBER x[3], normal[3], second[3];
    NAMED(edge)(x, places, OBSTACLE, w->from[OBSTACLE], w->to[OBSTACLE]);
    NAMED(cross)(normal, x, o);
    NAMED(turned_dot)(out, normal, r);
    NAMED(edge)(x, places, ROBOT, w->to[ROBOT], w->from[ROBOT]);
    NAMED(cross)(normal, r, x);
    NAMED(turned_dot)(second, o, normal);
    for (int i = 0; i < 3; i++)
        out[i] = NAMED(add)(out[i], second[i]);
}

/* The coefficients of (1 + t²) [u, v, w], lowest first. `edge` must give zero when from == to. */
static inline void NAMED(triple)(NUMBER out[3], const PLACES *places, const triple *x) {
    /* A robot vertex enters a corner negated, so its directions run from `to` to `from`. */
    NUMBER u[3], v[3];
    bool u_robot = x->u.body == ROBOT, v_robot = x->v.body == ROBOT;
    NAMED(edge)(u, places, x->u.body, u_robot ? x->u.to : x->u.from, u_robot ? x->u.from : x->u.to);
    NAMED(edge)(v, places, x->v.body, v_robot ? x->v.to : x->v.from, v_robot ? x->v.from : x->v.to);
    if (u_robot == v_robot) {
        NAMED(triple_of_one_body)(out, places, x->u.body, u, v, &x->w);
        return;
    }
    NAMED(triple_of_both_bodies)(out, places, u_robot ? v : u, u_robot ? u : v, &x->w);
    for (int i = 0; i < 3 && u_robot; i++)
        out[i] = NAMED(neg)(out[i]);
}
