/* The irreducible factors of a class at one random point, each with what permutation matching needs. */
#ifndef FACTOR_PROFILE_H
#define FACTOR_PROFILE_H

#include "apoly/modular.h"
#include "factor/contents.h"

/* Random integer coordinates for the canonical vertices, and what moves them. */
typedef struct {
    double integers[2][MOST_VERTICES][3];
    residue_places residues;
    residue elsewhere[3], slide;
} random_point;

void random_point_draw(random_point *out, uint64_t seed);

/* Sets of vertices are bit masks. Everything here but `value` belongs to the factor as a polynomial in the
 * coordinates, so a renaming of vertices that maps one factor to another preserves it. */
typedef struct {
    modular_polynomial value; /* at the point, with leading coefficient 1 */
    uint64_t bucket;          /* a hash of the degree and the colours */
    uint16_t depends[2];
    uint16_t slides[2][MOST_VERTICES]; /* has w if the factor stays the same when v slides along vw */
    uint16_t colour[2][MOST_VERTICES]; /* a hash of the vertex's place in that relation */
    uint32_t multiplicity;
} factor_profile;

/* Factors a representative and returns the number of distinct factors, or -1 if it is zero. */
int factor_profiles(factor_profile out[MOST_FACTORS], const apoly *f, const random_point *at);

#endif
