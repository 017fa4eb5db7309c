/* Assertions on calls that take `&error` last. */
#ifndef TESTS_LIBRARY_PUBLIC_H
#define TESTS_LIBRARY_PUBLIC_H

#include <apoly.h>
#include <string.h>

#include "support/test.h"

#define EXAMPLE(name) SOURCE_DIR "/examples/" name ".obj"

static apoly_error error;

#define SUCCEEDS(call)                                                                                       \
    do {                                                                                                     \
        if (!(call))                                                                                         \
            fail_msg("%s", error.message);                                                                   \
    } while (0)

#define FAILS(call, failure, saying)                                                                         \
    do {                                                                                                     \
        assert_false(call);                                                                                  \
        if (error.kind != (failure) || !strstr(error.message, saying))                                       \
            fail_msg("failure %d: %s", (int)error.kind, error.message);                                      \
    } while (0)

#define REFUSES(call, saying) FAILS(call, APOLY_BAD_INPUT, saying)

static apoly_table *table;

static int open_table(void **state) {
    (void)state;
    SUCCEEDS(apoly_table_open(&table, NULL, &error));
    return 0;
}

static int free_table(void **state) {
    (void)state;
    apoly_table_free(table);
    return 0;
}

static inline apoly_name named(const char *text) {
    apoly_name f;
    SUCCEEDS(apoly_name_parse(&f, text, &error));
    return f;
}

/* Sweeps two mesh files with the default perturbation, and opens the result. */
static inline apoly_result *swept(const char *path, const char *obstacle, const char *robot,
                                  const apoly_sweep_options *options) {
    apoly_mesh *meshes[2];
    apoly_result *result;
    SUCCEEDS(apoly_mesh_load(&meshes[0], APOLY_OBSTACLE, obstacle, NULL, &error));
    SUCCEEDS(apoly_mesh_load(&meshes[1], APOLY_ROBOT, robot, NULL, &error));
    SUCCEEDS(apoly_sweep(path, table, meshes[0], meshes[1], options, &error));
    apoly_mesh_free(meshes[0]);
    apoly_mesh_free(meshes[1]);
    SUCCEEDS(apoly_result_open(&result, path, &error));
    return result;
}

#endif
