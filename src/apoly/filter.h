/* Angle polynomials with coefficients in the two fixed-width arithmetics. */
#ifndef APOLY_FILTER_H
#define APOLY_FILTER_H

#include "apoly/integer.h"
#include "exact/wide.h"

/* The error bounds hold for coordinates up to this size. */
#define LARGEST_COORDINATE 0x1p60

/* Each fills in the coefficients, lowest first, and returns the degree: 2, 4 or 6 with factors 1 + t² left
 * in. */
int apoly_ball_polynomial(ball out[7], const apoly *f, const places *at);
int apoly_wide_polynomial(wide out[7], const apoly *f, const places *at);

/* Quicker than apoly_ball_polynomial, but its error bounds are wider where an entry of the determinant is
 * small. */
int apoly_rough_polynomial(ball out[7], const apoly *f, const places *at);

#endif
