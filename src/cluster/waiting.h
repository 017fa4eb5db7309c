/* MPI's own waits spin, which takes the core from a rank that has work. These sleep. */
#ifndef CLUSTER_WAITING_H
#define CLUSTER_WAITING_H

#include <time.h>

#include <mpi.h>

#include "base/clock.h"

/* Sleeps for a small part of the time waited so far, so that short waits stay short and long ones are cheap.
 */
static inline void doze(double waiting_since) {
    double seconds = (clock_seconds() - waiting_since) / 32;
    struct timespec pause = {0, seconds < 2e-3 ? 20000 + (long)(1e9 * seconds) : 2000000};
    nanosleep(&pause, NULL);
}

/* SimGrid leaves the flag unset for a null request. */
static inline int is_complete(MPI_Request *request) {
    int complete = *request == MPI_REQUEST_NULL;
    if (!complete)
        MPI_Test(request, &complete, MPI_STATUS_IGNORE);
    return complete;
}

#endif
