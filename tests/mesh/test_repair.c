/* A mesh that needs repair gives the solid of the clean one, and a note. */
#include <string.h>

#include "mesh/triangle.h"
#include "support/mesh_files.h"
#include "support/test.h"

static const bounds unit = {{0, 0, 0}, {1, 1, 1}}, room = {{0, 0, 0}, {4, 4, 4}};

static mesh copy_of(const mesh *m) {
    mesh copy;
    mesh_copy(&copy, m);
    return copy;
}

static mesh joined(mesh a, mesh b) {
    shape_add(&a, b);
    return a;
}

static void reverse(mesh *m, uint32_t t) {
    shape_inside_out((mesh){.triangle_count = 1, .triangles = &m->triangles[t]});
}

/* The very same perturbed mesh as the clean one gives. Releases both. */
static void assert_repaired(mesh damaged, mesh clean, const char *note) {
    loaded result = load_solid(obj_file(&damaged), "a.obj");
    shape_perturb(&clean, 0, 0);
    assert_same_mesh(&result.solid, &clean);
    assert_contains(result.notes, note);
    mesh_clear(&result.solid);
    mesh_clear(&damaged);
    mesh_clear(&clean);
}

/* A sound solid that fills the same region, perhaps with other triangles. Releases it. */
static void assert_fills(loaded result, const mesh *clean, const char *note, uint64_t seed) {
    assert_done(result.done, &result.why);
    assert_sound(&result.solid);
    assert_same_region(clean, &result.solid, seed);
    assert_contains(result.notes, note);
    mesh_clear(&result.solid);
}

static void assert_volume(loaded result, double volume, uint32_t triangle_count, const char *note) {
    assert_done(result.done, &result.why);
    assert_sound(&result.solid);
    assert_true(fabs(mesh_volume(&result.solid) - volume) < 1e-6 * volume);
    assert_int_equal(result.solid.triangle_count, triangle_count);
    assert_contains(result.notes, note);
    mesh_clear(&result.solid);
}

/* A prism of height 1, whose ends are single polygons that start at corner `start`. */
static contents extruded(const double (*outline)[2], int count, int start, int copies) {
    contents file = {0};
    for (int i = 0; i < 2 * count; i++)
        put_text(&file, "v %.17g %.17g %d\n", outline[(i + start) % count][0],
                 outline[(i + start) % count][1], i / count);
    for (int copy = 0; copy < copies; copy++) {
        for (int i = 0; i < 2 * count; i++)
            put_text(&file, "%s %d", i % count ? "" : "\nf",
                     (i < count) == copy ? i + 1 : (i < count ? count - i : 3 * count - i));
        for (int i = 1; i <= count; i++) {
            int j = i % count + 1, a = copy ? j : i, b = copy ? i : j;
            put_text(&file, "\nf %d %d %d %d", a, b, count + b, count + a);
        }
    }
    return file;
}

static void polygons_are_clipped_not_fanned(void **state) {
    (void)state;
    static const double comb[][2] = {{0, 0}, {2, 0}, {5, 0}, {5, 3}, {4, 3}, {4, 1}, {3, 1},
                                     {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}};
    static const double dart[][2] = {{0, 0}, {2, 1}, {4, 0}, {2, 3}};
    for (int start = 0; start < 13; start++) {
        assert_volume(load_solid(extruded(comb, 13, start, 1), "a.obj"), 11, 48,
                      "cut polygons into triangles: 15");
        assert_volume(load_solid(extruded(comb, 13, start, 2), "a.obj"), 11, 48, "double-sided");
        assert_volume(load_solid(extruded(dart, 4, start, 1), "a.obj"), 4, 12, "polygons");
    }
}

static void a_polygon_may_have_a_bridge_to_a_hole(void **state) {
    (void)state;
    static const double ring[][2] = {{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0},
                                     {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}};
    mesh clean = shape_voxels((uint32_t[3]){3, 3, 1}, "####.####");
    for (int start = 0; start < 10; start++)
        assert_fills(load_solid(extruded(ring, 10, start, 1), "a.obj"), &clean, "polygons", 0);
    mesh_clear(&clean);
}

typedef enum { AS_GIVEN, SIDES_IN_TURN, SIDES_IN_BLOCKS, SHUFFLED, LAYOUT_COUNT } layout;

