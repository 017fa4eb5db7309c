/* Lets the program link while parts of it are still being written. Linked last, so a real definition wins.
 * Delete this file, and its lines in CMakeLists.txt, once all of them exist. */
#include "base/problem.h"

#define AWAITED(name)                                                                                        \
    __attribute__((weak)) void name(void) {                                                                  \
        fault(#name " is not written yet");                                                                  \
    }

AWAITED(job_open)
AWAITED(job_close)
AWAITED(job_census_size)
AWAITED(job_census)
AWAITED(job_set_census)
AWAITED(job_facet_count)
AWAITED(job_block_count)
AWAITED(job_block_start)
AWAITED(job_sweep)
AWAITED(job_stats)
AWAITED(components_build)
AWAITED(history_batch_check)
AWAITED(history_batch_reset)
AWAITED(history_batch_clear)
AWAITED(row_array_extend)

__attribute__((weak)) const unsigned long column_row_size[9];
__attribute__((weak)) const char *const sweep_count_label[64];
__attribute__((weak)) const char *const sweep_time_label[64];

#include <stdlib.h>
__attribute__((weak)) void components_clear(void **arrays) {
    for (int i = 0; i < 9; i += 3)
        free(arrays[i]);
}
