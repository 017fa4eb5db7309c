/* Arithmetic modulo any prime below 2^61, in Montgomery's form: x stands for x / 2^64. */
#ifndef VERIFY_FIELD_H
#define VERIFY_FIELD_H

#include <stdint.h>

typedef unsigned __int128 product_sum;

typedef struct {
    uint64_t prime;
    uint64_t inverse; /* of the prime, modulo 2^64 */
    uint64_t one;
} field;

static inline field field_of(uint64_t prime) {
    uint64_t inverse = 1;
    for (int bits = 1; bits < 64; bits *= 2)
        inverse *= 2 - prime * inverse;
    return (field){prime, inverse, -prime % prime};
}

static inline uint64_t field_sub(const field *k, uint64_t a, uint64_t b) {
    return a - b + (k->prime & -(uint64_t)(a < b));
}

static inline uint64_t field_add(const field *k, uint64_t a, uint64_t b) {
    return field_sub(k, a, k->prime - b);
}

/* The value of a sum that is below 8 × prime². */
static inline uint64_t field_reduce(const field *k, product_sum x) {
    uint64_t multiple = (uint64_t)x * k->inverse;
    return field_sub(k, (uint64_t)(x >> 64), (uint64_t)(((product_sum)multiple * k->prime) >> 64));
}

static inline uint64_t field_mul(const field *k, uint64_t a, uint64_t b) {
    return field_reduce(k, (product_sum)a * b);
}

/* ad - bc. */
static inline uint64_t field_minor(const field *k, uint64_t a, uint64_t b, uint64_t c, uint64_t d) {
    return field_reduce(k, (product_sum)a * d + (product_sum)(k->prime - b) * c);
}

/* b's entries may be up to twice the prime. */
static inline uint64_t field_dot(const field *k, const uint64_t a[3], const uint64_t b[3]) {
    return field_reduce(k, (product_sum)a[0] * b[0] + (product_sum)a[1] * b[1] + (product_sum)a[2] * b[2]);
}

static inline void field_cross(uint64_t out[3], const field *k, const uint64_t a[3], const uint64_t b[3]) {
    out[0] = field_minor(k, a[1], a[2], b[1], b[2]);
    out[1] = field_minor(k, a[2], a[0], b[2], b[0]);
    out[2] = field_minor(k, a[0], a[1], b[0], b[1]);
}

static inline uint64_t field_power(const field *k, uint64_t x, uint64_t exponent) {
    uint64_t power = k->one;
    for (; exponent; exponent >>= 1, x = field_mul(k, x, x))
        if (exponent & 1)
            power = field_mul(k, power, x);
    return power;
}

/* a / b, for b not zero. */
static inline uint64_t field_divide(const field *k, uint64_t a, uint64_t b) {
    return field_mul(k, a, field_power(k, b, k->prime - 2));
}

#endif
