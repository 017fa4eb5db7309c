/* Mesh files for other programs. Coordinates include the origin, so they may be rounded. */
#ifndef MESH_WRITE_H
#define MESH_WRITE_H

#include <stddef.h>

#include "mesh/mesh.h"

/* Fails unless the path ends in .obj, .ply, .stl or .vtp, in either case. */
bool mesh_can_write(const char *path, problem *why);

/* Writes any mesh, in the format of the path's extension, with doubles in full. The file appears whole or not
 * at all. */
bool mesh_write(const char *path, const mesh *m, problem *why);

/* Writes a ParaView .pvd list that shows files[i], named relative to the list, at times[i]. */
bool mesh_write_series(const char *path, const char *const *files, const double *times, size_t count,
                       problem *why);

#endif
