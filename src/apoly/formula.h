/* Every angle polynomial is a determinant of order 1, 2 or 3 whose entries are triple products.
 *
 * An element is a flat in translation space. It passes through the corner o - Θr of its first vertices, and
 * has one direction for each further vertex: first the obstacle's, then the robot's, each leading from that
 * corner to the corner with this vertex instead. With [u, v, w] = (u × v) · w, the value of a plane (u, v)
 * through P at a point Q is [u, v, Q - P]. Then, by shape:
 *
 *   a 3-, 2- or 1-contact, then 1, 2 or 3 planes   a row for each plane: [u, v, w] for each direction w of
 *                                                  the first element, then the value at its corner
 *   two 2-contacts (u through P, v through Q)      [u, v, Q - P]
 *   an edge and a facet, or three edges            the triple product of the three directions
 *   a minor                                        a row for each later element, without the value
 *
 * Times 1 + t², each entry is a quadratic in t = tan(θ/2). */
#ifndef APOLY_FORMULA_H
#define APOLY_FORMULA_H

#include "apoly/apoly.h"

/* The vector between two corners of translation space. A body that does not contribute has from == to, and
 * then the index is not read. */
typedef struct {
    uint32_t from[2], to[2];
} displacement;

/* The vector between two corners that differ in one body. */
typedef struct {
    body body;
    uint32_t from, to;
} direction;

/* [u, v, w]. If u and v belong to different bodies, either may be the robot's. */
typedef struct {
    direction u, v;
    displacement w;
} triple;

typedef struct {
    int order;
    triple entry[3][3];
} formula;

/* f has one of the seven shapes, and a 3- or 2-contact comes before any 1-contact. */
void formula_of(formula *out, const apoly *f);

#endif
