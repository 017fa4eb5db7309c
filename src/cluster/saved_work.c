#include "cluster/saved_work.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "cluster/cluster.h"
#include "cluster/folder.h"

/* The last character is the format version. */
static const char MAGIC[8] = {'a', 'p', 'o', 'l', 'y', 'b', 'k', '1'};

/* A killed process loses nothing that it wrote. These bound what a crashed host loses. */
static const double START_FLUSH_SECONDS = 5, FLUSH_SECONDS = 20;

/* Precedes each record in a part. */
typedef struct {
    char magic[8];
    uint64_t phase, block, size, record_checksum;
    uint64_t header_checksum; /* of the fields above, seeded with the key */
} record_header;

typedef struct {
    char text[64];
} part_name;

typedef ARRAY(part_name) part_list;

struct saved_work {
    char *folder;
    digest key;
    int lock; /* on rank 0 */
    unused_work unused;
    ARRAY(char *) parts; /* the paths of those that this rank holds; it appends to the last */
    ARRAY(saved_record) records;
    int appending; /* a descriptor, or -1 before the first record */
    uint64_t appended;
    double flush_started, flushed;
    int reading; /* a descriptor of `reading_part`, or -1 */
    uint32_t reading_part;
};

static uint64_t header_checksum(const saved_work *work, const record_header *header) {
    return checksum(header, offsetof(record_header, header_checksum), work->key.word[0]);
}

