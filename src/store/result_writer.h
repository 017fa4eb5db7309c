/* Writes a result or a shard. One process lays the file out, and then any number of processes write batches
 * straight to their places in it, so none holds more than a batch and none writes it all.
 *
 *     result_begin; in each process filler_open, filler_write for each batch, filler_close; result_finish */
#ifndef STORE_RESULT_WRITER_H
#define STORE_RESULT_WRITER_H

#include "store/result_file.h"

result_size result_size_of_batch(const history_batch *batch);

/* Where the rows go. Plain bytes, which may be sent to other processes. */
typedef struct {
    char path[4096], temporary[4096];
    uint64_t offset[COLUMN_COUNT + 2];
    uint64_t first_facet;
} result_places;

typedef struct result_writer result_writer;

/* The settings must outlive the writer. Until it is finished the file has a temporary name, in `folder` or
 * beside `path` if that is NULL. */
bool result_begin(result_writer **out, result_places *places, const char *path, const char *folder,
                  const result_settings *settings, const result_size *size, problem *why);

/* `histories` is the digest_sum over all fillers. Builds the components if the result has any, and gives the
 * file its name. If `may_go_on` is not NULL it is asked now and then, and ends the work by returning false.
 */
bool result_finish(result_writer *writer, digest histories, bool (*may_go_on)(problem *why), problem *why);

/* Accepts NULL. A file that is not finished disappears. */
void result_writer_close(result_writer *writer);

typedef struct {
    const result_places *places;
    int descriptor;
    row_array index;
    uint64_t unflushed; /* bytes */
    digest histories;   /* of what it wrote */
} result_filler;

/* filler_close must follow even if this fails. */
bool filler_open(result_filler *out, const result_places *places, problem *why);

/* *position is the size of all that precedes the batch, and moves past it. */
bool filler_write(result_filler *filler, result_size *position, const history_batch *batch, problem *why);

/* If all is `ok` so far, waits for the rows to reach the disk. Returns whether all is still ok. */
bool filler_close(result_filler *filler, bool ok, problem *why);

/* All of the above, for histories that are in memory. */
bool result_write(const char *path, const result_settings *settings, const history_batch *batches,
                  size_t count, problem *why);

#endif
