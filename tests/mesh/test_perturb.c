#include "support/mesh_files.h"
#include "support/test.h"

static const bounds unit = {{0, 0, 0}, {1, 1, 1}};

static mesh perturbed(const mesh *given, double size, uint64_t seed, uint64_t stream) {
    mesh m;
    problem why;
    mesh_copy(&m, given);
    assert_done(mesh_prepare(&m, &(mesh_options){.perturbation = size, .seed = seed, .stream = stream}, &why),
                &why);
    return m;
}

/* The triangles stay, no coordinate moves too far, no two are equal, and no shell meets itself. Releases it.
 */
static void assert_perturbs_well(mesh given, double size, uint64_t seed) {
    mesh m = perturbed(&given, size, seed, 0);
    assert_int_equal(m.vertex_count, given.vertex_count);
    assert_int_equal(m.triangle_count, given.triangle_count);
    assert_memory_equal(m.triangles, given.triangles, m.triangle_count * sizeof *m.triangles);
    bounds box = mesh_bounds(&given);
    for (uint32_t v = 0; v < m.vertex_count; v++)
        for (int k = 0; k < 3; k++) {
            assert_true(fabs(given.vertices[v][k] - m.origin[k] - m.vertices[v][k]) <=
                        size * bounds_diagonal(&box));
            for (uint32_t w = 0; w < v; w++)
                assert_true(m.vertices[v][k] != m.vertices[w][k]);
        }
    assert_sound(&m);
    assert_true(mesh_volume(&m) > 0);
    mesh_clear(&m);
    mesh_clear(&given);
}

static void degenerate_models_become_generic(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 3; seed++) {
        assert_perturbs_well(shape_box(unit), DEFAULT_PERTURBATION, seed);
        assert_perturbs_well(shape_tessellated_box(unit, 8), DEFAULT_PERTURBATION, seed);
        assert_perturbs_well(shape_prism(24, 1, 1), DEFAULT_PERTURBATION, seed);
        assert_perturbs_well(shape_cone(100, 1, 1), DEFAULT_PERTURBATION, seed);
        assert_perturbs_well(shape_hollow_box(unit, 0.1), DEFAULT_PERTURBATION, seed);
        assert_perturbs_well(shape_scaled(shape_box(unit), 1e-9), DEFAULT_PERTURBATION, seed);
        assert_perturbs_well(shape_scaled(shape_box(unit), 1e15), DEFAULT_PERTURBATION, seed);
        assert_perturbs_well(shape_tessellated_box(unit, 4), MAX_PERTURBATION, seed);
    }
}

static void what_is_thinner_than_the_perturbation_does_not_fold(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        double width = pow(10, -6 - (double)(seed % 6));
        assert_perturbs_well(shape_slivers(width), DEFAULT_PERTURBATION, seed);
        assert_perturbs_well(shape_box((bounds){{0, 0, 0}, {1, 1, width}}), DEFAULT_PERTURBATION, seed);
        assert_perturbs_well(shape_hollow_box(unit, width), DEFAULT_PERTURBATION, seed);
    }
}

static void a_far_model_gets_an_exact_origin(void **state) {
    (void)state;
    mesh near = shape_moved(shape_box(unit), 1000, 0, 0), far = shape_moved(shape_box(unit), 1e12, -5e6, 0);
    mesh m = perturbed(&near, DEFAULT_PERTURBATION, 0, 0);
    assert_true(m.origin[0] == 0);
    mesh_clear(&m);
    m = perturbed(&far, DEFAULT_PERTURBATION, 0, 0);
    assert_true(m.origin[0] == 1e12 + 0.5 && m.origin[1] == -5e6 + 0.5 && m.origin[2] == 0);
    mesh_clear(&m);
    m = perturbed(&far, 0, 0, 0);
    assert_same_mesh(&m, &far);
    mesh_clear(&m);
    assert_perturbs_well(near, DEFAULT_PERTURBATION, 0);
    assert_perturbs_well(far, DEFAULT_PERTURBATION, 0);
}

/* A stored result names its seed, so these numbers must not change with the machine or the compiler. */
static void the_seed_and_the_stream_fix_the_result(void **state) {
    (void)state;
    mesh box = shape_box(unit),
         m[3] = {perturbed(&box, DEFAULT_PERTURBATION, 0, 0), perturbed(&box, DEFAULT_PERTURBATION, 0, 1),
                 perturbed(&box, DEFAULT_PERTURBATION, 1, 0)};
    assert_true(m[0].vertices[7][2] == 0x1.000000035b596p+0);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 24; j++)
            assert_true(m[i].vertices[j / 3][j % 3] != m[(i + 1) % 3].vertices[j / 3][j % 3]);
    for (int i = 0; i < 3; i++)
        mesh_clear(&m[i]);
    mesh_clear(&box);
}

static void random_scenes_are_sound(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 200; seed++) {
        scene_kind kind = seed % 2 ? SCENE_GENERAL : SCENE_ALIGNED;
        mesh given[2], ready[2];
        shape_scene_as_modelled(given, kind, seed);
        shape_scene(ready, kind, seed);
        for (int i = 0; i < 2; i++) {
            assert_sound(&ready[i]);
            assert_same_region(&given[i], &ready[i], seed);
            mesh_clear(&given[i]);
            mesh_clear(&ready[i]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(degenerate_models_become_generic),
        cmocka_unit_test(what_is_thinner_than_the_perturbation_does_not_fold),
        cmocka_unit_test(a_far_model_gets_an_exact_origin),
        cmocka_unit_test(the_seed_and_the_stream_fix_the_result),
        cmocka_unit_test(random_scenes_are_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
