/* The a-poly: a list of elements that names an angle polynomial. */
#ifndef APOLY_APOLY_H
#define APOLY_APOLY_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef enum { OBSTACLE, ROBOT } body;

#define NO_VERTEX UINT32_MAX

/* Up to three vertices of each body, padded with NO_VERTEX. With vertices of both bodies it also names a
 * contact facet (four vertices), a contact edge (three) or a corner (two). */
typedef struct {
    uint32_t vertex[2][3];
} element;

/* Elements past `count` are unspecified. The order of elements, and of the vertices in each, affects only
 * the polynomial's sign (see formula.h). */
typedef struct {
    uint32_t count;
    element at[4];
} apoly;

static inline unsigned element_count(const element *e, body b) {
    return (unsigned)(e->vertex[b][0] != NO_VERTEX) + (unsigned)(e->vertex[b][1] != NO_VERTEX) +
           (unsigned)(e->vertex[b][2] != NO_VERTEX);
}

static inline unsigned element_size(const element *e) {
    return element_count(e, OBSTACLE) + element_count(e, ROBOT);
}

static inline bool element_equal(const element *a, const element *b) {
    return memcmp(a, b, sizeof *a) == 0;
}

static inline bool apoly_equal(const apoly *a, const apoly *b) {
    return a->count == b->count && memcmp(a->at, b->at, a->count * sizeof *a->at) == 0;
}

/* The order of elements in a name: by size, then by obstacle vertex count, then by vertex. */
int element_compare(const element *a, const element *b);

/* The order of names: by element count, then by element. */
int apoly_compare(const apoly *a, const apoly *b);

/* Puts the vertices in increasing order. Returns the sign of that permutation. */
int element_sort(element *e);

/* Makes f a name: sorts each element, then the elements. Returns -1 if that negates its polynomial, else 1.
 */
int apoly_sort(apoly *f);

#endif
