/* A user's program, in C or C++, for test_install.py. It sweeps, and prints the digest or the error.
 * Usage: consumer OBSTACLE ROBOT RESULT.h5 CONTENT THREADS SEED */
#include <apoly.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 7)
        return 2;
    apoly_mesh_options meshes = APOLY_MESH_OPTIONS;
    apoly_sweep_options sweep = APOLY_SWEEP_OPTIONS;
    sweep.content = (uint32_t)strtoul(argv[4], NULL, 10);
    sweep.threads = (uint32_t)strtoul(argv[5], NULL, 10);
    meshes.seed = strtoull(argv[6], NULL, 10);

    apoly_error error;
    apoly_table *table = NULL;
    apoly_mesh *obstacle = NULL, *robot = NULL;
    apoly_result *result = NULL;
    bool ok = apoly_table_open(&table, NULL, &error) &&
              apoly_mesh_load(&obstacle, APOLY_OBSTACLE, argv[1], &meshes, &error) &&
              apoly_mesh_load(&robot, APOLY_ROBOT, argv[2], &meshes, &error) &&
              apoly_sweep(argv[3], table, obstacle, robot, &sweep, &error) &&
              apoly_result_open(&result, argv[3], &error);
    printf("apoly %s\n%s\n", apoly_version(), ok ? apoly_result_about(result)->digest : error.message);
    apoly_result_free(result);
    apoly_mesh_free(robot);
    apoly_mesh_free(obstacle);
    apoly_table_free(table);
    return ok ? 0 : (int)error.kind;
}
