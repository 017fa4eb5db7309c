/* Allocation that never returns NULL, and growing arrays. Readers check sizes before they allocate. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

/* `count` zeroed items; release them with free. */
void *allocate(size_t count, size_t size);

/* Like realloc. */
void *reallocate(void *items, size_t count, size_t size);

/* `items` with room for at least `needed`, which must exceed *capacity. */
void *array_grow(void *items, size_t *capacity, size_t needed, size_t size);

/* A growing array, which starts as {0}. The macros evaluate the array more than once. */
#define ARRAY(type)                                                                                          \
    struct {                                                                                                 \
        type *at;                                                                                            \
        size_t count, capacity;                                                                              \
    } /* NOLINT(bugprone-macro-parentheses) */

#define ARRAY_RESERVE(a, needed)                                                                             \
    ((needed) > (a).capacity ? (void)((a).at = array_grow((a).at, &(a).capacity, (needed), sizeof *(a).at))  \
                             : (void)0)

/* New items are not initialized. */
#define ARRAY_RESIZE(a, size) (ARRAY_RESERVE(a, size), (void)((a).count = (size)))

/* The item must not be read from the same array. */
#define ARRAY_PUSH(a, ...)                                                                                   \
    (ARRAY_RESERVE(a, (a).count + 1), (a).at[(a).count] = (__VA_ARGS__), (void)(a).count++)

#define ARRAY_FREE(a) (free((a).at), (a).at = NULL, (void)((a).count = (a).capacity = 0))

typedef ARRAY(unsigned char) byte_array;

/* Appends `size` bytes. */
void bytes_append(byte_array *bytes, const void *data, size_t size);

#define COUNT_OF(items) (sizeof(items) / sizeof *(items))

#endif
