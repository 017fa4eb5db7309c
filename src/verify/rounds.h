/* The rounds of a Schwartz–Zippel test, each with its own prime, coordinates and angles. They evaluate an
 * a-poly as a number at one angle, with the robot turned, and share no arithmetic with the builder. */
#ifndef VERIFY_ROUNDS_H
#define VERIFY_ROUNDS_H

#include "apoly/formula.h"
#include "apoly/representative.h"
#include "verify/field.h"

/* A false identity survives a round with probability below 2^-ROUND_BITS; see docs/table.md. */
enum { ROUND_BITS = 51, SPARE_VERTEX = MOST_VERTICES, ROUND_ANGLES = 7 };

/* Each vertex's term in a corner o - Θr, at one angle: o for the obstacle's, and -Θr for the robot's. */
typedef struct {
    uint64_t vertex[2][MOST_VERTICES + 1][3];
} pose;

/* The first two angles are independent, and each later one has t greater by 1 than the one before. */
typedef struct {
    field field;
    uint64_t slide;
    uint64_t circle[ROUND_ANGLES]; /* 1 + t² */
    pose at[ROUND_ANGLES];
} test_round;

void round_draw(test_round *out, uint64_t seed, uint64_t number);

/* The determinant itself: the polynomial divided by (1 + t²)^order. */
uint64_t value_at(const field *k, const formula *f, const pose *at);

/* Values at two independent angles. Polynomials that are equal, up to a multiplier that is free of t, have
 * proportional pairs. */
typedef struct {
    uint64_t at[2];
} value_pair;

static inline value_pair values_at(const field *k, const formula *f, const pose at[2]) {
    return (value_pair){{value_at(k, f, &at[0]), value_at(k, f, &at[1])}};
}

static inline bool proportional(const field *k, value_pair a, value_pair b) {
    return field_minor(k, a.at[0], a.at[1], b.at[0], b.at[1]) == 0;
}

/* A number that equal polynomials share, for one that is not identically zero. */
uint64_t value_ratio(const field *k, value_pair values);

#endif
