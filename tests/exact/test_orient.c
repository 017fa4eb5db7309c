#include <float.h>
#include <math.h>

#include "base/random.h"
#include "exact/flint.h"
#include "exact/orient.h"
#include "support/test.h"

/* The 4 by 4 determinant with a column of ones, as a sum over permutations of rationals. */
static int plain_orient3d(double p[4][3]) {
    mpq_t sum, term, factor;
    mpq_inits(sum, term, factor, NULL);
    for (int i = 0; i < 64; i++) {
        int row[4] = {i % 4, i / 4 % 4, i / 16, 6 - i % 4 - i / 4 % 4 - i / 16}, sign = -1;
        for (int a = 0; a < 4; a++)
            for (int b = a + 1; b < 4; b++)
                sign *= (row[a] < row[b]) - (row[a] > row[b]);
        mpq_set_si(term, sign, 1);
        for (int k = 0; k < 3; k++) {
            mpq_set_d(factor, p[row[k]][k]);
            mpq_mul(term, term, factor);
        }
        mpq_add(sum, sum, term);
    }
    int result = mpq_sgn(sum);
    mpq_clears(sum, term, factor, NULL);
    return result;
}

static void signs_follow_the_convention(void **state) {
    (void)state;
    const double o[3] = {0, 0, 0}, x[3] = {1, 0, 0}, y[3] = {0, 1, 0}, z[3] = {0, 0, 1};
    assert_int_equal(orient2d(o, x, y), 1);
    assert_int_equal(orient3d(o, x, y, z), 1);
    assert_int_equal(orient3d(o, y, x, z), -1);
    assert_int_equal(orient_along(o, y, z, 0), 1);
    assert_int_equal(orient_along(o, z, x, 1), 1);
    assert_int_equal(orient_along(o, x, y, 0), 0);
}

/* The fourth point is an affine combination of the others, rounded or not, at scales that underflow and
 * overflow. */
static void nearly_flat_points_match_rationals(void **state) {
    (void)state;
    static const int exponents[] = {0, 0, 0, -1070, -540, -350, 340, 520, 1015};
    int seen[3] = {0};
    for (uint64_t seed = 0; seed < 6000; seed++) {
        rng r = rng_stream(seed, 0);
        double p[4][3], u = rng_below(&r, 5) / 4.0, v = rng_below(&r, 5) / 4.0;
        int exponent = exponents[rng_below(&r, 9)];
        for (int k = 0; k < 3; k++) {
            exponent = seed % 3 ? exponent : exponents[rng_below(&r, 9)];
            for (int i = 0; i < 3; i++)
                p[i][k] = ldexp(seed % 2 ? rng_between(&r, -9, 9) : rng_below(&r, 9) - 4.0, exponent);
            p[3][k] = p[0][k] + u * (p[1][k] - p[0][k]) + v * (p[2][k] - p[0][k]);
        }
        int expected = plain_orient3d(p);
        seen[expected + 1]++;
        if (orient3d(p[0], p[1], p[2], p[3]) != expected)
            fail_msg("orient3d, seed %llu", (unsigned long long)seed);
        double flat[4][3] = {{p[0][0], p[0][1], 0}, {p[1][0], p[1][1], 0}, {p[3][0], p[3][1], 0}, {0, 0, 1}};
        if (orient2d(p[0], p[1], p[3]) != plain_orient3d(flat))
            fail_msg("orient2d, seed %llu", (unsigned long long)seed);
    }
    assert_true(seen[0] > 500 && seen[1] > 500 && seen[2] > 500);
}

static void differences_may_overflow(void **state) {
    (void)state;
    const double a[3] = {-DBL_MAX, -DBL_MAX, 0}, b[3] = {DBL_MAX, DBL_MAX, 0}, c[3] = {0, DBL_TRUE_MIN, 0};
    assert_int_equal(orient2d(a, b, c), 1);
    assert_int_equal(orient3d(a, b, c, (double[3]){0, 0, -DBL_TRUE_MIN}), -1);
}

static void a_surface_has_the_sign_of_its_volume(void **state) {
    (void)state;
    const uint32_t faces[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
    for (int side = -1; side <= 1; side++) {
        const double points[] = {0, 0, 0, 1, 0, 1, 0, 1, 1, 0.25, 0.25, 0.5 + side * 0x1p-53};
        assert_int_equal(orient_surface(points, faces, 4), side);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(signs_follow_the_convention),
        cmocka_unit_test(nearly_flat_points_match_rationals),
        cmocka_unit_test(differences_may_overflow),
        cmocka_unit_test(a_surface_has_the_sign_of_its_volume),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
