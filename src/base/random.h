/* A seeded generator that gives the same numbers everywhere: SplitMix64 (Steele, Lea and Flood, 2014). */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} rng;

/* A bijection that scatters its input's bits. */
static inline uint64_t scramble(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

/* One of many unrelated sequences of a seed. */
static inline rng rng_stream(uint64_t seed, uint64_t stream) {
    return (rng){scramble(scramble(seed + 1) + stream)};
}

static inline uint64_t rng_next(rng *r) {
    return scramble(r->state += 0x9e3779b97f4a7c15U);
}

/* In [0, bound). */
static inline uint32_t rng_below(rng *r, uint32_t bound) {
    return (uint32_t)(((rng_next(r) >> 32) * bound) >> 32);
}

/* In [low, high). */
static inline double rng_between(rng *r, double low, double high) {
    return low + (high - low) * ((double)(rng_next(r) >> 11) * 0x1p-53);
}

#endif
