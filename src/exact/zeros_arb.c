/* The last stage: exact coefficients, and zeros to any precision. */
#include "exact/zeros.h"

bool arb_sign_at(int *out, const fmpz_poly_t p, int order, const arb_t at, slong precision) {
    fmpz_poly_t derived;
    arb_t value;
    fmpz_poly_init(derived);
    arb_init(value);
    fmpz_poly_set(derived, p);
    for (int i = 0; i < order; i++)
        fmpz_poly_derivative(derived, derived);
    arb_fmpz_poly_evaluate_arb(value, derived, at, precision);
    *out = arb_is_positive(value) ? 1 : -1;
    bool decided = !arb_contains_zero(value);
    arb_clear(value);
    fmpz_poly_clear(derived);
    return decided;
}

int arb_isolate(arb_ptr zeros, const fmpz_poly_t p, slong precision) {
    slong degree = fmpz_poly_degree(p);
    int count = 0;
    if (degree < 1)
        return 0;
    acb_ptr roots = _acb_vec_init(degree);
    arb_fmpz_poly_complex_roots(roots, p, 0, precision);
    for (; count < degree && acb_is_real(roots + count); count++)
        arb_swap(zeros + count, acb_realref(roots + count));
    _acb_vec_clear(roots, degree);
    return count;
}

/* Interval Newton steps: the zero lies in mid - p(mid) / p'(ball). */
bool arb_narrow(arb_t zero, const fmpz_poly_t p, slong precision) {
    slong working = 2 * precision;
    fmpz_poly_t derived;
    arb_t mid, step, slope;
    fmpz_poly_init(derived);
    arb_init(mid);
    arb_init(step);
    arb_init(slope);
    fmpz_poly_derivative(derived, p);
    for (int round = 0; round < 12 && arb_rel_accuracy_bits(zero) < precision; round++) {
        arb_get_mid_arb(mid, zero);
        arb_fmpz_poly_evaluate_arb(step, p, mid, working);
        arb_fmpz_poly_evaluate_arb(slope, derived, zero, working);
        arb_div(step, step, slope, working);
        arb_sub(mid, mid, step, working);
        if (!arb_is_finite(mid) || mag_cmp(arb_radref(mid), arb_radref(zero)) >= 0)
            break;
        arb_swap(zero, mid);
    }
    arb_clear(slope);
    arb_clear(step);
    arb_clear(mid);
    fmpz_poly_clear(derived);
    return arb_rel_accuracy_bits(zero) >= precision;
}

wide wide_of_arb(const arb_t x) {
    if (arf_cmpabs_2exp_si(arb_midref(x), 900) > 0)
        return (wide){arf_sgn(arb_midref(x)) * 0x1p900, 0, INFINITY};
    arf_t rest;
    arf_init(rest);
    double high = arf_get_d(arb_midref(x), ARF_RND_NEAR);
    arf_set_d(rest, high);
    arf_sub(rest, arb_midref(x), rest, 53, ARF_RND_NEAR);
    wide out = {high, arf_get_d(rest, ARF_RND_NEAR),
                mag_get_d(arb_radref(x)) + 0x1p-105 * fabs(high) + UNDERFLOW};
    arf_clear(rest);
    return out;
}

void arb_of_wide(arb_t out, wide x) {
    arf_t low;
    arf_init(low);
    arf_set_d(low, x.low);
    arf_set_d(arb_midref(out), x.high);
    arf_add(arb_midref(out), arb_midref(out), low, ARF_PREC_EXACT, ARF_RND_NEAR);
    mag_set_d(arb_radref(out), BALL_SLACK * x.radius);
    arf_clear(low);
}

void remove_circle_factors(fmpz_poly_t p) {
    fmpz_poly_t quotient;
    fmpz_poly_init(quotient);
    while (fmpz_poly_degree(p) >= 2) {
        fmpz_poly_set(quotient, p);
        for (slong i = fmpz_poly_degree(p); i >= 2; i--)
            fmpz_sub(quotient->coeffs + i - 2, quotient->coeffs + i - 2, quotient->coeffs + i);
        if (!_fmpz_vec_is_zero(quotient->coeffs, 2))
            break;
        fmpz_poly_shift_right(p, quotient, 2);
    }
    fmpz_poly_clear(quotient);
}
