#include <fenv.h>
#include <math.h>

#include "apoly/notation.h"
#include "library/public.h"
#include "support/apolys.h"

#ifdef __x86_64__
#include <pmmintrin.h>
#endif

#define SQUARE "(o0o1-r0r1,o0o1o2-r0,o0o1o2-r1,o0o2o3-r0)"
#define ITS_ROOT "(o0o1o2-r0r1)"

static vertex_pool random_vertices(uint64_t seed, int exponent) {
    vertex_pool at;
    rng r = rng_stream(seed, 0);
    random_pool(&at, &r, 52);
    for (int i = 0; i < 2 * POOL * 3; i++)
        at.vertex[i / (3 * POOL)][i / 3 % POOL][i % 3] *= ldexp(1, exponent - 52);
    return at;
}

static apoly_pool *pool_on(const vertex_pool *at) {
    apoly_pool *pool;
    SUCCEEDS(apoly_pool_new(&pool, table, at->vertex[0][0], POOL, at->vertex[1][0], POOL, &error));
    return pool;
}

static apoly_name random_name(rng *r, uint32_t vertices) {
    apoly f = random_apoly(r, &apoly_shapes[rng_below(r, SHAPE_COUNT)], vertices);
    return named(apoly_text(&f).text);
}

static void names_keep_their_order(void **state) {
    (void)state;
    const char *text = "(o2o0o1-r4,o7-r1r0,o0o1-r3r2)";
    apoly_name f = named(" o2o0o1-r4, r1r0-o7 ,o0o1-r3r2");
    assert_int_equal(f.element_count, 3);
    assert_memory_equal(&f.elements[1], (&(apoly_element){1, {7}, 2, {1, 0}}), sizeof(apoly_element));
    char back[APOLY_TEXT_SIZE];
    f.elements[1].obstacle[2] = 99;
    SUCCEEDS(apoly_name_format(back, &f, &error));
    assert_string_equal(back, text);
}

static void factors_are_those_of_the_command(void **state) {
    (void)state;
    apoly_factorization found;
    apoly_name f = named(SQUARE), root = named(ITS_ROOT);
    SUCCEEDS(apoly_table_factor(&found, table, &f, &error));
    assert_true(!found.is_zero && found.count == 1);
    assert_memory_equal(&found.factors[0].name, &root, sizeof root);
    assert_true(found.factors[0].degree == 2 && found.factors[0].multiplicity == 2);

    f = named("o0o1-r0,o1o0-r0");
    SUCCEEDS(apoly_table_factor(&found, table, &f, &error));
    assert_true(found.is_zero && found.count == 0);
    f = named("o0o1-,o2o3-,o4o5-");
    SUCCEEDS(apoly_table_factor(&found, table, &f, &error));
    assert_true(!found.is_zero && found.count == 0);
}

/* The manual's definition of an a-poly's value, in plain doubles. */
typedef struct {
    int count;
    double corner[3], direction[3][3];
} flat;

static void corner_at(double out[3], const vertex_pool *at, uint32_t o, uint32_t r, double t) {
    const double *a = at->vertex[0][o], *b = at->vertex[1][r], c = cos(2 * atan(t)), s = sin(2 * atan(t));
    out[0] = a[0] - (c * b[0] - s * b[1]);
    out[1] = a[1] - (s * b[0] + c * b[1]);
    out[2] = a[2] - b[2];
}

static flat flat_of(const apoly_element *e, const vertex_pool *at, double t) {
    flat out = {0};
    corner_at(out.corner, at, e->obstacle[0], e->robot[0], t);
    for (uint32_t i = 1; i < e->obstacle_count; i++)
        corner_at(out.direction[out.count++], at, e->obstacle[i], e->robot[0], t);
    for (uint32_t i = 1; i < e->robot_count; i++)
        corner_at(out.direction[out.count++], at, e->obstacle[0], e->robot[i], t);
    for (int i = 0; i < 9; i++)
        out.direction[i / 3][i % 3] -= out.corner[i % 3];
    return out;
}

static double volume(const double u[3], const double v[3], const double w[3]) {
    return (u[1] * v[2] - u[2] * v[1]) * w[0] + (u[2] * v[0] - u[0] * v[2]) * w[1] +
           (u[0] * v[1] - u[1] * v[0]) * w[2];
}

static double volume_to(const double u[3], const double v[3], const flat *from, const flat *to) {
    const double *p = from->corner, *q = to->corner;
    return volume(u, v, (double[]){q[0] - p[0], q[1] - p[1], q[2] - p[2]});
}

