/* The seven shapes of an element list. */
#ifndef APOLY_SHAPE_H
#define APOLY_SHAPE_H

#include "apoly/apoly.h"

/* An element's kind is its number of vertices of each body. This is its bit in a set of kinds. */
#define KIND(obstacle, robot) (1U << (4 * (obstacle) + (robot)))

/* Increases in the order that element_compare gives to kinds, and is below 32. */
static inline unsigned kind_rank(unsigned obstacle, unsigned robot) {
    return 4 * (obstacle + robot) + obstacle;
}

typedef struct {
    const char *name;
    uint32_t count;
    unsigned kinds[4]; /* allowed at each place; a sorted a-poly has its elements at these places */
} apoly_shape;

enum { SHAPE_COUNT = 7 };
extern const apoly_shape apoly_shapes[SHAPE_COUNT];

/* The shape of a sorted list, or NULL if it has none. */
const apoly_shape *shape_of(const apoly *f);

/* Whether f is sorted, has one of the shapes, and repeats no vertex within an element. */
bool apoly_is_name(const apoly *f);

/* The two sorts of list that need no entry in the table. Each element's vertices must be sorted. */
bool apoly_repeats_element(const apoly *f);
bool apoly_has_one_body(const apoly *f);

#endif
