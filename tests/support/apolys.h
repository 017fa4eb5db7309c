/* Random a-polys and coordinates, and the shipped table. */
#ifndef TESTS_SUPPORT_APOLYS_H
#define TESTS_SUPPORT_APOLYS_H

#include "apoly/integer.h"
#include "apoly/shape.h"
#include "base/random.h"

#define SHIPPED_TABLE_PATH SOURCE_DIR "/tables/factors.h5"

/* A list of the shape, in the shape's order, on vertices below `pool` (at least 3) in any order. A small pool
 * plants identities. */
apoly random_apoly(rng *r, const apoly_shape *shape, uint32_t pool);

enum { POOL = 12 };

typedef struct {
    double vertex[2][POOL][3];
} vertex_pool;

/* Integers of magnitude at most 2^bits. */
void random_pool(vertex_pool *out, rng *r, int bits);
places pool_places(const vertex_pool *pool);

/* Fails the test if the text is not an a-poly. */
apoly parsed(const char *text);

#endif
