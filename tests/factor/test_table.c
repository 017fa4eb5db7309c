/* Look-up in the shipped table, against exact polynomials at random integer coordinates. */
#include "apoly/notation.h"
#include "apoly/representative.h"
#include "exact/zeros.h"
#include "store/table_file.h"
#include "support/apolys.h"
#include "support/test.h"

static factor_table *table;

static int load(void **state) {
    (void)state;
    problem why = {0};
    assert_done(table_load(&table, SHIPPED_TABLE_PATH, &why), &why);
    return 0;
}

static int unload(void **state) {
    (void)state;
    table_free(table);
    return 0;
}

/* Half are four 1-contacts, which have most of the classes. */
static apoly any_apoly(rng *r, uint32_t pool) {
    return random_apoly(r, &apoly_shapes[rng_below(r, 2) ? 3 : rng_below(r, SHAPE_COUNT)], pool);
}

/* Without its content, its sign and its factors 1 + t². */
static void essential_polynomial(fmpz_poly_t out, const apoly *f, const vertex_pool *pool) {
    places at = pool_places(pool);
    apoly_integer_polynomial(out, f, &at);
    remove_circle_factors(out);
    fmpz_poly_primitive_part(out, out);
}

static void factors_multiply_back(void **state) {
    (void)state;
    fmpz_poly_t whole, product, part;
    fmpz_poly_init(whole);
    fmpz_poly_init(product);
    fmpz_poly_init(part);
    int zeros = 0, by_count[4] = {0}, repeated = 0;
    for (uint64_t seed = 0; seed < 20000; seed++) {
        rng r = rng_stream(seed, 0);
        vertex_pool pool;
        random_pool(&pool, &r, 40);
        apoly f = any_apoly(&r, 3 + rng_below(&r, 6));
        factorization factors;
        table_factor(&factors, table, &f);
        fmpz_poly_set_ui(product, !factors.zero);
        for (int i = 0; i < factors.count; i++) {
            essential_polynomial(part, &factors.factor[i].name, &pool);
            assert_int_equal(fmpz_poly_degree(part), factors.factor[i].degree);
            fmpz_poly_pow(part, part, (ulong)factors.factor[i].multiplicity);
            fmpz_poly_mul(product, product, part);
            repeated += factors.factor[i].multiplicity > 1;
        }
        essential_polynomial(whole, &f, &pool);
        if (!fmpz_poly_equal(whole, product))
            fail_msg("seed %d: %s is not the product of its factors", (int)seed, apoly_text(&f).text);
        zeros += factors.zero;
        by_count[factors.count] += !factors.zero;
    }
    assert_true(zeros && by_count[0] && by_count[1] && by_count[2] && by_count[3] && repeated);
    fmpz_poly_clear(whole);
    fmpz_poly_clear(product);
    fmpz_poly_clear(part);
}

typedef struct {
    uint64_t value; /* of the essential polynomial at one point, modulo a prime */
    apoly name;
} named_value;

static int by_value(const void *a, const void *b) {
    uint64_t x = ((const named_value *)a)->value, y = ((const named_value *)b)->value;
    return (x > y) - (x < y);
}

/* One name has one polynomial in any case, so what needs showing is that one polynomial has one name. */
static void equal_polynomials_have_equal_names(void **state) {
    (void)state;
    rng r = rng_stream(1, 1);
    vertex_pool pool;
    random_pool(&pool, &r, 40);
    fmpz_poly_t polynomial;
    fmpz_poly_init(polynomial);
    ARRAY(named_value) seen = {0};
    for (int n = 0; n < 60000; n++) {
        apoly f = any_apoly(&r, 4 + (uint32_t)n % 2);
        factorization factors;
        table_factor(&factors, table, &f);
        for (int i = 0; i < factors.count; i++) {
            assert_true(apoly_is_name(&factors.factor[i].name));
            essential_polynomial(polynomial, &factors.factor[i].name, &pool);
            ARRAY_PUSH(seen,
                       (named_value){fmpz_poly_evaluate_mod(polynomial, 1234567, (UINT64_C(1) << 61) - 1),
                                     factors.factor[i].name});
        }
    }
    qsort(seen.at, seen.count, sizeof *seen.at, by_value);
    int meetings = 0;
    for (const named_value *v = seen.at + 1; v < seen.at + seen.count; v++) {
        meetings += v->value == v[-1].value;
        if ((v->value == v[-1].value) != apoly_equal(&v->name, &v[-1].name))
            fail_msg("%s and %s", apoly_text(&v->name).text, apoly_text(&v[-1].name).text);
    }
    assert_true(meetings > 10000);
    ARRAY_FREE(seen);
    fmpz_poly_clear(polynomial);
}