static double value_of(const apoly_name *f, const vertex_pool *at, double t) {
    flat e[4] = {0};
    for (uint32_t i = 0; i < f->element_count; i++)
        e[i] = flat_of(&f->elements[i], at, t);
    if (f->element_count == 1)
        return volume(e[0].direction[0], e[0].direction[1], e[0].direction[2]);
    if (e[1].count == 1)
        return f->element_count == 3 ? volume(e[0].direction[0], e[1].direction[0], e[2].direction[0])
                                     : volume_to(e[0].direction[0], e[1].direction[0], &e[0], &e[1]);
    double m[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int row = 0; row + 1 < (int)f->element_count; row++)
        for (int column = 0; column + 1 < (int)f->element_count; column++) {
            const flat *plane = &e[row + 1];
            m[row][column] = column < e[0].count
                                 ? volume(plane->direction[0], plane->direction[1], e[0].direction[column])
                                 : volume_to(plane->direction[0], plane->direction[1], plane, &e[0]);
        }
    return volume(m[0], m[1], m[2]);
}

static apoly_sign sign_of(apoly_pool *pool, const apoly_name *f, const apoly_zero *zero) {
    apoly_sign sign;
    SUCCEEDS(apoly_pool_sign(&sign, pool, f, zero, &error));
    return sign;
}

static void signs_follow_the_definition(void **state) {
    (void)state;
    vertex_pool at = random_vertices(1, 0);
    apoly_pool *pool = pool_on(&at);
    rng r = rng_stream(2, 0);
    int compared = 0;
    for (int round = 0; round < 4000; round++) {
        apoly_name f = random_name(&r, 5), g = random_name(&r, 5);
        apoly_zeros zeros;
        SUCCEEDS(apoly_pool_zeros(&zeros, pool, &g, &error));
        for (uint32_t i = 0; i < zeros.count; i++) {
            double t;
            SUCCEEDS(apoly_pool_estimate(&t, pool, zeros.at[i], &error));
            assert_true(fabs(value_of(&g, &at, t)) < 1e-8);
            apoly_sign own = sign_of(pool, &g, zeros.at[i]), other = sign_of(pool, &f, zeros.at[i]);
            assert_true(own.at == 0 && own.after != 0 && own.multiplicity > 0);
            double after = value_of(&g, &at, t + 1e-7 * (1 + t * t)), value = value_of(&f, &at, t);
            assert_true(fabs(after) < 1e-10 || own.after * after > 0);
            if (fabs(value) < 1e-8)
                continue;
            assert_true(other.at * value > 0 && other.after == other.at && other.multiplicity == 0);
            apoly_name exchanged = f;
            exchanged.elements[0] = f.elements[f.element_count - 1];
            exchanged.elements[f.element_count - 1] = f.elements[0];
            assert_int_equal(sign_of(pool, &exchanged, zeros.at[i]).at,
                             f.element_count > 2 ? -other.at : other.at);
            compared++;
        }
    }
    assert_true(compared > 2000);
    apoly_pool_free(pool);
}

static int order_of(apoly_pool *pool, const apoly_zero *a, const apoly_zero *b) {
    int order;
    SUCCEEDS(apoly_pool_compare(&order, pool, a, b, &error));
    return order;
}

static void identities_are_exact(void **state) {
    (void)state;
    apoly_name square = named(SQUARE), root = named(ITS_ROOT), nothing = named("o0o1-r0,o0o1-r0");
    int seen = 0;
    for (uint64_t seed = 0; seed < 10; seed++) {
        vertex_pool at = random_vertices(seed, 0);
        apoly_pool *pool = pool_on(&at);
        apoly_zeros twice, once, none;
        SUCCEEDS(apoly_pool_zeros(&twice, pool, &square, &error));
        SUCCEEDS(apoly_pool_zeros(&once, pool, &root, &error));
        SUCCEEDS(apoly_pool_zeros(&none, pool, &nothing, &error));
        assert_true(twice.count == once.count && none.count == 0);
        for (uint32_t i = 0; i < once.count; i++, seen++) {
            for (uint32_t j = 0; j < once.count; j++)
                assert_int_equal(order_of(pool, once.at[i], twice.at[j]), (i > j) - (i < j));
            assert_int_equal(sign_of(pool, &square, once.at[i]).multiplicity, 2);
            assert_int_equal(sign_of(pool, &root, twice.at[i]).multiplicity, 1);
            apoly_sign sign = sign_of(pool, &nothing, once.at[i]);
            assert_true(sign.at == 0 && sign.after == 0 && sign.multiplicity == 0);
        }
        apoly_pool_free(pool);
    }
    assert_true(seen > 0);
}

