/* Angle polynomials modulo a prime, in canonical vertices. */
#ifndef APOLY_MODULAR_H
#define APOLY_MODULAR_H

#include "apoly/formula.h"
#include "apoly/representative.h"
#include "exact/modular.h"

typedef struct {
    residue vertex[2][MOST_VERTICES][3];
} residue_places;

/* The polynomial of a formula, with its factors 1 + t² left in. Its leading coefficient may be zero. */
void apoly_modular_polynomial(modular_polynomial *out, const formula *f, const residue_places *at);

#endif
