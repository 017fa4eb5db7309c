/* Every element list of the seven shapes, with its kinds sorted and each body's vertices numbered in order of
 * first appearance. Lists that repeat an element, or involve one body only, are left out. */
#ifndef ENUMERATE_LISTS_H
#define ENUMERATE_LISTS_H

#include "apoly/apoly.h"

/* A block is a shape with a choice of kind for each element. It is empty unless they are sorted. */
uint32_t list_block_count(void);

/* Calls `visit` on each list of the block. Vertices are sorted, and elements of one kind are not. */
void lists_visit(uint32_t block, void (*visit)(void *context, const apoly *f), void *context);

#endif
