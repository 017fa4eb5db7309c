/* Triangles and tetrahedra on a grid of 4 by 4 by 4 points, which touch and overlap in every way, through the
 * repairs and the perturbation. Random text seldom gets that far. */
#include "mesh/load.h"

enum { GRID_POINTS = 64, MOST_SHAPES = 12 };

/* The low six bits of each byte are a point; the next bit of the first byte asks for a single triangle. */
static void add_shape(mesh *m, const uint8_t bytes[4]) {
    static const int faces[4][3] = {{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}};
    for (int f = 0; f < (bytes[0] & GRID_POINTS ? 1 : 4); f++, m->triangle_count++)
        for (int k = 0; k < 3; k++)
            m->triangles[m->triangle_count][k] = bytes[faces[f][k]] % GRID_POINTS;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (size == 0 || size > 1 + 4 * MOST_SHAPES)
        return 0;
    mesh m;
    mesh_init(&m, GRID_POINTS, 4 * MOST_SHAPES);
    for (uint32_t v = 0; v < GRID_POINTS; v++)
        for (int k = 0; k < 3; k++)
            m.vertices[v][k] = (v >> 2 * k & 3) * (bytes[0] & 1 ? 0.1 : 1);
    m.triangle_count = 0;
    for (size_t at = 1; at + 4 <= size; at += 4)
        add_shape(&m, bytes + at);
    mesh_options options = {.thickness = bytes[0] & 2 ? 0.05 : 0,
                            .perturbation = bytes[0] & 4 ? 0 : DEFAULT_PERTURBATION};
    problem why = {0};
    if (mesh_prepare(&m, &options, &why))
        REQUIRE(mesh_check_solid(&m, &why) && mesh_volume(&m) > -1e-9);
    else
        REQUIRE(why.status == STATUS_BAD_INPUT);
    mesh_clear(&m);
    return 0;
}
