/* The formulas, in each arithmetic, against plain determinants of the contact planes at one angle. */
#include <float.h>
#include <math.h>

#include "apoly/modular.h"
#include "apoly/notation.h"
#include "base/memory.h"
#include "support/apolys.h"
#include "support/test.h"

typedef __int128 wide;

static wide determinant(wide m[4][4], int size) {
    wide sum = size == 0;
    for (int skipped = 0; skipped < size; skipped++) {
        wide minor[4][4];
        for (int row = 1; row < size; row++)
            for (int column = 0; column + 1 < size; column++)
                minor[row - 1][column] = m[row][column + (column >= skipped)];
        sum += (skipped % 2 ? -1 : 1) * m[0][skipped] * determinant(minor, size - 1);
    }
    return sum;
}

/* An element in translation space, magnified by 1 + t² so that it stays integral. */
typedef struct {
    wide corner[3], along[3][3];
    int directions;
} flat;

static void corner_at(wide out[3], const vertex_pool *pool, uint32_t obstacle, uint32_t robot, int t) {
    static const double origin[3] = {0};
    const double *o = obstacle == NO_VERTEX ? origin : pool->vertex[OBSTACLE][obstacle];
    const double *r = robot == NO_VERTEX ? origin : pool->vertex[ROBOT][robot];
    out[0] = (wide)((1 + t * t) * o[0] - ((1 - t * t) * r[0] - 2 * t * r[1]));
    out[1] = (wide)((1 + t * t) * o[1] - (2 * t * r[0] + (1 - t * t) * r[1]));
    out[2] = (wide)((1 + t * t) * (o[2] - r[2]));
}

static flat flat_of(const element *e, const vertex_pool *pool, int t) {
    const uint32_t *o = e->vertex[OBSTACLE], *r = e->vertex[ROBOT];
    flat out = {0};
    corner_at(out.corner, pool, o[0], r[0], t);
    for (body b = OBSTACLE; b <= ROBOT; b++)
        for (unsigned i = 1; i < element_count(e, b); i++) {
            wide *along = out.along[out.directions++];
            corner_at(along, pool, o[b == OBSTACLE ? i : 0], r[b == ROBOT ? i : 0], t);
            for (int k = 0; k < 3; k++)
                along[k] -= out.corner[k];
        }
    return out;
}

static wide dot(const wide *a, const wide *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void plane_row(wide out[4], const wide *u, const wide *v, const wide *through) {
    for (int k = 0; k < 3; k++)
        out[k] = u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3];
    out[3] = -dot(out, through);
}

static wide plain_value(const apoly *f, const vertex_pool *pool, int t) {
    flat e[4] = {0};
    wide m[4][4] = {{0}}, planes[4][4] = {{0}};
    int directions = 0;
    for (uint32_t k = 0; k < f->count; k++) {
        e[k] = flat_of(&f->at[k], pool, t);
        plane_row(planes[k], e[k].along[0], e[k].along[1], e[k].corner);
        for (int i = 0; i < e[k].directions; i++, directions++)
            memcpy(m[directions % 4], e[k].along[i], sizeof e[k].along[i]);
    }
    if (directions == 3) /* edges parallel to a plane */
        return determinant(m, 3);
    if (directions == 2 * (int)f->count) /* four 1-contacts, or a minor */
        return determinant(planes, (int)f->count);
    if (e[0].directions == 0) /* a point on a plane */
        return dot(planes[1], e[0].corner) + planes[1][3];
    if (f->count == 2) { /* two lines meet */
        plane_row(planes[0], e[0].along[0], e[1].along[0], e[0].corner);
        return dot(planes[0], e[1].corner) + planes[0][3];
    }
    for (int row = 0; row < 2; row++) { /* a line meets two planes at one point */
        m[row][0] = dot(planes[row + 1], e[0].along[0]);
        m[row][1] = dot(planes[row + 1], e[0].corner) + planes[row + 1][3];
    }
    return determinant(m, 2);
}

