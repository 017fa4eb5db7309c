/* Builds the table in steps, each a pure function from a block to a record. Whoever runs a step calls `run`
 * on every block, anywhere, and gives `accept` all the records, in order and end to end. */
#ifndef FACTOR_BUILDER_H
#define FACTOR_BUILDER_H

#include "factor/contents.h"

typedef struct builder builder;

typedef struct {
    const char *name;
    uint32_t (*block_count)(const builder *b);
    bool (*run)(const builder *b, byte_array *out, uint32_t block, problem *why);
    void (*accept)(builder *b, const void *records, size_t size);
} build_step;

enum { BUILD_STEP_COUNT = 4 };
extern const build_step build_steps[BUILD_STEP_COUNT];

/* The last step fills `out`, which starts as {0}. The result does not depend on the seed. */
builder *builder_new(table_contents *out, uint64_t seed);
void builder_free(builder *b);

#endif
