/* From a file, or from triangles in memory, to a solid that is ready to sweep: repaired, placed, perturbed
 * and checked. The result is the same on every machine. docs/meshes.md describes each step. */
#ifndef MESH_LOAD_H
#define MESH_LOAD_H

#include <stddef.h>

#include "mesh/mesh.h"

#define DEFAULT_PERTURBATION 0x1p-30
#define MAX_PERTURBATION 0.125

typedef enum { UP_Z, UP_Y, UP_X } up_axis;

typedef enum {
    PIVOT_POINT,  /* mesh_options.pivot */
    PIVOT_CENTER, /* of the bounding box */
} pivot_kind;

/* {0} only repairs. */
typedef struct {
    /* The pivot, in the file's coordinates, becomes the origin; then `up` is turned to z; then all is scaled.
     */
    pivot_kind pivot_kind;
    double pivot[3];
    up_axis up;
    double scale;     /* 0 means 1 */
    double thickness; /* given to sheets, in scaled units; 0 refuses them */

    /* Each coordinate moves by at most this times the bounding box's diagonal. */
    double perturbation;
    uint64_t seed;
    uint64_t stream; /* the body, so that one file can be both obstacle and robot */

    /* Receives one line, without a newline, for each kind of repair. May be NULL. */
    void (*note)(void *context, const char *line);
    void *context;
} mesh_options;

/* Reads any supported format. A failure is bad input, names the file, and leaves `out` empty. */
bool mesh_load(mesh *out, const char *path, const mesh_options *options, problem *why);

/* The same for a file's contents. The name serves for its extension and for messages. */
bool mesh_parse(mesh *out, const void *bytes, size_t size, const char *name, const mesh_options *options,
                problem *why);

/* The same for any triangles with a zero origin, in place. A failure leaves the mesh as it was. */
bool mesh_prepare(mesh *m, const mesh_options *options, problem *why);

#endif
