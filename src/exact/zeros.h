/* Signs and real zeros of polynomials of degree at most 6, in each arithmetic. Coefficients come lowest
 * first. A function that returns false has decided nothing: the next stage must. */
#ifndef EXACT_ZEROS_H
#define EXACT_ZEROS_H

#include "exact/flint.h"
#include "exact/wide.h"

enum { MAX_DEGREE = 6 };

/* The sign of the order-th derivative throughout `at`. */
bool ball_sign_at(int *out, const ball *p, int degree, int order, ball at);
bool wide_sign_at(int *out, const wide *p, int degree, int order, wide at);
bool arb_sign_at(int *out, const fmpz_poly_t p, int order, const arb_t at, slong precision);

/* Disjoint balls around all real zeros, in order. Succeeds only if they are simple and the leading
 * coefficient is not zero. */
bool ball_isolate(ball *zeros, int *count, const ball *p, int degree);
bool wide_isolate(wide *zeros, int *count, const wide *p, int degree);

/* The same for a square-free polynomial, to `precision` bits. Returns the count. */
int arb_isolate(arb_ptr zeros, const fmpz_poly_t p, slong precision);

/* Narrows a ball that holds exactly one zero, a simple one. */
bool wide_narrow(wide *zero, const wide *p, int degree);
bool arb_narrow(arb_t zero, const fmpz_poly_t p, slong precision);

/* The sign throughout [low, high], whose ends may be infinite, of a polynomial of even degree. */
bool ball_sign_between(int *out, const ball *p, int degree, double low, double high);

/* Narrows `range` to bounds on the quotient of two quadratics throughout [low, high], if it can. */
void ball_bound_quotient(double range[2], const ball above[3], const ball below[3], double low, double high);

/* Divides p by 1 + t² as often as it can. */
void remove_circle_factors(fmpz_poly_t p);

/* A ball that holds x, and the other way round. */
wide wide_of_arb(const arb_t x);
void arb_of_wide(arb_t out, wide x);

#endif
