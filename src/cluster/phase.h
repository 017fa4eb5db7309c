/* A phase is a pure function from a block number to a record of bytes. This module decides who runs each
 * block, saves it, skips what an earlier run saved, and stops early when asked to.
 *
 *     saved_work_open(&work, output, key, why)
 *     phase_collect(&records, &first, work, why), and so on for each phase
 *     rank 0 writes the output; cluster_agree
 *     saved_work_close(work, ok) */
#ifndef CLUSTER_PHASE_H
#define CLUSTER_PHASE_H

#include "cluster/saved_work.h"
#include "cluster/share.h"

typedef struct {
    const char *name; /* shown in progress; different for each phase of a command */
    uint32_t block_count;
    /* Appends the block's record to `out`, which is empty. A long block should call share_poll. */
    bool (*run)(void *context, byte_array *out, uint32_t block, problem *why);
    void *context;
    /* Both optional: what progress counts in place of blocks, and how many of them a block has. */
    const char *unit;
    uint64_t (*size)(void *context, uint32_t block);
} phase;

/* The records of all blocks, in order. Block b's lies from bytes + start[b] to bytes + start[b + 1]. */
typedef struct {
    unsigned char *bytes;
    uint64_t *start;
} phase_records;

/* Collective. Runs the phase and gives every rank all records. With `work` NULL nothing is saved. */
bool phase_collect(phase_records *out, const phase *p, saved_work *work, problem *why);
void phase_records_clear(phase_records *records);

/* The saved records that one rank holds, by increasing block. Every block is held by exactly one rank. */
typedef struct {
    ARRAY(saved_record) records;
    bool resumed_whole; /* an earlier run saved every block */
} phase_holding;

/* Collective. Runs a phase whose records are too large to collect. Release `out->records` with ARRAY_FREE. */
bool phase_run(phase_holding *out, const phase *p, saved_work *work, problem *why);

typedef struct {
    const char *name, *unit;
    uint64_t total, done;
    uint64_t resumed; /* the part of `done` that an earlier run saved */
    double began;     /* by clock_seconds */
    enum { PHASE_BEGINS, PHASE_RUNS, PHASE_ENDS } stage;
} phase_progress;

/* The observer is called at the beginning and end of every phase, and often in between. Only rank 0 knows
 * `done`. */
void phase_set_observer(void (*observer)(const phase_progress *progress));

#endif
