/* Shares out numbered tasks by work stealing. Each rank starts with an equal run of consecutive tasks. A rank
 * that runs out asks a random other, which gives up the far half of what it has not begun. So there is no
 * dispatcher, and runs stay long. Rank 0 works like the others, and also counts what is done. */
#ifndef CLUSTER_SHARE_H
#define CLUSTER_SHARE_H

#include <stdint.h>

#include "base/problem.h"

typedef struct {
    uint32_t count;
    /* Does one task and adds its size, in any unit, to *amount. */
    bool (*run)(void *context, uint32_t task, uint64_t *amount, problem *why);
    /* Called often on rank 0 with the amount that all ranks have done. */
    void (*advance)(void *context, uint64_t amount);
    void *context;
} task_list;

/* Collective. Runs every task on one rank, or ends on all ranks with one problem: that of a failed task, or
 * STATUS_STOPPED. A stop lets running tasks finish, so that every run gets somewhere. */
bool share_out(const task_list *tasks, problem *why);

/* Answers other ranks. A task that can take over a few milliseconds should call this often; it is cheap.
 * On false the task should return false at once and leave `why` as it is. */
bool share_poll(problem *why);

#endif
