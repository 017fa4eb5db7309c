/* The coordinates are scaled to integers by one power of two, which scales the homogeneous polynomial by a
 * positive number. Intermediate values are laid end to end in one buffer, which avoids an allocation for each
 * of several hundred operations. */
#include "apoly/integer.h"

#include <limits.h>
#include <math.h>

#include "base/memory.h"
#include "base/problem.h"

_Static_assert(GMP_NUMB_BITS == 64, "a double's significand must fit in one limb");

/* A determinant of order 3 forms fewer values than this, each of degree at most 9 in the coordinates. */
enum { MOST_VALUES = 1024, MOST_DEGREE = 9 };

/* As in GMP, the sign of `size` is that of the number. */
typedef struct {
    const mp_limb_t *limbs;
    int size;
    mp_limb_t **unused; /* the rest of the buffer */
} integer;

typedef struct {
    const places *at;
    int unit; /* every coordinate is a multiple of 2^unit */
    mp_limb_t **unused;
} scaled_places;

/* Claims the limbs that were just written to the buffer. */
static inline integer claim(mp_limb_t **unused, int size, bool negative) {
    const mp_limb_t *limbs = *unused;
    while (size > 0 && limbs[size - 1] == 0)
        size--;
    *unused += size;
    return (integer){limbs, negative ? -size : size, unused};
}

static inline integer integer_neg(integer a) {
    a.size = -a.size;
    return a;
}

static inline integer integer_add(integer a, integer b) {
    bool swap =
        abs(a.size) == abs(b.size) ? mpn_cmp(a.limbs, b.limbs, abs(a.size)) < 0 : abs(a.size) < abs(b.size);
    integer large = swap ? b : a, small = swap ? a : b;
    if (small.size == 0)
        return large;
    mp_limb_t *out = *a.unused;
    int size = abs(large.size);
    out[size] = (a.size < 0) == (b.size < 0) ? mpn_add(out, large.limbs, size, small.limbs, abs(small.size))
                                             : mpn_sub(out, large.limbs, size, small.limbs, abs(small.size));
    return claim(a.unused, size + 1, large.size < 0);
}

static inline integer integer_sub(integer a, integer b) {
    return integer_add(a, integer_neg(b));
}

static inline integer integer_mul(integer a, integer b) {
    bool swap = abs(a.size) < abs(b.size);
    integer large = swap ? b : a, small = swap ? a : b;
    if (small.size == 0)
        return small;
    mpn_mul(*a.unused, large.limbs, abs(large.size), small.limbs, abs(small.size));
    return claim(a.unused, abs(a.size) + abs(b.size), (a.size < 0) != (b.size < 0));
}

/* Returns the odd m with |x| = m × 2^exponent, for x not zero. */
static uint64_t odd_part(int *exponent, double x) {
    uint64_t significand = (uint64_t)(frexp(fabs(x), exponent) * 0x1p53);
    int zeros = __builtin_ctzll(significand);
    *exponent += zeros - 53;
    return significand >> zeros;
}

static integer scaled(const scaled_places *p, double x) {
    if (x == 0)
        return claim(p->unused, 0, false);
    int exponent;
    mp_limb_t odd = odd_part(&exponent, x), *out = *p->unused;
    int whole = (exponent - p->unit) / 64, bits = (exponent - p->unit) % 64;
    for (int i = 0; i < whole; i++)
        out[i] = 0;
    out[whole] = odd << bits;
    out[whole + 1] = bits ? odd >> (64 - bits) : 0;
    return claim(p->unused, whole + 2, x < 0);
}

static void integer_edge(integer out[3], const scaled_places *p, body b, uint32_t from, uint32_t to) {
    for (int k = 0; k < 3; k++)
        out[k] = from == to
                     ? scaled(p, 0)
                     : integer_sub(scaled(p, p->at->vertex[b][to][k]), scaled(p, p->at->vertex[b][from][k]));
}

#define NUMBER integer
#define NAMED(name) integer_##name
#define PLACES scaled_places
#include "apoly/triple_template.h"

#include "apoly/determinant_template.h"

/* Finds the unit, which is at most 1, and returns how many bits the coordinates then need. */
static int find_unit(int *unit, const apoly *f, const places *at) {
    int top = *unit = 0;
    for (uint32_t i = 0; i < f->count; i++)
        for (body b = OBSTACLE; b <= ROBOT; b++)
            for (unsigned n = 0; n < 3 * element_count(&f->at[i], b); n++) {
                double x = at->vertex[b][f->at[i].vertex[b][n / 3]][n % 3];
                REQUIRE(isfinite(x));
                if (x == 0)
                    continue;
                int low;
                int length = 64 - __builtin_clzll(odd_part(&low, x));
                *unit = low < *unit ? low : *unit;
                top = low + length > top ? low + length : top;
            }
    return top - *unit;
}

void apoly_integer_polynomial(fmpz_poly_t out, const apoly *f, const places *at) {
    int unit, bits = find_unit(&unit, f, at);
    size_t limbs = MOST_VALUES * (size_t)(MOST_DEGREE * bits / 64 + 3);
    mp_limb_t *buffer = reallocate(NULL, limbs, sizeof *buffer), *unused = buffer;
    formula determinant;
    formula_of(&determinant, f);
    integer coefficient[7];
    int degree = integer_polynomial(coefficient, &(scaled_places){at, unit, &unused}, &determinant);
    fmpz_poly_zero(out);
    for (int k = degree; k >= 0; k--) {
        if (coefficient[k].size == 0)
            continue;
        mpz_t view;
        fmpz_poly_set_coeff_ui(out, k, 1);
        fmpz_set_mpz(out->coeffs + k, mpz_roinit_n(view, coefficient[k].limbs, coefficient[k].size));
    }
    free(buffer);
}
