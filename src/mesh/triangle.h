/* How points and triangles meet. Triangles are closed sets, and the tests are exact. */
#ifndef MESH_TRIANGLE_H
#define MESH_TRIANGLE_H

#include "mesh/mesh.h"
#include "mesh/vector.h"

typedef struct {
    const double *at[3];
} triangle;

static inline triangle mesh_triangle(const mesh *m, uint32_t t) {
    const uint32_t *corners = m->triangles[t];
    return (triangle){{m->vertices[corners[0]], m->vertices[corners[1]], m->vertices[corners[2]]}};
}

static inline vector triangle_normal(triangle t) {
    return vector_normal(t.at[0], t.at[1], t.at[2]);
}

/* An axis along which the triangle does not look like a segment, or -1 if it has no area. */
int triangle_axis(triangle t);

bool triangle_contains(triangle t, const double p[3]);

/* What the triangle adds to the winding number around p, which is not on it: 1 if a ray from p along x leaves
 * through its front, -1 if it enters, else 0. */
int ray_crossing(triangle t, const double p[3]);

/* Do two triangles of a mesh have any point in common besides the corners and the edge that they share by
 * index? The answer may be yes for a triangle without area. */
bool triangles_meet(const mesh *m, uint32_t first, uint32_t second);

/* Does the inside of an edge of one pass through the inside of the other? With a positive `reach` the answer
 * is yes only if that holds however each coordinate is moved by so much. */
bool triangles_pierce(triangle a, triangle b, double reach);

#endif
