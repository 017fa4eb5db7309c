/* Models full of coincidences. Perturbed, they sweep correctly; unperturbed, they are refused.
 * `sweep_degenerate N [PATTERN]` compares N seeds of each in every gap, instead of one seed at a few angles.
 */
#include <inttypes.h>
#include <stdio.h>

#include "mesh/load.h"
#include "support/shapes.h"
#include "support/swept.h"
#include "support/test.h"

static uint64_t exhaustive_seeds;

static mesh crate(void) {
    return shape_block(2, 1, 0.5);
}

static mesh star(uint64_t seed, uint32_t vertex_count, double radius) {
    rng random = rng_stream(seed, 0);
    return shape_star(&random, vertex_count, radius);
}

/* Of these, all but the last lie amid the events that crowd at the right angles. */
static bool audit_some_angles(const swept *s, problem *why) {
    static const double angles[] = {0, 1, -1, 1e-10, 1e10, 0.375};
    return swept_audit_at(s, angles, COUNT_OF(angles), why);
}

static bool sweep_prepared(swept *out, const mesh models[2], job_options job, double perturbation,
                           uint64_t seed, problem *why) {
    mesh solids[2];
    for (uint64_t b = 0; b < 2; b++) {
        mesh_copy(&solids[b], &models[b]);
        mesh_options options = {.perturbation = perturbation, .seed = seed, .stream = b};
        assert_done(mesh_prepare(&solids[b], &options, why), why);
    }
    bool done = swept_run(out, solids, job, why);
    for (int b = 0; b < 2; b++)
        mesh_clear(&solids[b]);
    return done;
}

/* A coincidence that no predicate meets does no harm, but then the result must be right. Returns whether the
 * models were refused. */
static bool refused_or_right(const mesh models[2]) {
    swept s;
    problem why = {0};
    bool done = sweep_prepared(&s, models, swept_defaults(), 0, 0, &why);
    if (done)
        assert_done(swept_audit(&s, &why), &why);
    else if (why.status != STATUS_BAD_INPUT || !strstr(why.message, "not generic"))
        fail_msg("status %d: %s", why.status, why.message);
    swept_clear(&s);
    return !done;
}

static void check(mesh obstacle, mesh robot, size_t component_count) {
    mesh models[2] = {obstacle, robot};
    for (uint64_t seed = 0; seed == 0 || seed < exhaustive_seeds; seed++) {
        swept s;
        problem why = {0};
        if (!sweep_prepared(&s, models, swept_defaults(), DEFAULT_PERTURBATION, seed, &why) ||
            !(exhaustive_seeds ? swept_audit : audit_some_angles)(&s, &why))
            fail_msg("seed %" PRIu64 ": %s", seed, why.message);
        assert_int_equal(s.components.components.count, component_count);
        swept_clear(&s);
    }
    assert_true(refused_or_right(models));
    for (int b = 0; b < 2; b++)
        mesh_clear(&models[b]);
}

static void boxes_among_boxes(void **state) {
    (void)state;
    check(shape_joined(shape_block(1, 1, 1), shape_moved(shape_block(1, 1, 1), 2, 0, 0)), crate(), 1);
}

static void the_same_box_as_both(void **state) {
    (void)state;
    check(crate(), crate(), 1);
}

static void the_same_general_mesh_as_both(void **state) {
    (void)state;
    check(star(1, 7, 1), star(1, 7, 1), 1);
}

static void horizontal_and_vertical_faces(void **state) {
    (void)state;
    check(shape_voxels((uint32_t[]){2, 1, 2}, "###."), shape_prism(3, 0.5, 1), 1);
}

static void finely_tessellated_faces(void **state) {
    (void)state;
    check(shape_tessellated_box((bounds){{0, 0, 0}, {3, 3, 3}}, exhaustive_seeds ? 4 : 3),
          shape_cone(3, 0.5, 1), 1);
}

static void prisms_with_rotational_symmetry(void **state) {
    (void)state;
    check(shape_prism(6, 2, 1), shape_prism(6, 1, 1), 1);
}

