/* The first stage of every predicate: a double with a bound on its error.
 *
 * An operation adds its own rounding to the radius. The radius is rounded too, by a relative 2^-53 a step,
 * which BALL_SLACK covers for formulas of up to a million steps. Overflow gives an infinite radius or NaN,
 * and then no sign is decided. */
#ifndef EXACT_BALL_H
#define EXACT_BALL_H

#include <math.h>
#include <stdbool.h>

#define ROUNDOFF 0x1p-53
#define UNDERFLOW 0x1p-900 /* far more than a product can lose, yet clear of the slow subnormal numbers */
#define BALL_SLACK (1 + 0x1p-30)

typedef struct {
    double mid, radius;
} ball;

static inline ball ball_of(double x) {
    return (ball){x, 0};
}

static inline ball ball_neg(ball a) {
    return (ball){-a.mid, a.radius};
}

static inline ball ball_add(ball a, ball b) {
    double mid = a.mid + b.mid;
    return (ball){mid, a.radius + b.radius + ROUNDOFF * fabs(mid)};
}

static inline ball ball_sub(ball a, ball b) {
    return ball_add(a, ball_neg(b));
}

static inline ball ball_mul(ball a, ball b) {
    double mid = a.mid * b.mid;
    return (ball){mid, (fabs(a.mid) + a.radius) * b.radius + fabs(b.mid) * a.radius +
                           (ROUNDOFF * fabs(mid) + UNDERFLOW)};
}

static inline ball ball_div(ball a, ball b) {
    double mid = a.mid / b.mid, least = fabs(b.mid) - BALL_SLACK * b.radius;
    if (!(least > 0))
        return (ball){0, INFINITY};
    return (ball){mid, (a.radius + fabs(mid) * b.radius) / least + (ROUNDOFF * fabs(mid) + UNDERFLOW)};
}

/* Of a ball whose middle is positive. */
static inline ball ball_sqrt(ball a) {
    double mid = sqrt(a.mid);
    return (ball){mid, a.radius / mid + ROUNDOFF * mid};
}

/* Whether the ball excludes zero, and if so its sign. */
static inline bool ball_sign(int *out, ball a) {
    *out = a.mid > 0 ? 1 : -1;
    return fabs(a.mid) > BALL_SLACK * a.radius;
}

/* Bounds on everything in the ball. */
static inline double ball_low(ball a) {
    double low = a.mid - (BALL_SLACK * a.radius + 2 * ROUNDOFF * fabs(a.mid));
    return isnan(low) ? -INFINITY : low;
}

static inline double ball_high(ball a) {
    return -ball_low(ball_neg(a));
}

/* A ball that holds [low, high]. */
static inline ball ball_between(double low, double high) {
    double mid = 0.5 * low + 0.5 * high;
    return (ball){mid, high - mid > mid - low ? high - mid : mid - low};
}

/* What the templates ask of each arithmetic: the middle as a double and as an exact number, and the ball with
 * its radius increased. */
static inline double ball_estimate(ball a) {
    return a.mid;
}

static inline ball ball_middle(ball a) {
    return ball_of(a.mid);
}

static inline ball ball_widen(ball a, double radius) {
    return (ball){a.mid, a.radius + radius};
}

#endif
