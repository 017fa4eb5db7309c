#include "cluster/phase.h"

#include <string.h>

#include "base/clock.h"
#include "cluster/cluster.h"

static void (*observe)(const phase_progress *);

void phase_set_observer(void (*observer)(const phase_progress *progress)) {
    observe = observer;
}

typedef struct {
    const phase *phase;
    uint64_t identity;
    saved_work *work;
    byte_array *memory; /* takes the records when there is no `work` */
    phase_holding *held;
    ARRAY(uint32_t) pending;
    byte_array record;
    bool refused; /* a block failed on its input, as it would in every run */
    phase_progress progress;
} running_phase;

static uint64_t block_size(const phase *p, uint32_t block) {
    return p->size ? p->size(p->context, block) : 1;
}

/* Collective. Of the ranks that hold a block from earlier runs, the highest keeps it. */
static void find_pending(running_phase *r) {
    size_t count = 0;
    const saved_record *saved = r->work ? saved_work_records(r->work, &count) : NULL;
    uint32_t blocks = r->phase->block_count, self = (uint32_t)cluster_rank() + 1;
    uint32_t *holder = allocate(blocks, sizeof *holder);
    for (size_t i = 0; i < count; i++)
        if (saved[i].phase == r->identity && saved[i].block < blocks)
            holder[saved[i].block] = self;
    cluster_maximum(holder, blocks);
    for (size_t i = 0; i < count; i++)
        if (saved[i].phase == r->identity && saved[i].block < blocks && holder[saved[i].block] == self) {
            ARRAY_PUSH(r->held->records, saved[i]);
            holder[saved[i].block] = UINT32_MAX;
        }
    for (uint32_t block = 0; block < blocks; block++) {
        uint64_t size = block_size(r->phase, block);
        r->progress.total += size;
        if (holder[block])
            r->progress.resumed += size;
        else
            ARRAY_PUSH(r->pending, block);
    }
    free(holder);
}

static bool run_block(void *context, uint32_t task, uint64_t *amount, problem *why) {
    running_phase *r = context;
    uint32_t block = r->pending.at[task];
    r->record.count = 0;
    if (!r->phase->run(r->phase->context, &r->record, block, why)) {
        r->refused = why->status != STATUS_STOPPED && why->status != STATUS_FAULT;
        return false;
    }
    saved_record record = {.block = block, .size = r->record.count};
    if (!r->work) {
        record.offset = r->memory->count;
        bytes_append(r->memory, r->record.at, r->record.count);
    } else if (!saved_work_append(&record, r->work, r->identity, block, &r->record, why)) {
        return false;
    }
    ARRAY_PUSH(r->held->records, record);
    *amount += block_size(r->phase, block);
    return true;
}

static void show_progress(void *context, uint64_t amount) {
    running_phase *r = context;
    r->progress.done = r->progress.resumed + amount;
    if (observe)
        observe(&r->progress);
}

/* Collective. After a failure, keeps the saved work unless it leads to a block that will always fail. */
static void settle(running_phase *r, problem *why) {
    uint32_t refused = r->refused;
    cluster_maximum(&refused, 1);
    if (refused)
        saved_work_discard(r->work);
    else if (why->status == STATUS_STOPPED)
        cluster_agree(saved_work_flush(r->work, why), why);
}

static int by_block(const void *a, const void *b) {
    uint32_t first = ((const saved_record *)a)->block, second = ((const saved_record *)b)->block;
    return (first > second) - (first < second);
}

static bool run(phase_holding *out, const phase *p, saved_work *work, byte_array *memory, problem *why) {
    *out = (phase_holding){0};
    running_phase r = {
        .phase = p,
        .identity = checksum(p->name, strlen(p->name), p->block_count),
        .work = work,
        .memory = memory,
        .held = out,
        .progress = {.name = p->name, .unit = p->unit ? p->unit : "blocks", .began = clock_seconds()},
    };
    find_pending(&r);
    out->resumed_whole = r.pending.count == 0;
    show_progress(&r, 0);
    r.progress.stage = PHASE_RUNS;
    bool ok = share_out(&(task_list){(uint32_t)r.pending.count, run_block, show_progress, &r}, why);
    r.progress.stage = PHASE_ENDS;
    show_progress(&r, r.progress.done - r.progress.resumed);
    if (!ok && work)
        settle(&r, why);
    if (out->records.count > 1)
        qsort(out->records.at, out->records.count, sizeof *out->records.at, by_block);
    ARRAY_FREE(r.pending);
    ARRAY_FREE(r.record);
    return ok;
}

bool phase_run(phase_holding *out, const phase *p, saved_work *work, problem *why) {
    REQUIRE(work);
    return run(out, p, work, NULL, why);
}

/* Collective. */
static bool gather(phase_records *out, uint32_t block_count, const phase_holding *held, saved_work *work,
                   byte_array *memory, problem *why) {
    out->start = allocate((size_t)block_count + 1, sizeof *out->start);
    for (size_t i = 0; i < held->records.count; i++)
        out->start[held->records.at[i].block + 1] = held->records.at[i].size;
    cluster_sum(out->start, (size_t)block_count + 1);
    for (uint32_t block = 0; block < block_count; block++)
        out->start[block + 1] += out->start[block];
    out->bytes = allocate(out->start[block_count], 1);
    bool ok = true;
    for (size_t i = 0; ok && i < held->records.count; i++) {
        const saved_record *record = &held->records.at[i];
        ok = !work || saved_work_read(memory, work, record, why);
        if (ok && record->size > 0)
            memcpy(out->bytes + out->start[record->block], memory->at + (work ? 0 : record->offset),
                   record->size);
    }
    cluster_overlay(out->bytes, out->start[block_count]);
    return cluster_agree(ok, why);
}

bool phase_collect(phase_records *out, const phase *p, saved_work *work, problem *why) {
    *out = (phase_records){0};
    phase_holding held;
    byte_array memory = {0};
    bool ok = run(&held, p, work, &memory, why) && gather(out, p->block_count, &held, work, &memory, why);
    if (!ok)
        phase_records_clear(out);
    ARRAY_FREE(held.records);
    ARRAY_FREE(memory);
    return ok;
}

void phase_records_clear(phase_records *records) {
    free(records->bytes);
    free(records->start);
    *records = (phase_records){0};
}
