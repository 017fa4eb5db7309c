/* An angle polynomial from its formula, written once for every arithmetic. Define what triple_template.h
 * asks for, except NAMED(edge), and NAMED(row) by that template or otherwise. */
#include "apoly/formula.h"

/* a × b, for a of degree 2 and b of the given degree. */
static inline void NAMED(times_quadratic)(NUMBER *out, const NUMBER a[3], const NUMBER *b, int degree) {
    for (int k = 0; k <= degree + 2; k++) {
        int i = k > degree ? k - degree : 0;
        out[k] = NAMED(mul)(a[i], b[k - i]);
        for (i++; i <= 2 && i <= k; i++)
            out[k] = NAMED(add)(out[k], NAMED(mul)(a[i], b[k - i]));
    }
}

/* ad - bc. */
static inline void NAMED(minor)(NUMBER out[5], const NUMBER a[3], const NUMBER b[3], const NUMBER c[3],
                                const NUMBER d[3]) {
    NUMBER second[5];
    NAMED(times_quadratic)(out, a, d, 2);
    NAMED(times_quadratic)(second, b, c, 2);
    for (int k = 0; k < 5; k++)
        out[k] = NAMED(sub)(out[k], second[k]);
}

/* Fills in the coefficients, lowest first, and returns the degree, 2 × order. Factors 1 + t² stay in. */
static inline int NAMED(polynomial)(NUMBER out[7], const PLACES *places, const formula *f) {
    NUMBER m[3][3][3];
    if (f->order == 1) {
        NAMED(row)(m[0], places, f->entry[0], 1);
        for (int k = 0; k < 3; k++)
            out[k] = m[0][0][k];
        return 2;
    }
    NAMED(row)(m[0], places, f->entry[0], f->order == 3 ? 3 : 2);
    NAMED(row)(m[1], places, f->entry[1], f->order == 3 ? 3 : 2);
    if (f->order != 3) {
        NAMED(minor)(out, m[0][0], m[0][1], m[1][0], m[1][1]);
        return 4;
    }
    NAMED(row)(m[2], places, f->entry[2], 3);
    for (int row = 0; row < 3; row++) {
        int next = (row + 1) % 3, last = (row + 2) % 3;
        NUMBER minor[5], term[7];
        NAMED(minor)(minor, m[next][0], m[next][1], m[last][0], m[last][1]);
        NAMED(times_quadratic)(term, m[row][2], minor, 4);
        for (int k = 0; k < 7; k++)
            out[k] = row ? NAMED(add)(out[k], term[k]) : term[k];
    }
    return 6;
}
