/* Finished blocks, kept in the folder OUTPUT.saved until the output is whole. Every rank of every run appends
 * to a part file of its own, so a run that dies at any moment damages at most its last record. The folder
 * must be visible to all ranks. */
#ifndef CLUSTER_SAVED_WORK_H
#define CLUSTER_SAVED_WORK_H

#include "base/digest.h"
#include "base/memory.h"
#include "base/problem.h"

typedef struct saved_work saved_work;

/* Collective. Locks the folder against other runs, and finds the intact records that were saved under the
 * same key, which is rank 0's and must cover all that decides their content. Each record is then held by one
 * rank. */
bool saved_work_open(saved_work **out, const char *output, digest key, problem *why);

/* Collective; accepts NULL. Removes the folder if `finished`, and otherwise only if nothing is saved in it.
 */
void saved_work_close(saved_work *work, bool finished);

/* A place for temporary files (see staged_begin), which the next run clears. */
const char *saved_work_folder(const saved_work *work);

/* What saved_work_open found and did not use. */
typedef struct {
    uint64_t foreign_parts;   /* files saved under other keys */
    uint64_t damaged_records; /* with those that were cut short */
} unused_work;

unused_work saved_work_unused(const saved_work *work);

/* Where the record of one block lies. */
typedef struct {
    uint64_t phase;
    uint32_t block, part;
    uint64_t offset, size, checksum;
} saved_record;

/* The records that this rank holds, of all phases. Valid until the next saved_work_append. */
const saved_record *saved_work_records(const saved_work *work, size_t *count);

bool saved_work_append(saved_record *out, saved_work *work, uint64_t phase, uint32_t block,
                       const byte_array *record, problem *why);

/* Replaces `out` with the record, checked. */
bool saved_work_read(byte_array *out, saved_work *work, const saved_record *record, problem *why);

/* Reads the first `size` bytes of the record, unchecked. */
bool saved_work_peek(void *out, size_t size, saved_work *work, const saved_record *record, problem *why);

/* Waits until this rank's records are on the disk. */
bool saved_work_flush(saved_work *work, problem *why);

/* Removes the parts that this rank holds, for work that can never be finished. */
void saved_work_discard(saved_work *work);

#endif
