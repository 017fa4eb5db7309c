/* The ranks of a run. Without cluster_start, or without a launcher, there is one and MPI is not used.
 * A collective function must be called by every rank, in the same order. */
#ifndef CLUSTER_CLUSTER_H
#define CLUSTER_CLUSTER_H

#include <stddef.h>
#include <stdint.h>

#include "base/problem.h"

/* Both are collective. */
void cluster_start(void);
void cluster_finish(void);

/* Ends every rank with this exit status. */
_Noreturn void cluster_abort(int exit_status);

int cluster_rank(void);
int cluster_size(void);

/* Collective. True if every rank is `ok`. Otherwise all get the problem of one rank that is not: the lowest,
 * except that a failure goes before a stop. */
bool cluster_agree(bool ok, problem *why);

/* Collective. Copies rank 0's bytes to the others. */
void cluster_broadcast(void *data, size_t size);

/* Collective. Returns `data` on rank 0, and elsewhere a copy of rank 0's bytes, to be released with free. All
 * ranks pass the same size. */
void *cluster_replicate(void *data, size_t size);

/* Collective. Replaces each value with its sum over the ranks, modulo 2^64. */
void cluster_sum(uint64_t *values, size_t count);

/* Collective. Replaces each value with its greatest over the ranks. */
void cluster_maximum(uint32_t *values, size_t count);

/* Collective. Each rank has filled its own parts of `data` and left the rest zero; all get the whole. */
void cluster_overlay(void *data, size_t size);

#endif
