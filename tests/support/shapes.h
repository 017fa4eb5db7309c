/* Solids for tests. Each comes as modelled, with its degeneracies; shape_perturb makes it fit to sweep.
 * Release them with mesh_clear. */
#ifndef TESTS_SUPPORT_SHAPES_H
#define TESTS_SUPPORT_SHAPES_H

#include "base/random.h"
#include "mesh/mesh.h"

mesh shape_box(bounds box);

/* A box of that size around the origin. */
mesh shape_block(double x, double y, double z);

/* With each face cut into `cuts` by `cuts` squares. */
mesh shape_tessellated_box(bounds box, uint32_t cuts);

/* The box with a cavity, inside walls of the given thickness. */
mesh shape_hollow_box(bounds box, double wall);

/* Upright on a regular polygon around the origin. */
mesh shape_prism(uint32_t sides, double radius, double height);

/* Likewise; the apex and the center of the base have degree `sides`. */
mesh shape_cone(uint32_t sides, double radius, double height);

/* The unit cube with slivers and needles of about the given width along the edges of its top. */
mesh shape_slivers(double width);

/* In general position, star-shaped about the origin and seldom convex, with at least 4 vertices. They lie
 * between 0.4 and 1 times the radius from the origin. */
mesh shape_star(rng *random, uint32_t vertex_count, double radius);

/* The surface of the unit cubes at (x, y, z) for which filled[x + size[0] * (y + size[1] * z)] is '#'. Where
 * cubes meet only at an edge or a corner it is not a solid until shape_perturb has parted them. */
mesh shape_voxels(const uint32_t size[3], const char *filled);

/* Each cube is filled with the given probability, and at least one is. */
mesh shape_random_voxels(rng *random, const uint32_t size[3], double density);

/* Moves the shells of `part` into `whole`, which may be {0}. */
void shape_add(mesh *whole, mesh part);

/* These change the mesh and return it. */
mesh shape_joined(mesh m, mesh part);
mesh shape_moved(mesh m, double x, double y, double z);
mesh shape_scaled(mesh m, double factor);
mesh shape_inside_out(mesh m);
mesh shape_tumbled(mesh m, rng *random); /* turned at random about the origin */

/* Repairs the mesh and gives it the default perturbation. Use the body as the stream. */
void shape_perturb(mesh *m, uint64_t seed, uint64_t stream);

typedef enum { SCENE_GENERAL, SCENE_ALIGNED } scene_kind;

/* A small obstacle and robot, perturbed and ready to sweep. Either may have overlapping shells, and the
 * obstacle a cavity. Aligned scenes lie on a grid, so parts also touch and fit exactly. */
void shape_scene(mesh out[2], scene_kind kind, uint64_t seed);

/* The same before the perturbation. */
void shape_scene_as_modelled(mesh out[2], scene_kind kind, uint64_t seed);

#endif