/* A hash of the exact answers about many a-polys on few vertices. */
static uint64_t answers(const vertex_pool *at) {
    apoly_pool *pool = pool_on(at);
    rng r = rng_stream(3, 0);
    const apoly_zero *last = NULL;
    uint64_t hash = 0;
    for (int round = 0; round < 200; round++) {
        apoly_name f = random_name(&r, 3);
        apoly_zeros zeros;
        SUCCEEDS(apoly_pool_zeros(&zeros, pool, &f, &error));
        for (uint32_t i = 0; i < zeros.count; last = zeros.at[i++])
            if (last)
                hash = 11 * hash +
                       (uint64_t)(4 + 3 * order_of(pool, last, zeros.at[i]) + sign_of(pool, &f, last).after);
    }
    apoly_pool_free(pool);
    return hash;
}

static void scale_changes_nothing(void **state) {
    (void)state;
    static const int exponents[] = {49, -100, -300, -1022};
    vertex_pool at = random_vertices(4, 0);
    uint64_t expected = answers(&at);
    for (size_t i = 0; i < sizeof exponents / sizeof *exponents; i++) {
        at = random_vertices(4, exponents[i]);
        assert_int_equal(answers(&at), expected);
    }
#ifdef __x86_64__
    /* A host built with -ffast-math would read these last, subnormal, coordinates as zero. */
    unsigned modes = _mm_getcsr();
    _mm_setcsr(modes | _MM_DENORMALS_ZERO_ON | _MM_FLUSH_ZERO_ON);
    uint64_t found = answers(&at);
    _mm_setcsr(modes);
    assert_int_equal(found, expected);
#endif
}

static void the_rounding_mode_is_the_hosts_own(void **state) {
    (void)state;
    vertex_pool at = random_vertices(5, 0);
    rng r = rng_stream(6, 0);
    apoly_pool *pools[2] = {pool_on(&at), pool_on(&at)};
    for (int round = 0; round < 100; round++) {
        apoly_name f = random_name(&r, POOL);
        double t[2] = {0};
        for (int upward = 0; upward < 2; upward++) {
            apoly_zeros zeros;
            fesetround(upward ? FE_UPWARD : FE_TONEAREST);
            bool done = apoly_pool_zeros(&zeros, pools[upward], &f, &error) &&
                        (!zeros.count || apoly_pool_estimate(&t[upward], pools[upward], zeros.at[0], &error));
            int mode = fegetround();
            fesetround(FE_TONEAREST);
            SUCCEEDS(done);
            assert_int_equal(mode, upward ? FE_UPWARD : FE_TONEAREST);
        }
        assert_true(t[0] == t[1]);
    }
    apoly_pool_free(pools[0]);
    apoly_pool_free(pools[1]);
}

static void a_coincidence_ends_the_pool(void **state) {
    (void)state;
    /* Both pairs of edges become parallel at the same angles. */
    const double obstacle[] = {0, 0, 0, 1, 0, 0, 0, 0, 1}, robot[] = {0, 0, 0, 1, 2, 0, 2, 4, 0};
    apoly_name f = named("o0o1o2-r0r1"), g = named("o0o1o2-r0r2");
    apoly_pool *pool;
    apoly_zeros a, b;
    int order;
    SUCCEEDS(apoly_pool_new(&pool, table, obstacle, 3, robot, 3, &error));
    SUCCEEDS(apoly_pool_zeros(&a, pool, &f, &error) && apoly_pool_zeros(&b, pool, &g, &error));
    REFUSES(apoly_pool_compare(&order, pool, a.at[0], b.at[0], &error), "share a zero by coincidence");
    REFUSES(apoly_pool_zeros(&a, pool, &f, &error), "not generic");
    assert_int_equal(a.count, 0);
    apoly_pool_free(pool);
}

/* Small integers are full of coincidences. Each must be an answer that doubles confirm, or a refusal. */
static void small_integers_never_give_a_wrong_answer(void **state) {
    (void)state;
    rng r = rng_stream(7, 0);
    int refused = 0, answered = 0;
    for (int round = 0; round < 3000; round++) {
        vertex_pool at;
        random_pool(&at, &r, round % 2);
        apoly_pool *pool = pool_on(&at);
        apoly_name f = random_name(&r, 4), g = random_name(&r, 4);
        apoly_zeros zeros;
        apoly_sign sign;
        double t;
        bool ok = apoly_pool_zeros(&zeros, pool, &g, &error);
        for (uint32_t i = 0; ok && i < zeros.count; i++) {
            ok = apoly_pool_sign(&sign, pool, &f, zeros.at[i], &error) &&
                 apoly_pool_estimate(&t, pool, zeros.at[i], &error);
            if (!ok)
                break;
            double value = value_of(&f, &at, t);
            assert_true(fabs(value_of(&g, &at, t)) < 1e-6);
            assert_true(sign.at ? sign.at * value > 0 : fabs(value) < 1e-6);
            answered++;
        }
        if (!ok)
            REFUSES(ok, "not generic");
        refused += !ok;
        apoly_pool_free(pool);
    }
    assert_true(refused > 100 && answered > 100);
}