static void close_descriptor(int *descriptor) {
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static bool open_part(saved_work *work, uint32_t part, problem *why) {
    if (work->reading >= 0 && work->reading_part == part)
        return true;
    close_descriptor(&work->reading);
    work->reading = open(work->parts.at[part], O_RDONLY | O_CLOEXEC);
    work->reading_part = part;
    return work->reading >= 0 || file_problem(why, "read", work->parts.at[part]);
}

bool saved_work_peek(void *out, size_t size, saved_work *work, const saved_record *record, problem *why) {
    return open_part(work, record->part, why) && (file_read_at(work->reading, out, size, record->offset) ||
                                                  file_problem(why, "read", work->parts.at[record->part]));
}

bool saved_work_read(byte_array *out, saved_work *work, const saved_record *record, problem *why) {
    ARRAY_RESIZE(*out, record->size);
    if (!saved_work_peek(out->at, out->count, work, record, why))
        return false;
    return checksum(out->at, out->count, 0) == record->checksum ||
           problem_set(why, STATUS_BAD_INPUT, "%s was damaged during the run; run the same command again",
                       work->parts.at[record->part]);
}

/* The next place from `offset` on where a header may begin, or `size`. */
static uint64_t find_magic(int descriptor, uint64_t offset, uint64_t size) {
    char window[1 << 16];
    while (offset + sizeof(record_header) <= size) {
        size_t length = size - offset < sizeof window ? size - offset : sizeof window;
        if (!file_read_at(descriptor, window, length, offset))
            break;
        for (size_t i = 0; i + sizeof MAGIC <= length; i++, offset++)
            if (memcmp(window + i, MAGIC, sizeof MAGIC) == 0)
                return offset;
    }
    return size;
}

/* Takes the part's intact records, also those after a damaged one. */
static bool scan_part(saved_work *work, uint32_t part, problem *why) {
    struct stat file;
    if (!open_part(work, part, why))
        return false;
    if (fstat(work->reading, &file) != 0)
        return file_problem(why, "read", work->parts.at[part]);
    byte_array bytes = {0};
    for (uint64_t offset = 0, size = (uint64_t)file.st_size; offset < size;) {
        record_header h = {0};
        bool sound = file_read_at(work->reading, &h, sizeof h, offset) &&
                     h.header_checksum == header_checksum(work, &h) && h.size <= size - offset - sizeof h;
        saved_record record = {h.phase, (uint32_t)h.block, part, offset + sizeof h,
                               h.size,  h.record_checksum};
        if (sound && saved_work_read(&bytes, work, &record, &(problem){0})) {
            ARRAY_PUSH(work->records, record);
            offset = record.offset + record.size;
        } else {
            work->unused.damaged_records++;
            offset = find_magic(work->reading, offset + 1, size);
        }
    }
    ARRAY_FREE(bytes);
    return true;
}

typedef struct {
    saved_work *work;
    part_list parts;
} part_search;

static void note_part(void *context, const char *name) {
    part_search *search = context;
    digest_hex key = digest_text(search->work->key);
    part_name part = {0};
    if (strncmp(name, key.text, strlen(key.text)) == 0 && strlen(name) < sizeof part.text) {
        memcpy(part.text, name, strlen(name));
        ARRAY_PUSH(search->parts, part);
    } else {
        search->work->unused.foreign_parts++;
    }
}

/* Collective. Rank 0 lists the parts, and the ranks take them in turn. */
static bool adopt_parts(saved_work *work, problem *why) {
    part_search search = {.work = work};
    if (cluster_rank() == 0)
        folder_visit(work->folder, ".part", note_part, &search);
    cluster_broadcast(&search.parts.count, sizeof search.parts.count);
    search.parts.at = cluster_replicate(search.parts.at, search.parts.count * sizeof(part_name));
    bool ok = access(work->folder, W_OK) == 0 ||
              problem_set(why, STATUS_BAD_INPUT,
                          "rank %d cannot write to %s (%s); all ranks must share that folder", cluster_rank(),
                          work->folder, strerror(errno));
    for (size_t i = (size_t)cluster_rank(); ok && i < search.parts.count; i += (size_t)cluster_size()) {
        ARRAY_PUSH(work->parts, text_format("%s/%s", work->folder, search.parts.at[i].text));
        ok = scan_part(work, (uint32_t)work->parts.count - 1, why);
    }
    free(search.parts.at);
    cluster_sum(&work->unused.damaged_records, 1);
    return cluster_agree(ok, why);
}

static bool take_folder(saved_work *work, const char *output, problem *why) {
    bool exclusive = false;
    if (!file_check_output(output, why) || !folder_lock(&work->lock, &exclusive, work->folder, output, why))
        return false;
    if (exclusive)
        folder_remove_files(work->folder, ".tmp");
    return true;
}

bool saved_work_open(saved_work **out, const char *output, digest key, problem *why) {
    saved_work *work = allocate(1, sizeof *work);
    *work = (saved_work){
        .folder = text_format("%s.saved", output), .key = key, .lock = -1, .appending = -1, .reading = -1};
    digest_add(&work->key, MAGIC, sizeof MAGIC);
    digest_add(&work->key, APOLY_VERSION, sizeof APOLY_VERSION);
    cluster_broadcast(&work->key, sizeof work->key);
    bool ok =
        cluster_agree(cluster_rank() != 0 || take_folder(work, output, why), why) && adopt_parts(work, why);
    if (!ok)
        saved_work_close(work, false);
    *out = ok ? work : NULL;
    return ok;
}

void saved_work_discard(saved_work *work) {
    close_descriptor(&work->appending);
    close_descriptor(&work->reading);
    for (size_t i = 0; i < work->parts.count; i++)
        unlink(work->parts.at[i]);
    work->records.count = 0;
}

void saved_work_close(saved_work *work, bool finished) {
    if (!work)
        return;
    if (finished)
        saved_work_discard(work);
    close_descriptor(&work->appending);
    close_descriptor(&work->reading);
    cluster_agree(true, &(problem){0});
    if (work->lock >= 0) {
        if (finished)
            folder_remove_files(work->folder, ".part");
        folder_unlock(work->lock, work->folder);
    }
    for (size_t i = 0; i < work->parts.count; i++)
        free(work->parts.at[i]);
    ARRAY_FREE(work->parts);
    ARRAY_FREE(work->records);
    free(work->folder);
    free(work);
}

const char *saved_work_folder(const saved_work *work) {
    return work->folder;
}

unused_work saved_work_unused(const saved_work *work) {
    return work->unused;
}

const saved_record *saved_work_records(const saved_work *work, size_t *count) {
    *count = work->records.count;
    return work->records.at;
}

static bool write_problem(const saved_work *work, problem *why) {
    return file_problem(why, "save work in", work->folder);
}

bool saved_work_flush(saved_work *work, problem *why) {
    work->flush_started = work->flushed = clock_seconds();
    return work->appending < 0 || fsync(work->appending) == 0 || write_problem(work, why);
}

static bool begin_part(saved_work *work, problem *why) {
    ARRAY_PUSH(work->parts, text_format("%s/%s-%016" PRIx64 ".part", work->folder,
                                        digest_text(work->key).text, file_unique_number()));
    work->appending =
        open(work->parts.at[work->parts.count - 1], O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    work->flush_started = work->flushed = clock_seconds();
    return work->appending >= 0 || write_problem(work, why);
}

bool saved_work_append(saved_record *out, saved_work *work, uint64_t phase, uint32_t block,
                       const byte_array *record, problem *why) {
    if (work->appending < 0 && !begin_part(work, why))
        return false;
    record_header h = {.phase = phase,
                       .block = block,
                       .size = record->count,
                       .record_checksum = checksum(record->at, record->count, 0)};
    memcpy(h.magic, MAGIC, sizeof MAGIC);
    h.header_checksum = header_checksum(work, &h);
    *out = (saved_record){
        phase, block, (uint32_t)work->parts.count - 1, work->appended + sizeof h, h.size, h.record_checksum};
    if (!file_write_at(work->appending, &h, sizeof h, work->appended) ||
        !file_write_at(work->appending, record->at, record->count, out->offset))
        return write_problem(work, why);
    work->appended = out->offset + out->size;
    ARRAY_PUSH(work->records, *out);

    double now = clock_seconds();
    if (now > work->flushed + FLUSH_SECONDS)
        return saved_work_flush(work, why);
    if (now > work->flush_started + START_FLUSH_SECONDS) {
        file_start_flush(work->appending);
        work->flush_started = now;
    }
    return true;
}
