#include "cluster/cluster.h"

#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "cluster/waiting.h"

/* MPI counts in int, and a reduction takes scratch memory of the size of its piece. */
enum { PIECE_BYTES = 1 << 24 };

static int rank = 0, ranks = 1;
static bool started;

/* Starting MPI costs more than a small sweep, so a lone process does without. */
static bool has_company(void) {
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    if (!size)
        size = getenv("PMI_SIZE");
    if (size)
        return strcmp(size, "1") != 0;
    return getenv("PMIX_RANK") || getenv("PMI_RANK");
}

/* Open MPI spends 0.2 s looking for network hardware, which ranks on one host do not need. */
static void prefer_shared_memory(void) {
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (all && here && strcmp(all, here) == 0)
        setenv("OMPI_MCA_pml", "ob1", 0);
}

void cluster_start(void) {
    if (!has_company())
        return;
    prefer_shared_memory();
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    started = true;
}

/* Returns once every rank has come, so that the collective after it does not spin for long. */
static void meet(void) {
    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (double since = clock_seconds(); !is_complete(&request);)
        doze(since);
}

void cluster_finish(void) {
    if (!started)
        return;
    meet();
    MPI_Finalize();
    started = false;
}

void cluster_abort(int exit_status) {
    if (started)
        MPI_Abort(MPI_COMM_WORLD, exit_status);
    _exit(exit_status);
}

int cluster_rank(void) {
    return rank;
}

int cluster_size(void) {
    return ranks;
}

static size_t next_piece(size_t size, size_t done) {
    return size - done < PIECE_BYTES ? size - done : PIECE_BYTES;
}

static void reduce(void *values, size_t count, size_t size, MPI_Datatype type, MPI_Op operation) {
    if (ranks == 1)
        return;
    meet();
    for (size_t done = 0; done < count * size; done += PIECE_BYTES)
        MPI_Allreduce(MPI_IN_PLACE, (char *)values + done, (int)(next_piece(count * size, done) / size), type,
                      operation, MPI_COMM_WORLD);
}

void cluster_sum(uint64_t *values, size_t count) {
    reduce(values, count, sizeof *values, MPI_UINT64_T, MPI_SUM);
}

void cluster_maximum(uint32_t *values, size_t count) {
    reduce(values, count, sizeof *values, MPI_UINT32_T, MPI_MAX);
}

void cluster_overlay(void *data, size_t size) {
    reduce(data, size, 1, MPI_BYTE, MPI_BOR);
}

bool cluster_agree(bool ok, problem *why) {
    if (ranks == 1)
        return ok;
    uint32_t precedence = ok ? 0 : (uint32_t)((why->status == STATUS_STOPPED ? 1 : 2) * ranks - rank);
    cluster_maximum(&precedence, 1);
    if (precedence == 0)
        return true;
    MPI_Bcast(why, sizeof *why, MPI_BYTE, (2 * ranks - (int)precedence) % ranks, MPI_COMM_WORLD);
    return false;
}

void cluster_broadcast(void *data, size_t size) {
    if (ranks == 1)
        return;
    meet();
    for (size_t done = 0; done < size; done += PIECE_BYTES)
        MPI_Bcast((char *)data + done, (int)next_piece(size, done), MPI_BYTE, 0, MPI_COMM_WORLD);
}

void *cluster_replicate(void *data, size_t size) {
    if (rank != 0)
        data = allocate(size, 1);
    cluster_broadcast(data, size);
    return data;
}
