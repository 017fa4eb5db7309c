#include "base/arena.h"

enum { CHUNK_SIZE = 1 << 18 };

void arena_refill(arena *a, size_t size) {
    if (a->chunks_in_use == a->chunks.count)
        ARRAY_PUSH(a->chunks, (struct arena_chunk){NULL, 0});
    struct arena_chunk *chunk = &a->chunks.at[a->chunks_in_use++];
    if (chunk->size <= size) {
        chunk->size = size + CHUNK_SIZE;
        chunk->start = reallocate(chunk->start, chunk->size, 1);
    }
    a->next = chunk->start;
    a->left = chunk->size;
}

void arena_reset(arena *a) {
    a->chunks_in_use = a->taken = a->left = 0;
}

void arena_clear(arena *a) {
    for (size_t i = 0; i < a->chunks.count; i++)
        free(a->chunks.at[i].start);
    free(a->chunks.at);
    *a = (arena){0};
}
