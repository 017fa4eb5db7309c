/* `apoly slice -o`. Both print the blocked volume of each slice. */
#ifndef CLI_SLICE_MESH_H
#define CLI_SLICE_MESH_H

#include "store/result_file.h"

bool slice_mesh(result_file *file, double t, const char *output, problem *why);

/* Writes a .pvd list, and a folder of slices beside it, at `count` even steps from degrees[0] up to but not
 * including degrees[1]. */
bool slice_series(result_file *file, const double degrees[2], size_t count, const char *output, problem *why);

#endif
