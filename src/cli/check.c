#include "cli/check_mesh.h"
#include "cli/commands.h"

bool check_command(arguments *args, problem *why) {
    mesh_flags flags;
    const usage u = {
        .synopsis = "MESH [OPTIONS]",
        .about = "Says whether a mesh will do, what had to be repaired, and where a fault is.",
        .example = "apoly check examples/drone.obj",
        .least = 1,
        .most = 1,
        .options = mesh_flags_init(&flags, 1),
    };
    return options_parse(args, &u, why) && check_mesh(args->at[0], &flags, why);
}
