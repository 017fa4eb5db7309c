/* Seeded random scenes, compared with the plain computation between every two events.
 * `sweep_scenes GENERAL ALIGNED [SEED]` tries that many of each kind, from that seed on. */
#include <inttypes.h>
#include <stdio.h>

#include "support/shapes.h"
#include "support/swept.h"
#include "support/test.h"

static uint64_t scene_count[2] = {[SCENE_GENERAL] = 4, [SCENE_ALIGNED] = 2}, first_seed;

static void try_scenes(scene_kind kind) {
    static const sweep_count shown[] = {COUNT_FACETS,     COUNT_EVENTS,    COUNT_CHANGE_I,  COUNT_CHANGE_II,
                                        COUNT_CHANGE_III, COUNT_CHANGE_IV, COUNT_IDENTITIES};
    uint64_t totals[COUNT_OF(shown)] = {0}, failures = 0;
    for (uint64_t seed = first_seed; seed < first_seed + scene_count[kind]; seed++) {
        mesh solids[2];
        swept s;
        problem why = {0};
        shape_scene(solids, kind, seed);
        bool right = swept_run(&s, solids, swept_defaults(), &why) && swept_audit(&s, &why);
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

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        *(i < 3 ? &scene_count[i - 1] : &first_seed) = strtoull(argv[i], NULL, 10);
    const struct CMUnitTest tests[] = {cmocka_unit_test(general_scenes_are_right_in_every_gap),
                                       cmocka_unit_test(aligned_scenes_are_right_in_every_gap)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
