/* Disjoint sets of indices, as an array of parents. The lowest index of a set stands for it. */
#ifndef BASE_PARTITION_H
#define BASE_PARTITION_H

#include <stdint.h>

#include "base/memory.h"

/* Each index below `count` in a set of its own. Release it with free. */
static inline uint32_t *partition_new(uint32_t count) {
    uint32_t *parent = allocate(count, sizeof *parent);
    for (uint32_t i = 0; i < count; i++)
        parent[i] = i;
    return parent;
}

static inline uint32_t partition_find(uint32_t *parent, uint32_t i) {
    while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
    return i;
}

static inline void partition_join(uint32_t *parent, uint32_t a, uint32_t b) {
    a = partition_find(parent, a);
    b = partition_find(parent, b);
    parent[a > b ? a : b] = a > b ? b : a;
}

/* Replaces each parent by the number of its set, counting sets by their lowest index. Returns how many. */
static inline uint32_t partition_number(uint32_t *parent, uint32_t count) {
    uint32_t sets = 0;
    for (uint32_t i = 0; i < count; i++)
        parent[i] = parent[i] == i ? sets++ : parent[parent[i]];
    return sets;
}

#endif
