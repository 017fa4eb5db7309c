#include "cli/check_mesh.h"

#include <stdio.h>

static void print_repair(void *path, const char *line) {
    printf("%s: %s\n", *(const char **)path, line);
}

bool check_mesh(const char *path, const mesh_flags *flags, problem *why) {
    mesh_options options = flags->common;
    options.note = print_repair;
    options.context = &path;
    mesh m;
    if (!mesh_load(&m, path, &options, why))
        return false;
    uint32_t *shell_of_vertex = allocate(m.vertex_count, sizeof *shell_of_vertex);
    uint32_t shells = mesh_shells(shell_of_vertex, &m);
    char *description = describe_solid(&m);
    printf("%s: %s\n", path, description);
    printf("%s: ok: a solid of %u shell%s with volume %.6g%s\n", path, shells, shells == 1 ? "" : "s",
           mesh_volume(&m), shells == 1 ? "" : " (any overlap counted twice)");
    fflush(stdout);
    hint_at_far_origin(&m, path);
    free(description);
    free(shell_of_vertex);
    mesh_clear(&m);
    return true;
}