static mesh laid_out(const mesh *m, layout how, rng *r) {
    mesh out = copy_of(m);
    uint32_t count = m->triangle_count;
    if (how == SIDES_IN_TURN || how == SIDES_IN_BLOCKS)
        out = joined(out, shape_inside_out(copy_of(m)));
    for (uint32_t t = 0; t < 2 * count && how == SIDES_IN_TURN; t++) {
        memcpy(out.triangles[t], m->triangles[t / 2], sizeof *m->triangles);
        if (t % 2)
            reverse(&out, t);
    }
    for (uint32_t t = 0; t < count && how == SHUFFLED; t++) {
        uint32_t other = rng_below(r, t + 1);
        memmove(out.triangles[t], out.triangles[other], sizeof *m->triangles);
        memcpy(out.triangles[other], m->triangles[t], sizeof *m->triangles);
    }
    return out;
}

static void double_sided_triangles_are_halved(void **state) {
    (void)state;
    mesh hollow = shape_hollow_box(room, 1), inverted = shape_inside_out(copy_of(&hollow));
    for (layout how = SIDES_IN_TURN; how <= SIDES_IN_BLOCKS; how++) {
        assert_repaired(laid_out(&hollow, how, NULL), copy_of(&hollow), "doubled triangles: 24");
        assert_repaired(laid_out(&inverted, how, NULL), copy_of(&hollow), "doubled triangles: 24");
    }
    mesh_clear(&hollow);
    mesh_clear(&inverted);
}

static void duplicate_triangles_are_dropped(void **state) {
    (void)state;
    for (int copies = 1; copies <= 3; copies++) {
        mesh m = shape_box(unit);
        for (int i = 0; i < copies; i++) {
            mesh some = shape_box(unit);
            some.triangle_count = 5;
            m = joined(m, i == 1 ? shape_inside_out(some) : some);
        }
        assert_repaired(m, shape_box(unit), "dropped duplicate triangles");
    }
}

static void shells_are_reoriented_and_cavities_stay(void **state) {
    (void)state;
    assert_repaired(shape_inside_out(shape_box(unit)), shape_box(unit), "inside out: 1");
    assert_repaired(shape_inside_out(shape_hollow_box(room, 1)), shape_hollow_box(room, 1), "inside out: 2");
    mesh m = shape_hollow_box(room, 1);
    for (uint32_t t = 0; t < 12; t++)
        reverse(&m, t);
    assert_repaired(m, shape_hollow_box(room, 1), "inside out: 1");
    for (uint32_t step = 2; step < 8; step++) {
        m = shape_hollow_box(room, 1);
        for (uint32_t t = 0; t < 24; t += step)
            reverse(&m, t);
        assert_repaired(m, shape_hollow_box(room, 1), "wound against their shell");
    }
}

