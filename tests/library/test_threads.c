/* Threads that share every kind of object get the answers that one thread gets alone. Built with
 * -fsanitize=thread, this also looks for races. */
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "apoly/notation.h"
#include "base/digest.h"
#include "library/public.h"
#include "support/apolys.h"

enum { THREADS = 4, NAMES = 600 };

#define SHARED_RESULT "library-threads.h5"

static struct {
    apoly_name names[NAMES];
    apoly_pool *pool;
    apoly_mesh *obstacle;
    apoly_result *result;
} shared;

/* cmocka's assertions are for the main thread. */
typedef struct {
    pthread_t thread;
    uint32_t number;
    bool done;
    apoly_error error;
    digest answers;
} task;

static bool compare_zeros(task *t) {
    const apoly_zero *last = NULL;
    for (const apoly_name *f = shared.names; f < shared.names + NAMES; f++) {
        apoly_factorization found;
        apoly_zeros zeros;
        if (!apoly_table_factor(&found, table, f, &t->error) ||
            !apoly_pool_zeros(&zeros, shared.pool, f, &t->error))
            return false;
        digest_add(&t->answers, found.factors, sizeof found.factors);
        for (uint32_t i = 0; i < zeros.count; last = zeros.at[i++]) {
            int order = 0;
            apoly_sign sign = {0};
            if (last && !(apoly_pool_compare(&order, shared.pool, last, zeros.at[i], &t->error) &&
                          apoly_pool_sign(&sign, shared.pool, f, last, &t->error)))
                return false;
            digest_add(&t->answers, (int[]){order, sign.at, sign.after}, sizeof(int[3]));
        }
    }
    return true;
}

static bool sweep_own_file(task *t) {
    char path[64];
    snprintf(path, sizeof path, "library-thread-%u.h5", t->number);
    apoly_sweep_options options = APOLY_SWEEP_OPTIONS;
    options.threads = 1 + t->number;
    apoly_table *own = NULL;
    apoly_mesh *robot = NULL;
    apoly_result *result = NULL;
    bool ok = apoly_table_open(&own, NULL, &t->error) &&
              apoly_mesh_load(&robot, APOLY_ROBOT, EXAMPLE("crate"), NULL, &t->error) &&
              apoly_sweep(path, own, shared.obstacle, robot, &options, &t->error) &&
              apoly_result_open(&result, path, &t->error);
    if (ok)
        digest_add(&t->answers, apoly_result_about(result)->digest, 32);
    apoly_result_free(result);
    apoly_mesh_free(robot);
    apoly_table_free(own);
    unlink(path);
    return ok;
}

static bool query_along_a_line(task *t) {
    for (int step = 0; step < 200; step++) {
        apoly_verdict v;
        if (!apoly_result_query(&v, shared.result, (double[]){step / 25.0, 0.1, 0, 7 * step}, &t->error))
            return false;
        digest_add(&t->answers, (uint32_t[]){v.fit, v.component}, sizeof(uint32_t[2]));
    }
    return true;
}

static bool go_around(task *t) {
    apoly_path *path;
    if (!apoly_result_path(&path, shared.result, (double[]){-8, 0, 0, 0}, (double[]){8, 0, 0, 90}, NULL,
                           &t->error))
        return false;
    digest_add(&t->answers, path->waypoints, path->count * sizeof(double[4]));
    apoly_path_free(path);
    return true;
}

static void *work(void *argument) {
    task *t = argument;
    t->done = query_along_a_line(t) && go_around(t) && compare_zeros(t) && sweep_own_file(t);
    return NULL;
}

static void threads_agree_with_one_thread(void **state) {
    (void)state;
    rng r = rng_stream(1, 0);
    vertex_pool at;
    /* Robot vertices that nearly coincide need FLINT's numbers, which then outlive their threads. */
    random_pool(&at, &r, 49);
    for (int k = 0; k < 6; k++)
        at.vertex[1][k / 3][k % 3] *= 0x1p-200;
    for (int i = 0; i < NAMES; i++) {
        apoly f = random_apoly(&r, &apoly_shapes[i % SHAPE_COUNT], 3);
        shared.names[i] = named(apoly_text(&f).text);
    }
    SUCCEEDS(apoly_mesh_load(&shared.obstacle, APOLY_OBSTACLE, EXAMPLE("crate"), NULL, &error));
    apoly_result_free(swept(SHARED_RESULT, EXAMPLE("vault-narrow"), EXAMPLE("crate"), NULL));

    task tasks[1 + THREADS] = {0};
    for (uint32_t first = 0; first < 2; first++) {
        uint32_t end = first ? 1 + THREADS : 1;
        SUCCEEDS(apoly_pool_new(&shared.pool, table, at.vertex[0][0], POOL, at.vertex[1][0], POOL, &error));
        SUCCEEDS(apoly_result_open(&shared.result, SHARED_RESULT, &error));
        for (uint32_t i = first; i < end; i++) {
            tasks[i].number = i;
            assert_int_equal(pthread_create(&tasks[i].thread, NULL, work, &tasks[i]), 0);
        }
        for (uint32_t i = first; i < end; i++)
            pthread_join(tasks[i].thread, NULL);
        apoly_result_free(shared.result);
        apoly_pool_free(shared.pool);
    }
    for (int i = 0; i <= THREADS; i++) {
        error = tasks[i].error;
        SUCCEEDS(tasks[i].done);
        assert_true(digest_equal(tasks[i].answers, tasks[0].answers));
    }
    apoly_mesh_free(shared.obstacle);
    unlink(SHARED_RESULT);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_agree_with_one_thread)};
    return cmocka_run_group_tests(tests, open_table, free_table);
}
