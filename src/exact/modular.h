/* Arithmetic modulo the prime 2^61 - 1, and polynomials in t of degree at most 6 over it. */
#ifndef EXACT_MODULAR_H
#define EXACT_MODULAR_H

#include <stdbool.h>
#include <stdint.h>

#include "base/random.h"

#define MODULUS ((UINT64_C(1) << 61) - 1)

/* In [0, MODULUS). */
typedef uint64_t residue;

static inline residue residue_add(residue a, residue b) {
    return a + b >= MODULUS ? a + b - MODULUS : a + b;
}

static inline residue residue_sub(residue a, residue b) {
    return a < b ? a - b + MODULUS : a - b;
}

static inline residue residue_neg(residue a) {
    return residue_sub(0, a);
}

static inline residue residue_mul(residue a, residue b) {
    unsigned __int128 product = (unsigned __int128)a * b;
    return residue_add((uint64_t)product & MODULUS, (uint64_t)(product >> 61));
}

static inline residue residue_random(rng *r) {
    return rng_next(r) % MODULUS;
}

/* Coefficients are lowest first, and those past the degree are unspecified. */
typedef struct {
    int64_t degree;
    residue coefficient[7];
} modular_polynomial;

/* Whether `divisor`, whose leading coefficient is 1, divides `dividend`. */
bool modular_polynomial_divides(const modular_polynomial *divisor, modular_polynomial dividend);

#endif