static void malformed_names_are_refused(void **state) {
    (void)state;
    static const struct {
        apoly_name f;
        const char *saying;
    } cases[] = {
        {{0}, "1 to 4 elements, not 0"},
        {{5, {{0}}}, "not 5"},
        {{1, {{0}}}, "not an a-poly"},
        {{1, {{4, {0, 1, 2}, 1, {0}}}}, "4 vertices"},
        {{1, {{3, {0, 1, UINT32_MAX}, 2, {0, 1}}}}, "exceeds"},
        {{1, {{3, {0, 1, 0}, 2, {0, 1}}}}, "repeats the vertex o0"},
        {{1, {{3, {0, 1, 2}, 3, {0, 1, 2}}}}, "not an a-poly"},
    };
    apoly_factorization found;
    char text[APOLY_TEXT_SIZE];
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        REFUSES(apoly_table_factor(&found, table, &cases[i].f, &error), cases[i].saying);
        REFUSES(apoly_name_format(text, &cases[i].f, &error), cases[i].saying);
    }
    apoly_name f;
    REFUSES(apoly_name_parse(&f, "o0o1-x", &error), "character 6");
    REFUSES(apoly_name_parse(&f, NULL, &error), "'text' is NULL");
    assert_false(apoly_name_parse(NULL, ITS_ROOT, NULL));
    REFUSES(apoly_table_factor(&found, table, NULL, &error), "'f' is NULL");
    REFUSES(apoly_table_factor(&found, NULL, &f, &error), "'table' is NULL");
    apoly_table *other = table;
    REFUSES(apoly_table_open(&other, EXAMPLE("crate"), &error), "crate.obj");
    assert_null(other);
}

static void bad_arguments_leave_a_pool_usable(void **state) {
    (void)state;
    vertex_pool at = random_vertices(8, 0);
    apoly_pool *pool = pool_on(&at), *other = pool_on(&at), *none;
    apoly_name f = named("o0o1o2-r0r12");
    apoly_zeros zeros;
    apoly_sign sign;
    int order;
    REFUSES(apoly_pool_zeros(&zeros, pool, &f, &error), "vertex 12 of the robot");
    REFUSES(apoly_pool_zeros(&zeros, NULL, &f, &error), "'pool' is NULL");
    for (rng r = rng_stream(9, 0); zeros.count == 0;) {
        f = random_name(&r, POOL);
        SUCCEEDS(apoly_pool_zeros(&zeros, pool, &f, &error));
    }
    REFUSES(apoly_pool_compare(&order, pool, zeros.at[0], NULL, &error), "'zero' is NULL");
    REFUSES(apoly_pool_sign(&sign, other, &f, zeros.at[0], &error), "another pool");
    REFUSES(apoly_pool_estimate(NULL, pool, zeros.at[0], &error), "'out' is NULL");
    assert_int_equal(order_of(pool, zeros.at[0], zeros.at[0]), 0);

    const double bad[] = {NAN, -INFINITY, 2e15};
    for (int i = 0; i < 3; i++) {
        at.vertex[1][3][i] = bad[i];
        REFUSES(apoly_pool_new(&none, table, at.vertex[0][0], POOL, at.vertex[1][0], POOL, &error),
                "vertex 3 of the robot");
        at.vertex[1][3][i] = 0;
    }
    REFUSES(apoly_pool_new(&none, table, NULL, 1, NULL, 0, &error), "'obstacle' is NULL");
    REFUSES(apoly_pool_new(&none, table, bad, SIZE_MAX, NULL, 0, &error), "more than");
    apoly_pool_free(none);
    apoly_pool_free(other);
    apoly_pool_free(pool);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_keep_their_order),
        cmocka_unit_test(factors_are_those_of_the_command),
        cmocka_unit_test(signs_follow_the_definition),
        cmocka_unit_test(identities_are_exact),
        cmocka_unit_test(scale_changes_nothing),
        cmocka_unit_test(the_rounding_mode_is_the_hosts_own),
        cmocka_unit_test(a_coincidence_ends_the_pool),
        cmocka_unit_test(small_integers_never_give_a_wrong_answer),
        cmocka_unit_test(malformed_names_are_refused),
        cmocka_unit_test(bad_arguments_leave_a_pool_usable),
    };
    return cmocka_run_group_tests(tests, open_table, free_table);
}
