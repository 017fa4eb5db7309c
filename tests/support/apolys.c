#include "support/apolys.h"

#include "apoly/notation.h"
#include "support/test.h"

static void random_vertices(uint32_t out[3], rng *r, unsigned count, uint32_t pool) {
    out[0] = out[1] = out[2] = NO_VERTEX;
    for (unsigned i = 0; i < count;) {
        uint32_t v = rng_below(r, pool);
        if (v != out[0] && v != out[1])
            out[i++] = v;
    }
}

apoly random_apoly(rng *r, const apoly_shape *shape, uint32_t pool) {
    apoly f = {.count = shape->count};
    for (uint32_t k = 0; k < f.count; k++) {
        unsigned obstacle, robot;
        do {
            obstacle = rng_below(r, 4);
            robot = rng_below(r, 4);
        } while (!(shape->kinds[k] & KIND(obstacle, robot)));
        random_vertices(f.at[k].vertex[OBSTACLE], r, obstacle, pool);
        random_vertices(f.at[k].vertex[ROBOT], r, robot, pool);
    }
    return f;
}

void random_pool(vertex_pool *out, rng *r, int bits) {
    for (body b = OBSTACLE; b <= ROBOT; b++)
        for (int v = 0; v < POOL; v++)
            for (int k = 0; k < 3; k++)
                out->vertex[b][v][k] = (double)((int64_t)(rng_next(r) >> (63 - bits)) - ((int64_t)1 << bits));
}

places pool_places(const vertex_pool *pool) {
    return (places){{pool->vertex[OBSTACLE], pool->vertex[ROBOT]}};
}

apoly parsed(const char *text) {
    apoly f;
    problem why = {0};
    assert_done(apoly_parse(&f, text, &why), &why);
    return f;
}