static void only_a_shell_within_solid_is_a_cavity(void **state) {
    (void)state;
    static const bounds parts[] = {
        {{1.5, 1.5, 1.5}, {2, 2, 2}}, /* in the cavity */
        {{1, 1, 1}, {2, 2, 2}},       /* in its corner */
        {{2, 2, 0.5}, {2.5, 2.5, 2}}, /* sunk into its floor */
        {{3.5, 2, 2}, {5, 3, 3}},     /* through the outer wall */
        {{4, 0, 0}, {5, 4, 4}},       /* against it */
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        assert_repaired(joined(shape_hollow_box(room, 1), shape_inside_out(shape_box(parts[i]))),
                        joined(shape_hollow_box(room, 1), shape_box(parts[i])), "inside out: 1");
    mesh nested = joined(shape_hollow_box(room, 0.5), shape_hollow_box((bounds){{1, 1, 1}, {3, 3, 3}}, 0.5));
    assert_repaired(shape_inside_out(copy_of(&nested)), nested, "cavities: 2");
    mesh crossing = joined(shape_hollow_box(room, 1), shape_moved(shape_hollow_box(room, 1), 0.2, 0.2, 0.2));
    assert_volume(load_solid(obj_file(&crossing), "a.obj"), 112, 48, "cavities: 2");
    mesh_clear(&crossing);
    mesh buried = joined(shape_box(room), shape_moved(shape_box(unit), 1, 1, 1));
    assert_volume(load_solid(obj_file(&buried), "a.obj"), 65, 24, "kept inner shells as solid");
    mesh_clear(&buried);
}

#define TETRAHEDRON "v 0 0 0\nv 4 0 0\nv 0 3 0\nv 0 0 2\n"

static void zero_areas_junctions_and_unused_vertices_are_accepted(void **state) {
    (void)state;
    assert_volume(
        load_solid(text_file(TETRAHEDRON
                             "v 8 0 0\nv 9 9 9\nf 1 3 2\nf 1 1 2\nf 1 2 4\nf 1 2 5\nf 1 4 3\nf 2 3 4 4\n"),
                   "a.obj"),
        4, 4, "dropped triangles of zero area: 2\ndropped unused vertices: 2\n");
    const char *split = TETRAHEDRON
        "v 1 0 0\nv 3 0 0\nv 0 1 0\nf 1 3 2\nf 1 5 4\nf 5 6 4\nf 6 2 4\nf 1 4 7\nf 7 4 3\nf 2 3 4\n";
    assert_volume(load_solid(text_file(split), "a.obj"), 4, 10, "T-junctions: 3");
    contents capped = text_file(split);
    put_text(&capped, "f 1 2 6\nf 1 6 5\nf 1 7 3\n");
    assert_volume(load_solid(capped, "a.obj"), 4, 10, "zero area: 3");
}

static void assert_fills_however_written(const mesh *m, layout last, uint64_t seed) {
    rng r = rng_stream(seed, 1);
    for (layout how = AS_GIVEN; how <= last; how++) {
        mesh written = laid_out(m, how, &r);
        mesh_options options = {.perturbation = DEFAULT_PERTURBATION, .seed = seed};
        assert_fills(load_with(binary_stl_file(&written, ""), "a.stl", options), m, "", seed);
        assert_fills(load_with(obj_file(&written), "a.obj", options), m, "", seed);
        mesh_clear(&written);
    }
}

static void parts_that_touch_or_overlap_are_their_union(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 25; seed++) {
        rng r = rng_stream(seed, 0);
        mesh m = {0};
        for (int i = 0; i < 6; i++) {
            bounds box;
            for (int k = 0; k < 3; k++) {
                box.low[k] = rng_below(&r, 3);
                box.high[k] = box.low[k] + 1 + rng_below(&r, 2);
            }
            shape_add(&m, shape_box(box));
        }
        assert_fills_however_written(&m, SIDES_IN_BLOCKS, seed);
        mesh_clear(&m);
    }
}

static void parts_are_told_apart_after_welding(void **state) {
    (void)state;
    mesh ell = joined(shape_box((bounds){{0, 0, 0}, {2, 1, 1}}), shape_box((bounds){{0, 0, 0}, {1, 2, 1}}));
    mesh welded = copy_of(&ell);
    for (uint32_t i = 36; i < 72; i++)
        for (uint32_t v = 0; v < 8; v++)
            if (vector_length(vector_between(ell.vertices[v], ell.vertices[ell.triangles[i / 3][i % 3]])) ==
                0)
                welded.triangles[i / 3][i % 3] = v;
    assert_repaired(welded, ell, "separated parts at edges that they share: 1");
}

static void shells_that_touch_themselves_are_parted(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 20; seed++) {
        rng r = rng_stream(seed, 0);
        mesh m = shape_random_voxels(&r, (uint32_t[3]){3, 3, 3}, 0.3 + 0.03 * (double)seed);
        assert_fills_however_written(&m, SHUFFLED, seed);
        mesh_clear(&m);
    }
    /* A cavity that reaches its outer wall leaves a wall without thickness. */
    mesh m = joined(shape_box(room), shape_inside_out(shape_box((bounds){{0, 1, 1}, {2, 2, 2}})));
    assert_volume(load_solid(obj_file(&m), "a.obj"), 62, 24, "touches itself");
    loaded exact = load_with(obj_file(&m), "a.obj", (mesh_options){0});
    assert_contains(exact.why.message, "not generic");
    mesh_clear(&m);
}