/* Seven angles determine the polynomial. Coordinates are small enough for 128 bits. */
static void polynomials_are_the_plain_determinants_with_their_signs(void **state) {
    (void)state;
    fmpz_poly_t polynomial;
    fmpz_poly_init(polynomial);
    int nonzero[SHAPE_COUNT] = {0};
    for (uint64_t seed = 0; seed < 7000; seed++) {
        rng r = rng_stream(seed, 0);
        vertex_pool pool;
        random_pool(&pool, &r, 4);
        apoly f = random_apoly(&r, &apoly_shapes[seed % SHAPE_COUNT], 3 + rng_below(&r, 10));
        formula form;
        formula_of(&form, &f);
        places at = pool_places(&pool);
        apoly_integer_polynomial(polynomial, &f, &at);
        assert_true(fmpz_poly_degree(polynomial) <= 2 * form.order);
        for (int t = -3; t <= 3; t++) {
            wide value = 0;
            for (int k = 6; k >= 0; k--)
                value = value * t + fmpz_poly_get_coeff_si(polynomial, k);
            for (int k = 0; k < 2 * form.order; k++)
                value *= 1 + t * t;
            if (value != plain_value(&f, &pool, t))
                fail_msg("seed %d: %s at t = %d", (int)seed, apoly_text(&f).text, t);
            nonzero[seed % SHAPE_COUNT] += value != 0;
        }
    }
    for (int i = 0; i < SHAPE_COUNT; i++)
        assert_true(nonzero[i] > 1000);
    fmpz_poly_clear(polynomial);
}

static residue residue_of(double x, int scale) {
    int exponent;
    residue significand = (residue)ldexp(frexp(fabs(x), &exponent), 53);
    /* 2^61 is 1. */
    residue power = (residue)1 << (((exponent - 53 + scale) % 61 + 61) % 61);
    return x < 0 ? residue_neg(residue_mul(significand, power)) : residue_mul(significand, power);
}

static double awkward_double(rng *r, int spread) {
    static const double special[] = {0, -0.0, 1, DBL_MAX, -DBL_MAX, DBL_MIN, DBL_TRUE_MIN, 0x1p64, 0x1p-64};
    if (spread > 1000 && rng_below(r, 4) == 0)
        return special[rng_below(r, COUNT_OF(special))];
    return ldexp(rng_between(r, -1, 1), (int)rng_below(r, 2 * (uint32_t)spread + 1) - spread);
}

/* The integer polynomial must be the modular one for the coordinates times some power of two. */
static bool agree_after_scaling(const fmpz_poly_t exact, const apoly *f, const vertex_pool *pool) {
    formula form;
    formula_of(&form, f);
    for (int scale = 0; scale < 61; scale++) {
        residue_places at;
        for (int n = 0; n < 2 * POOL * 3; n++)
            at.vertex[n % 2][n / 6][n / 2 % 3] = residue_of(pool->vertex[n % 2][n / 6][n / 2 % 3], scale);
        modular_polynomial modular;
        apoly_modular_polynomial(&modular, &form, &at);
        bool same = true;
        for (int k = 0; k <= modular.degree; k++)
            same &=
                modular.coefficient[k] == (k < exact->length ? fmpz_fdiv_ui(exact->coeffs + k, MODULUS) : 0);
        if (same)
            return true;
    }
    return false;
}

static void any_finite_doubles_are_exact(void **state) {
    (void)state;
    static const int spreads[] = {0, 10, 70, 1023};
    fmpz_poly_t polynomial;
    fmpz_poly_init(polynomial);
    for (uint64_t seed = 0; seed < 2800; seed++) {
        rng r = rng_stream(seed, 1);
        vertex_pool pool;
        for (int n = 0; n < 2 * POOL * 3; n++)
            pool.vertex[n % 2][n / 6][n / 2 % 3] = awkward_double(&r, spreads[seed % COUNT_OF(spreads)]);
        apoly f = random_apoly(&r, &apoly_shapes[seed % SHAPE_COUNT], 3 + rng_below(&r, 10));
        places at = pool_places(&pool);
        apoly_integer_polynomial(polynomial, &f, &at);
        if (!agree_after_scaling(polynomial, &f, &pool))
            fail_msg("seed %d: %s", (int)seed, apoly_text(&f).text);
    }
    fmpz_poly_clear(polynomial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(polynomials_are_the_plain_determinants_with_their_signs),
        cmocka_unit_test(any_finite_doubles_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
