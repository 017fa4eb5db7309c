/* Seeded random scenes, compared with the plain computation.
 * `sweep_scenes GENERAL ALIGNED [MIXED [SEED]]` tries that many of each kind, from that seed on. */
#include <inttypes.h>
#include <stdio.h>

#include "support/shapes.h"
#include "support/swept.h"
#include "support/test.h"

enum { SCENE_MIXED = SCENE_ALIGNED + 1 };

static uint64_t scene_count[3] = {[SCENE_GENERAL] = 10, [SCENE_ALIGNED] = 1, [SCENE_MIXED] = 4}, first_seed;

static mesh any_shape(rng *random) {
    switch (rng_below(random, 6)) {
    case 0:
        return shape_random_voxels(random, (uint32_t[]){2, 2, 1 + rng_below(random, 2)}, 0.6);
    case 1:
        return shape_cone(3 + rng_below(random, 6), 1, 1);
    case 2:
        return shape_prism(3 + rng_below(random, 4), 1, 1);
    case 3:
        return shape_joined(shape_star(random, 6, 1), shape_star(random, 6, 1));
    case 4:
        return shape_slivers(1e-5);
    default:
        return shape_star(random, 10 + rng_below(random, 12), 1.5);
    }
}

/* Any two shapes, tilted or not, of unlike sizes, and with the robot perhaps far from its axis. */
static void mixed_scene(mesh out[2], uint64_t seed) {
    rng random = rng_stream(seed, 0);
    for (uint64_t b = 0; b < 2; b++) {
        mesh m = any_shape(&random);
        m = rng_below(&random, 2) ? shape_tumbled(m, &random) : m;
        out[b] =
            shape_moved(shape_scaled(m, 1 + rng_below(&random, 3)), 8 * (rng_below(&random, 3) == 0), 0, 0);
        shape_perturb(&out[b], seed, b);
    }
}

/* Mixed scenes are large, and few angles are compared. Their boundary still has to close at all others. */
static bool sweep_and_compare(swept *out, const mesh solids[2], bool in_every_gap, problem *why) {
    return swept_run(out, solids, swept_defaults(), why) &&
           (in_every_gap ? swept_audit(out, why) : swept_audit_at(out, (double[]){-1, 0.375}, 2, why));
}

static void try_scenes(int kind) {
    static const sweep_count shown[] = {COUNT_FACETS,     COUNT_EVENTS,    COUNT_CHANGE_I,  COUNT_CHANGE_II,
                                        COUNT_CHANGE_III, COUNT_CHANGE_IV, COUNT_IDENTITIES};
    uint64_t totals[COUNT_OF(shown)] = {0}, failures = 0;
    for (uint64_t seed = first_seed; seed < first_seed + scene_count[kind]; seed++) {
        mesh solids[2];
        swept s;
        problem why = {0};
        if (kind == SCENE_MIXED)
            mixed_scene(solids, seed);
        else
            shape_scene(solids, (scene_kind)kind, seed);
        bool right = sweep_and_compare(&s, solids, kind != SCENE_MIXED, &why);
        failures += !right;
        printf("seed %" PRIu64 ", %zu facets: %s\n", seed, s.batch.facets.count,
               right ? "right" : why.message);
        fflush(stdout);
        for (size_t i = 0; i < COUNT_OF(shown); i++)
            totals[i] += s.stats.count[shown[i]];
        swept_clear(&s);
        for (int b = 0; b < 2; b++)
            mesh_clear(&solids[b]);
    }
    for (size_t i = 0; i < COUNT_OF(shown) && scene_count[kind]; i++) {
        printf("%s: %" PRIu64 "\n", sweep_count_label[shown[i]], totals[i]);
        assert_true(totals[i] > 0);
    }
    assert_int_equal(failures, 0);
}

static void general_scenes_are_right_in_every_gap(void **state) {
    (void)state;
    try_scenes(SCENE_GENERAL);
}

static void aligned_scenes_are_right_in_every_gap(void **state) {
    (void)state;
    try_scenes(SCENE_ALIGNED);
}

static void mixed_scenes_are_right(void **state) {
    (void)state;
    try_scenes(SCENE_MIXED);
}

int main(int argc, char **argv) {
    if (argc > 1)
        memset(scene_count, 0, sizeof scene_count);
    for (int i = 1; i < argc; i++)
        *(i <= 3 ? &scene_count[i - 1] : &first_seed) = strtoull(argv[i], NULL, 10);
    const struct CMUnitTest tests[] = {cmocka_unit_test(general_scenes_are_right_in_every_gap),
                                       cmocka_unit_test(aligned_scenes_are_right_in_every_gap),
                                       cmocka_unit_test(mixed_scenes_are_right)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