static void slivers_folded_by_rounding_are_removed(void **state) {
    (void)state;
    int repaired = 0;
    for (uint64_t seed = 0; seed < 40; seed++) {
        rng r = rng_stream(seed, 0);
        mesh m = shape_tumbled(shape_slivers(1e-8), &r);
        loaded result = load_solid(binary_stl_file(&m, ""), "a.stl");
        repaired += strstr(result.notes, "removed slivers") != NULL;
        assert_fills(result, &m, "", seed);
        mesh_clear(&m);
    }
    assert_true(repaired > 0);
}

static loaded thickened(contents file, double thickness) {
    return load_with(file, "a.obj",
                     (mesh_options){.thickness = thickness, .perturbation = DEFAULT_PERTURBATION});
}

static void sheets_are_thickened(void **state) {
    (void)state;
    const char *square = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3\nf 1 4 3\n";
    mesh slab = shape_box((bounds){{0, 0, -0.25}, {2, 2, 0.25}});
    assert_fills(thickened(text_file(square), 0.5), &slab, "thickened triangles that bound no solid: 2", 0);
    mesh_clear(&slab);
    assert_volume(load_with(text_file(square), "a.obj", (mesh_options){.thickness = 0.5, .scale = 10}), 200,
                  12, "");
    /* A fin becomes a slab, and the solid that it hangs on stays one. */
    assert_volume(
        thickened(text_file(TETRAHEDRON "v 0 -1 0\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\nf 1 2 5\n"), 0.1), 4.2,
        12, "solid: 1");
    mesh m = shape_box(unit);
    assert_volume(thickened(obj_file(&m), 0.1), 1, 12, "");
    m.triangle_count -= 2;
    assert_volume(thickened(obj_file(&m), 0.1), 0.5, 60, "solid: 10");
    mesh_clear(&m);
}

static void any_triangles_can_be_thickened(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 200; seed++) {
        rng r = rng_stream(seed, 0);
        contents file = {0};
        for (int v = 0; v < 7; v++)
            put_text(&file, "v %d %u %u\n", v % 3, rng_below(&r, 3), rng_below(&r, 2 + seed % 2));
        for (int t = 0; t < 14; t++)
            put_text(&file, "f %u %u %u\n", 1 + rng_below(&r, 7), 1 + rng_below(&r, 7), 1 + rng_below(&r, 7));
        loaded result = thickened(file, 0.01);
        assert_done(result.done, &result.why);
        assert_sound(&result.solid);
        mesh_clear(&result.solid);
    }
}

static void pivot_up_and_scale_apply_in_that_order(void **state) {
    (void)state;
    static const struct {
        mesh_options options;
        bounds expected;
    } cases[] = {
        {{.up = UP_Y}, {{1, -6, 2}, {2, -3, 4}}},
        {{.up = UP_X}, {{-6, 2, 1}, {-3, 4, 2}}},
        {{.up = UP_Y, .scale = 2, .pivot = {1, 2, 3}}, {{0, -6, 0}, {2, 0, 4}}},
        {{.pivot_kind = PIVOT_CENTER}, {{-0.5, -1, -1.5}, {0.5, 1, 1.5}}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        mesh m = shape_box((bounds){{1, 2, 3}, {2, 4, 6}});
        problem why;
        assert_done(mesh_prepare(&m, &cases[i].options, &why), &why);
        bounds box = mesh_bounds(&m);
        assert_memory_equal(&box, &cases[i].expected, sizeof box);
        assert_true(mesh_volume(&m) > 0);
        mesh_clear(&m);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(polygons_are_clipped_not_fanned),
        cmocka_unit_test(a_polygon_may_have_a_bridge_to_a_hole),
        cmocka_unit_test(double_sided_triangles_are_halved),
        cmocka_unit_test(duplicate_triangles_are_dropped),
        cmocka_unit_test(shells_are_reoriented_and_cavities_stay),
        cmocka_unit_test(only_a_shell_within_solid_is_a_cavity),
        cmocka_unit_test(zero_areas_junctions_and_unused_vertices_are_accepted),
        cmocka_unit_test(parts_that_touch_or_overlap_are_their_union),
        cmocka_unit_test(parts_are_told_apart_after_welding),
        cmocka_unit_test(shells_that_touch_themselves_are_parted),
        cmocka_unit_test(slivers_folded_by_rounding_are_removed),
        cmocka_unit_test(sheets_are_thickened),
        cmocka_unit_test(any_triangles_can_be_thickened),
        cmocka_unit_test(pivot_up_and_scale_apply_in_that_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