static bool has_factor(const factorization *factors, const apoly *name, int multiplicity) {
    for (int i = 0; i < factors->count; i++)
        if (apoly_equal(&factors->factor[i].name, name) && factors->factor[i].multiplicity == multiplicity)
            return true;
    return false;
}

static void order_and_size_of_numbers_do_not_matter(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 100000; seed++) {
        rng r = rng_stream(seed, 2);
        apoly f = any_apoly(&r, 3 + rng_below(&r, 10)), shuffled;
        vertex_map increasing = {{POOL, POOL}, {{0}}};
        for (body b = OBSTACLE; b <= ROBOT; b++)
            for (uint32_t v = 0; v < POOL; v++)
                increasing.vertex[b][v] = (v << 28) + rng_below(&r, 1U << 28);
        apoly_rename(&shuffled, &f, &increasing);
        for (uint32_t k = 1; k < f.count; k++) {
            uint32_t other = rng_below(&r, k + 1);
            element e = shuffled.at[k];
            shuffled.at[k] = shuffled.at[other];
            shuffled.at[other] = e;
        }
        factorization small, large;
        table_factor(&small, table, &f);
        table_factor(&large, table, &shuffled);
        bool same = small.zero == large.zero && small.count == large.count;
        for (int i = 0; i < small.count; i++) {
            apoly name;
            apoly_rename(&name, &small.factor[i].name, &increasing);
            same = same && has_factor(&large, &name, small.factor[i].multiplicity);
        }
        if (!same)
            fail_msg("seed %d: %s", (int)seed, apoly_text(&shuffled).text);
    }
}

static void every_member_of_a_set_gets_the_least_name(void **state) {
    (void)state;
    static const char *const names[] = {
        "(o0-r3r4,o0o1-r5r6,o0o1o2-r7)", "(o0-r5r6,o0o1-r3r4,o0o1o2-r7)", "(o1-r3r4,o0o1-r5r6,o0o1o2-r7)",
        "(o1-r5r6,o0o1-r3r4,o0o1o2-r7)", "(o0o2-r7,o0o1-r3r4,o0o1-r5r6)", "(o1o2-r7,o0o1-r3r4,o0o1-r5r6)",
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        apoly f = parsed(names[i]);
        factorization factors;
        table_factor(&factors, table, &f);
        assert_int_equal(factors.count, 1);
        assert_string_equal(apoly_text(&factors.factor[0].name).text, names[0]);
    }
}

static void a_copy_of_the_bytes_is_a_table(void **state) {
    (void)state;
    factor_table *copy = memcpy(allocate(table_size(table), 1), table, table_size(table));
    apoly f = parsed("(o0o1-r0r1,o0o1o2-r0,o0o1o2-r1,o0o2o3-r0)"), name = parsed("(o0o1o2-r0r1)");
    factorization factors;
    table_factor(&factors, copy, &f);
    assert_true(factors.count == 1 && has_factor(&factors, &name, 2));
    assert_true(digest_equal(table_digest(copy), table_digest(table)));
    table_free(copy);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(factors_multiply_back),
        cmocka_unit_test(equal_polynomials_have_equal_names),
        cmocka_unit_test(order_and_size_of_numbers_do_not_matter),
        cmocka_unit_test(every_member_of_a_set_gets_the_least_name),
        cmocka_unit_test(a_copy_of_the_bytes_is_a_table),
    };
    return cmocka_run_group_tests(tests, load, unload);
}
