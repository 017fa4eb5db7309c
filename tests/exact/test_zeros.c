#include "base/random.h"
#include "exact/zeros.h"
#include "support/test.h"

enum { PRECISION = 2000 };

/* Numbers of very different sizes, often close to ±1, so that sums cancel. */
static wide random_wide(rng *r) {
    double high = rng_below(r, 2)
                      ? ldexp(rng_between(r, -1, 1), (int)rng_below(r, 80) - 40)
                      : (rng_below(r, 2) ? 1 : -1) + ldexp(rng_between(r, -1, 1), -(int)rng_below(r, 60));
    wide x = wide_sum(high, ldexp(high * rng_between(r, -1, 1), -54));
    return wide_widen(x, rng_below(r, 2) ? 0 : ldexp(fabs(high), -20 - (int)rng_below(r, 90)));
}

/* One of the two ends of the ball, where errors are largest. */
static void random_end(arb_t out, rng *r, wide x) {
    arb_t offset;
    arb_init(offset);
    arb_set_d(offset, rng_below(r, 2) ? x.radius : -x.radius);
    arb_of_wide(out, wide_middle(x));
    arb_add(out, out, offset, PRECISION);
    arb_clear(offset);
}

static bool holds(wide enclosure, const arb_t x) {
    arb_t around;
    arb_init(around);
    arb_of_wide(around, enclosure);
    bool inside = arb_contains(around, x);
    arb_clear(around);
    return inside;
}

static wide widen_ball(ball x) {
    return (wide){x.mid, 0, x.radius};
}

static void operations_enclose_their_exact_results(void **state) {
    (void)state;
    void (*const exact[])(arb_t, const arb_t, const arb_t, slong) = {arb_add, arb_sub, arb_mul, arb_div};
    wide (*const fine[])(wide, wide) = {wide_add, wide_sub, wide_mul, wide_div};
    ball (*const coarse[])(ball, ball) = {ball_add, ball_sub, ball_mul, ball_div};
    arb_ptr v = _arb_vec_init(3);
    rng r = rng_stream(1, 0);
    for (int round = 0; round < 20000; round++) {
        wide a = random_wide(&r), b = random_wide(&r);
        random_end(v, &r, a);
        random_end(v + 1, &r, b);
        for (int k = 0; k < 4; k++) {
            exact[k](v + 2, v, v + 1, PRECISION);
            assert_true(holds(fine[k](a, b), v + 2));
            assert_true(holds(widen_ball(coarse[k](wide_to_ball(a), wide_to_ball(b))), v + 2));
        }
        if (a.high <= 0)
            continue;
        arb_sqrt(v + 2, v, PRECISION);
        assert_true(holds(wide_sqrt(a), v + 2));
        assert_true(holds(widen_ball(ball_sqrt(wide_to_ball(a))), v + 2));
    }
    _arb_vec_clear(v, 3);
}

typedef struct {
    fmpz_poly_t exact;
    wide fine[MAX_DEGREE + 1];
    ball coarse[MAX_DEGREE + 1];
    int degree;
} sample;

/* A product of quadratics whose real or complex zeros lie within about 2^-closeness of 1, or anywhere. */
static void sample_init(sample *s, rng *r, int closeness) {
    fmpz_poly_t factor;
    fmpz_poly_init(factor);
    fmpz_poly_init(s->exact);
    fmpz_poly_one(s->exact);
    s->degree = 2 + 2 * (int)rng_below(r, 3);
    for (int i = 0; i < s->degree; i += 2) {
        slong scale = (slong)1 << 58,
              offset = (slong)rng_between(r, -ldexp(1, 58 - closeness), ldexp(1, 58 - closeness));
        fmpz_poly_zero(factor);
        fmpz_poly_set_coeff_si(factor, 1, scale);
        fmpz_poly_set_coeff_si(factor, 0, -(closeness ? scale : 0) - offset);
        fmpz_poly_sqr(factor, factor);
        fmpz_t spread;
        fmpz_init_set_si(spread, (slong)rng_between(r, -ldexp(1, 58 - closeness), ldexp(1, 58 - closeness)));
        fmpz_mul_2exp(spread, spread, (ulong)(58 - closeness));
        fmpz_add(factor->coeffs, factor->coeffs, spread);
        fmpz_clear(spread);
        fmpz_poly_mul(s->exact, s->exact, factor);
    }
    arb_t x;
    arb_init(x);
    for (int i = 0; i <= s->degree; i++) {
        arb_set_fmpz(x, s->exact->coeffs + i);
        s->fine[i] = wide_of_arb(x);
        s->coarse[i] = wide_to_ball(s->fine[i]);
    }
    arb_clear(x);
    fmpz_poly_clear(factor);
}

