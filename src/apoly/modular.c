#include "apoly/modular.h"

static inline void residue_edge(residue out[3], const residue_places *at, body b, uint32_t from,
                                uint32_t to) {
    for (int k = 0; k < 3; k++)
        out[k] = residue_sub(at->vertex[b][to][k], at->vertex[b][from][k]);
}

#define NUMBER residue
#define NAMED(name) residue_##name
#define PLACES residue_places
#include "apoly/triple_template.h"

#include "apoly/determinant_template.h"

void apoly_modular_polynomial(modular_polynomial *out, const formula *f, const residue_places *at) {
    out->degree = residue_polynomial(out->coefficient, at, f);
}