static void parts_that_touch(void **state) {
    (void)state;
    check(shape_joined(shape_block(1, 1, 1), shape_moved(shape_block(1, 1, 1), 1, 0, 0)),
          shape_block(0.5, 0.5, 0.5), 1);
}

static void parts_that_overlap(void **state) {
    (void)state;
    check(shape_block(1, 1, 1), shape_joined(shape_block(2, 0.5, 0.5), shape_block(0.5, 2, 0.5)), 1);
}

static void a_cavity(void **state) {
    (void)state;
    check(shape_hollow_box((bounds){{-2, -2, -2}, {2, 2, 2}}, 0.5), crate(), 2);
}

static void sliver_triangles(void **state) {
    (void)state;
    check(shape_slivers(1e-7), shape_cone(3, 0.5, 1), 1);
}

static void vertices_of_degree_100(void **state) {
    (void)state;
    check(shape_cone(100, 3, 2), star(2, 4, 0.1), 1);
}

static void millimetres(void **state) {
    (void)state;
    check(shape_block(4000, 200, 2500), shape_block(600, 400, 300), 1);
}

static void far_from_the_origin(void **state) {
    (void)state;
    check(shape_moved(shape_hollow_box((bounds){{-2, -2, -2}, {2, 2, 2}}, 0.5), 4e11, -5e12, 100), crate(),
          2);
}

/* Small whole coordinates: most vertices are generic among their neighbours, and coincidences turn up
 * anywhere in the sweep. */
static mesh lattice_star(rng *random, uint32_t vertex_count, double radius) {
    for (;;) {
        mesh m = shape_star(random, vertex_count, radius);
        for (uint32_t v = 0; v < m.vertex_count; v++)
            for (int k = 0; k < 3; k++)
                m.vertices[v][k] = round(m.vertices[v][k]);
        if (mesh_prepare(&m, &(mesh_options){0}, &(problem){0}))
            return m;
        mesh_clear(&m);
    }
}

static void hidden_coincidences_are_refused_or_harmless(void **state) {
    (void)state;
    uint64_t count = exhaustive_seeds ? 100 * exhaustive_seeds : 24, refused = 0;
    for (uint64_t seed = 0; seed < count; seed++) {
        rng random = rng_stream(seed, 1);
        double radius = 4 << rng_below(&random, 5);
        mesh models[2] = {lattice_star(&random, 4 + rng_below(&random, 3), radius),
                          lattice_star(&random, 4, radius)};
        mesh twin;
        mesh_copy(&twin, &models[OBSTACLE]);
        /* A twin of a shell has all its planes parallel to the first's. */
        if (seed % 4 == 0)
            shape_add(&models[seed / 4 % 2], shape_moved(twin, 1, 2, (double)(seed / 8 % 2)));
        else
            mesh_clear(&twin);
        if (exhaustive_seeds)
            printf("seed %" PRIu64 "\n", seed);
        refused += refused_or_right(models);
        for (int b = 0; b < 2; b++)
            mesh_clear(&models[b]);
    }
    printf("%" PRIu64 " of %" PRIu64 " refused\n", refused, count);
    assert_true(refused > 0 && refused < count);
}

int main(int argc, char **argv) {
    if (argc > 1)
        exhaustive_seeds = strtoull(argv[1], NULL, 10);
    if (argc > 2)
        cmocka_set_test_filter(argv[2]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxes_among_boxes),
        cmocka_unit_test(the_same_box_as_both),
        cmocka_unit_test(the_same_general_mesh_as_both),
        cmocka_unit_test(horizontal_and_vertical_faces),
        cmocka_unit_test(finely_tessellated_faces),
        cmocka_unit_test(prisms_with_rotational_symmetry),
        cmocka_unit_test(parts_that_touch),
        cmocka_unit_test(parts_that_overlap),
        cmocka_unit_test(a_cavity),
        cmocka_unit_test(sliver_triangles),
        cmocka_unit_test(vertices_of_degree_100),
        cmocka_unit_test(millimetres),
        cmocka_unit_test(far_from_the_origin),
        cmocka_unit_test(hidden_coincidences_are_refused_or_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
