/* The fixed-width stage: a ball whose middle is the sum of two doubles, about 104 bits.
 *
 * Perturbed CAD input makes values of about 2^-30, 2^-60 and 2^-90, which this decides without allocating.
 * The error-free steps are Knuth's two-sum and the fused two-product. */
#ifndef EXACT_WIDE_H
#define EXACT_WIDE_H

#include "exact/ball.h"

/* With u = 2^-53, a sum below is off by at most 3u²(|a| + |b|) and a product by at most 8u²|ab|. */
#define WIDE_ROUNDOFF 0x1p-102

typedef struct {
    double high, low, radius;
} wide;

static inline wide wide_of(double x) {
    return (wide){x, 0, 0};
}

/* a + b, exactly. */
static inline wide wide_sum(double a, double b) {
    double sum = a + b, part = sum - a;
    return (wide){sum, (a - (sum - part)) + (b - part), 0};
}

static inline wide wide_widen(wide a, double radius) {
    return (wide){a.high, a.low, a.radius + radius};
}

static inline wide wide_neg(wide a) {
    return (wide){-a.high, -a.low, a.radius};
}

static inline wide wide_add(wide a, wide b) {
    wide sum = wide_sum(a.high, b.high);
    return wide_widen(wide_sum(sum.high, sum.low + (a.low + b.low)),
                      a.radius + b.radius + 0.25 * WIDE_ROUNDOFF * (fabs(a.high) + fabs(b.high)));
}

static inline wide wide_sub(wide a, wide b) {
    return wide_add(a, wide_neg(b));
}

static inline wide wide_mul(wide a, wide b) {
    double product = a.high * b.high;
    double rest = fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high);
    double high = product + rest;
    return (wide){high, rest - (high - product),
                  (fabs(a.high) + a.radius) * b.radius + fabs(b.high) * a.radius +
                      (WIDE_ROUNDOFF * fabs(product) + UNDERFLOW)};
}

static inline ball wide_to_ball(wide a) {
    return (ball){a.high, a.radius + fabs(a.low)};
}

static inline bool wide_sign(int *out, wide a) {
    return ball_sign(out, wide_to_ball(a));
}

static inline double wide_estimate(wide a) {
    return a.high;
}

static inline wide wide_middle(wide a) {
    return (wide){a.high, a.low, 0};
}

/* q + (a - qb) / b for a double q near the quotient. */
static inline wide wide_div(wide a, wide b) {
    wide first = wide_of(a.high / b.high);
    ball second = ball_div(wide_to_ball(wide_sub(a, wide_mul(first, b))), wide_to_ball(b));
    return wide_widen(wide_sum(first.high, second.mid), second.radius);
}

/* s + (a - s²) / (s + √a) for a double s near the root, of a ball whose middle is positive. */
static inline wide wide_sqrt(wide a) {
    ball root = ball_sqrt(wide_to_ball(a));
    wide first = wide_of(root.mid);
    ball second =
        ball_div(wide_to_ball(wide_sub(a, wide_mul(first, first))), ball_add(ball_of(root.mid), root));
    return wide_widen(wide_sum(first.high, second.mid), second.radius);
}

#endif
