/* The paper's permutation matching, with no pruning: every relabelling of a basis class is compared with
 * every basis representative. */
#ifndef VERIFY_EXHAUSTIVE_H
#define VERIFY_EXHAUSTIVE_H

#include "verify/verify.h"

typedef struct exhaustive exhaustive;

/* The contents must be well formed, and the verifier must outlive the result. */
exhaustive *exhaustive_new(const verifier *v);
void exhaustive_free(exhaustive *e);

/* How many distinct a-polys the permutations of a representative's vertices give. */
uint64_t relabelling_count(const apoly *representative);

/* Visits each of them once. Fails unless those that have the polynomial of any basis representative are
 * exactly the class's own set. */
bool exhaustive_check(uint64_t *visited, const exhaustive *e, const class_entry *entry, problem *why);

#endif
