/* Under SimGrid's SMPI, hands recorded blocks to the real src/cluster/share.c and lets simulated time pass in
 * place of sweeping them. Prints the simulated seconds. Usage: replay SECONDS_FILE BLOCK_COUNT INDEX_SECONDS
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cluster/cluster.h"
#include "cluster/share.h"
#include "cluster/waiting.h"

/* A sweep polls four times as often in a full block, which would only slow the simulation. */
enum { POLLS_PER_BLOCK = 8 };

typedef struct {
    const double *seconds;
    double index_seconds; /* to build the index around a block that does not follow the rank's last */
    uint32_t following;
} costs;

static void sleep_for(double seconds) {
    struct timespec pause = {(time_t)seconds, (long)(1e9 * seconds) % 1000000000};
    nanosleep(&pause, NULL);
}

static bool pass_time(void *context, uint32_t block, uint64_t *amount, problem *why) {
    costs *c = context;
    if (block != c->following)
        sleep_for(c->index_seconds);
    c->following = block + 1;
    for (int i = 0; i < POLLS_PER_BLOCK; i++) {
        if (!share_poll(why))
            return false;
        sleep_for(c->seconds[block] / POLLS_PER_BLOCK);
    }
    ++*amount;
    return true;
}

static void ignore_progress(void *context, uint64_t amount) {
    (void)context, (void)amount;
}

int main(int argc, char **argv) {
    REQUIRE(argc == 4);
    setenv("PMI_RANK", "0", 1); /* as a launcher would */
    cluster_start();
    uint32_t count = (uint32_t)strtoul(argv[2], NULL, 10);
    int file = open(argv[1], O_RDONLY);
    double *seconds = mmap(NULL, count * sizeof *seconds, PROT_READ, MAP_SHARED, file, 0);
    REQUIRE(seconds != MAP_FAILED);
    close(file);

    costs c = {seconds, strtod(argv[3], NULL), UINT32_MAX};
    problem why = {0};
    cluster_agree(true, &why);
    double began = clock_seconds();
    REQUIRE(share_out(&(task_list){count, pass_time, ignore_progress, &c}, &why));
    if (cluster_rank() == 0)
        printf("%.6f\n", clock_seconds() - began);
    cluster_finish();
    return 0;
}