static void isolation_finds_every_zero_or_gives_up(void **state) {
    (void)state;
    arb_ptr truth = _arb_vec_init(MAX_DEGREE);
    rng r = rng_stream(2, 0);
    int by_ball[2] = {0}, by_wide[2] = {0};
    for (int round = 0; round < 2000; round++) {
        int clustered = round % 2, count;
        sample s;
        sample_init(&s, &r, clustered ? 1 + (int)rng_below(&r, 40) : 0);
        int expected = arb_isolate(truth, s.exact, 400);
        ball coarse[MAX_DEGREE];
        wide fine[MAX_DEGREE];
        if (ball_isolate(coarse, &count, s.coarse, s.degree)) {
            by_ball[clustered]++;
            assert_int_equal(count, expected);
            for (int i = 0; i < count; i++) {
                wide zero = widen_ball(coarse[i]);
                assert_true(holds(zero, truth + i));
                if (wide_narrow(&zero, s.fine, s.degree))
                    assert_true(holds(zero, truth + i) && zero.radius < 1e-6 * coarse[i].radius);
            }
        }
        if (wide_isolate(fine, &count, s.fine, s.degree)) {
            by_wide[clustered]++;
            assert_int_equal(count, expected);
            for (int i = 0; i < count; i++)
                assert_true(holds(fine[i], truth + i));
        }
        fmpz_poly_clear(s.exact);
    }
    assert_true(by_ball[0] >= 990 && by_wide[0] >= 990);
    assert_true(by_ball[1] + 100 < by_wide[1] && by_wide[1] < 1000);
    _arb_vec_clear(truth, MAX_DEGREE);
}

static void a_sign_between_two_angles_holds_throughout(void **state) {
    (void)state;
    arb_ptr truth = _arb_vec_init(MAX_DEGREE + 1);
    rng r = rng_stream(3, 0);
    int decided = 0;
    for (int round = 0; round < 2000; round++) {
        sample s;
        sample_init(&s, &r, round % 4 ? 0 : 8);
        int count = arb_isolate(truth, s.exact, 200), sign, expected;
        double a = tan(rng_between(&r, -1.57, 1.57)),
               b = count && round % 3 == 0 ? wide_of_arb(truth).high : tan(rng_between(&r, -1.57, 1.57));
        double low = round % 7 ? fmin(a, b) : -INFINITY, high = round % 11 ? fmax(a, b) : INFINITY;
        if (ball_sign_between(&sign, s.coarse, s.degree, low, high)) {
            decided++;
            for (int i = 0; i < count; i++)
                assert_true(wide_of_arb(truth + i).high < low || wide_of_arb(truth + i).high > high);
            arb_set_d(truth + MAX_DEGREE, a);
            assert_true(arb_sign_at(&expected, s.exact, 0, truth + MAX_DEGREE, PRECISION));
            assert_int_equal(sign, expected);
        }
        fmpz_poly_clear(s.exact);
    }
    assert_in_range(decided, 300, 1700);
    _arb_vec_clear(truth, MAX_DEGREE + 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operations_enclose_their_exact_results),
        cmocka_unit_test(isolation_finds_every_zero_or_gives_up),
        cmocka_unit_test(a_sign_between_two_angles_holds_throughout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
