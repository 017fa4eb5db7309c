/* A triangle mesh. */
#ifndef MESH_MESH_H
#define MESH_MESH_H

#include <stdint.h>

/* Starts as {0}. A solid is a mesh in which every vertex is used and has one fan of triangles, every directed
 * edge occurs once in each direction, and no shell cuts itself. Triangles are counter-clockwise seen from
 * outside, and the solid is where the shells' winding number is positive, so shells may overlap or be
 * cavities. */
typedef struct {
    uint32_t vertex_count, triangle_count;
    double (*vertices)[3];
    uint32_t (*triangles)[3];
    /* Vertex v lies at exactly origin + vertices[v]. The origin is zero unless the model is so far away that
     * its own coordinates have too few bits left to perturb. */
    double origin[3];
} mesh;

void mesh_copy(mesh *out, const mesh *m);
void mesh_clear(mesh *m);

#endif
