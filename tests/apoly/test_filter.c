#include "apoly/filter.h"
#include "exact/zeros.h"
#include "support/apolys.h"
#include "support/test.h"

static bool holds(wide enclosure, const fmpz_poly_t exact, int i) {
    arb_t around;
    fmpz_t coefficient;
    arb_init(around);
    fmpz_init(coefficient);
    arb_of_wide(around, enclosure);
    fmpz_poly_get_coeff_fmpz(coefficient, exact, i);
    bool inside = arb_contains_fmpz(around, coefficient);
    fmpz_clear(coefficient);
    arb_clear(around);
    return inside;
}

/* Whole numbers close to a coarse grid, as perturbed CAD input is. */
static void grid_pool(vertex_pool *out, rng *r) {
    random_pool(out, r, 22);
    for (int i = 0; i < 2 * POOL * 3; i++)
        out->vertex[i / (3 * POOL)][i / 3 % POOL][i % 3] += ldexp((double)rng_below(r, 3) - 1, 52);
}

static void every_filter_encloses_the_exact_coefficients(void **state) {
    (void)state;
    fmpz_poly_t exact;
    fmpz_poly_init(exact);
    rng r = rng_stream(4, 0);
    for (int round = 0; round < 14000; round++) {
        vertex_pool pool;
        if (round % 2)
            random_pool(&pool, &r, 52);
        else
            grid_pool(&pool, &r);
        places at = pool_places(&pool);
        apoly f = random_apoly(&r, &apoly_shapes[round % SHAPE_COUNT], 3 + rng_below(&r, POOL - 2));
        ball rough[7], coarse[7];
        wide fine[7];
        int degree = apoly_rough_polynomial(rough, &f, &at);
        assert_int_equal(apoly_ball_polynomial(coarse, &f, &at), degree);
        assert_int_equal(apoly_wide_polynomial(fine, &f, &at), degree);
        apoly_integer_polynomial(exact, &f, &at);
        for (int i = 0; i <= degree; i++) {
            assert_true(holds((wide){rough[i].mid, 0, rough[i].radius}, exact, i));
            assert_true(holds((wide){coarse[i].mid, 0, coarse[i].radius}, exact, i));
            assert_true(holds(fine[i], exact, i));
            assert_true(fine[i].radius <= 1e-10 * rough[i].radius + 1e-100);
        }
    }
    fmpz_poly_clear(exact);
}

static void sorting_reports_the_change_of_sign(void **state) {
    (void)state;
    fmpz_poly_t before, after;
    fmpz_poly_init(before);
    fmpz_poly_init(after);
    rng r = rng_stream(5, 0);
    for (int round = 0; round < 7000; round++) {
        vertex_pool pool;
        random_pool(&pool, &r, 20);
        places at = pool_places(&pool);
        apoly f = random_apoly(&r, &apoly_shapes[round % SHAPE_COUNT], POOL);
        apoly_integer_polynomial(before, &f, &at);
        int sign = apoly_sort(&f);
        apoly_integer_polynomial(after, &f, &at);
        fmpz_poly_scalar_mul_si(after, after, sign);
        assert_true(fmpz_poly_equal(before, after));
    }
    fmpz_poly_clear(after);
    fmpz_poly_clear(before);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_filter_encloses_the_exact_coefficients),
        cmocka_unit_test(sorting_reports_the_change_of_sign),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
