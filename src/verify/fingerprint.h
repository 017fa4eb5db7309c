/* Finds equal polynomials by a canonical form, where the builder searches for maps between pairs.
 *
 * The slide relation belongs to the polynomial, so the orders of the vertices that make its matrix greatest
 * do too. Put the vertices at fixed random points in each such order: the least value is a fingerprint of the
 * polynomial up to renaming, and two orders with one value give two names for it. */
#ifndef VERIFY_FINGERPRINT_H
#define VERIFY_FINGERPRINT_H

#include "verify/verify.h"

/* Whether the polynomial stays the same, in every round, when a vertex slides towards another. Towards
 * SPARE_VERTEX is to anywhere. */
bool survives_slide(const verifier *v, const formula *f, body b, unsigned vertex, unsigned towards);

/* For a complete, irreducible representative. Fails if its polynomial has a name that the set lacks. */
bool fingerprint_class(uint64_t *out, const verifier *v, const apoly *f, const factor_set *set, problem *why);

#endif
