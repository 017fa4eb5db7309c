/* Joins the shards of one sweep. */
#ifndef STORE_SHARDS_H
#define STORE_SHARDS_H

#include "store/result_file.h"

typedef struct {
    const char *path;
    shard_row place;
    result_size size;
    digest digest;
    digest settings; /* without the shard row */
} shard;

/* Reads the header of each shard, whose path is set, and sorts them. Refuses, and says which, if one is no
 * shard, foreign, repeated or missing. */
bool shards_survey(shard *shards, size_t count, problem *why);

/* Streams surveyed shards into a result, through a temporary file in `folder`, and tells `advance` how many
 * facets are copied. One shard is open at a time, besides the first. */
bool shards_merge(const shard *shards, size_t count, const char *output, const char *folder,
                  void (*advance)(void *context, uint64_t facets), void *context, problem *why);

#endif
