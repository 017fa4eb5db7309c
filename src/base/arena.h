/* Memory that is handed out piece by piece and taken back all at once. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include "base/memory.h"

/* Starts as {0}. */
typedef struct {
    ARRAY(struct arena_chunk {
        char *start;
        size_t size;
    })
    chunks;
    size_t chunks_in_use, taken;
    char *next;
    size_t left;
} arena;

void arena_refill(arena *a, size_t size);

/* Uninitialized memory, aligned for doubles and pointers. */
static inline void *arena_take(arena *a, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (size >= a->left)
        arena_refill(a, size);
    void *piece = a->next;
    a->next += size;
    a->left -= size;
    a->taken += size;
    return piece;
}

/* Takes everything back but keeps the memory. */
void arena_reset(arena *a);
void arena_clear(arena *a);

#endif
