/* Each check on single entries, right and wrong. cli/test_table.py damages whole files. */
#include "apoly/notation.h"
#include "store/table_file.h"
#include "support/apolys.h"
#include "support/test.h"
#include "verify/exhaustive.h"

static table_contents contents;
static verifier checker;
static exhaustive *unpruned;

static int load(void **state) {
    (void)state;
    problem why = {0};
    assert_done(table_file_read(&contents, SHIPPED_TABLE_PATH, &why), &why);
    verifier_init(&checker, &contents, 0, 30);
    unpruned = exhaustive_new(&checker);
    return 0;
}

static int unload(void **state) {
    (void)state;
    exhaustive_free(unpruned);
    verifier_clear(&checker);
    contents_clear(&contents);
    return 0;
}

static class_entry entry_of(const char *text) {
    apoly f = parsed(text), representative;
    vertex_map map;
    apoly_representative(&representative, &map, &f);
    size_t index;
    assert_true(contents_find(&index, &contents, &representative));
    class_entry entry;
    contents_entry(&entry, &contents, index);
    return entry;
}

static void assert_refuted(bool passed, const problem *why, const class_entry *entry, const char *saying) {
    assert_false(passed);
    assert_int_equal(why->status, STATUS_NO);
    if (!strstr(why->message, apoly_text(&entry->representative).text) || !strstr(why->message, saying))
        fail_msg("%s", why->message);
}

static void assert_wrong(const class_entry *entry, const char *saying) {
    problem why = {0};
    uint64_t fingerprint;
    bool passed = entry->basis ? verify_basis_class(&fingerprint, &checker, entry, &why)
                               : verify_product(&checker, entry, &why);
    assert_refuted(passed, &why, entry, saying);
}

static void assert_wrong_exhaustively(const class_entry *entry, const char *saying) {
    problem why = {0};
    uint64_t visited;
    assert_refuted(exhaustive_check(&visited, unpruned, entry, &why), &why, entry, saying);
}

static class_entry as_basis(class_entry entry, int degree) {
    entry.basis = true;
    entry.count = 1;
    entry.factor[0] = (factor_set){degree, 1, 1, {entry.representative}};
    return entry;
}

static void rounds_follow_the_error_bound(void **state) {
    (void)state;
    verifier v;
    verifier_init(&v, &contents, 1, 1000);
    assert_int_equal(v.rounds.count, 66);
    assert_int_not_equal(v.rounds.at[0].field.prime, v.rounds.at[1].field.prime);
    assert_int_not_equal(v.rounds.at[0].field.prime, checker.rounds.at[0].field.prime);
    verifier_clear(&v);
}

/* The irreducibility proof uses the polynomials, and the other checks use the values. */
static void values_are_those_of_the_polynomials(void **state) {
    (void)state;
    const field *k = &checker.rounds.at[0].field;
    fmpz_poly_t polynomial;
    fmpz_poly_init(polynomial);
    rng r = rng_stream(0, 0);
    for (int n = 0; n < 700; n++) {
        vertex_pool pool;
        random_pool(&pool, &r, 20);
        pose at; /* at t = 1, a quarter turn */
        for (int v = 0; v < POOL; v++) {
            const double *o = pool.vertex[OBSTACLE][v], *p = pool.vertex[ROBOT][v];
            const double terms[2][3] = {{o[0], o[1], o[2]}, {p[1], -p[0], -p[2]}};
            for (int i = 0; i < 6; i++)
                at.vertex[i / 3][v][i % 3] =
                    n_mulmod2((uint64_t)((int64_t)terms[i / 3][i % 3] + (int64_t)k->prime), k->one, k->prime);
        }
        apoly f = random_apoly(&r, &apoly_shapes[n % SHAPE_COUNT], 6);
        formula form;
        formula_of(&form, &f);
        places coordinates = pool_places(&pool);
        apoly_integer_polynomial(polynomial, &f, &coordinates);
        assert_int_equal(fmpz_poly_evaluate_mod(polynomial, 1, k->prime),
                         field_mul(k, value_at(k, &form, &at), 1U << form.order));
    }
    fmpz_poly_clear(polynomial);
}

static void zero_and_constant_are_told_apart(void **state) {
    (void)state;
    class_entry zero = entry_of("o0-r0,o0o1o2-r0"), quadratic = entry_of("o0o1-r0r1r2");
    zero.zero = false;
    assert_wrong(&zero, "is identically zero");
    quadratic.basis = false;
    quadratic.count = 0;
    assert_wrong(&quadratic, "not the product");
    quadratic.zero = true;
    assert_wrong(&quadratic, "not identically zero");
    size_t constants = 0;
    for (size_t i = 0; i < contents.classes.count; i++) {
        class_entry entry;
        contents_entry(&entry, &contents, i);
        if (entry.count == 0 && !entry.zero) {
            entry.zero = true;
            assert_wrong(&entry, "not identically zero");
            constants++;
        }
    }
    assert_int_equal(constants, 134);
}

static void wrong_sets_of_factors_are_found(void **state) {
    (void)state;
    const class_entry right = entry_of("o1-r0r1r2,o0o1-r3r4,o0o1-r5r6,o0o1o2-r7");
    class_entry entry = right;
    entry.factor[1].size--;
    assert_wrong(&entry, "lacks");
    entry = right;
    entry.factor[0].member[entry.factor[0].size++] = parsed("o0o2-r0r1r2");
    assert_wrong(&entry, "a member too many");
    entry = right;
    entry.factor[1].degree = 2;
    assert_wrong(&entry, "has degree 4, not 2");
    entry = right;
    entry.factor[0].member[0] = parsed("o0o1-,-r0r1,-r0r2");
    assert_wrong(&entry, "not in a basis class");
    entry = right;
    entry.count = 1;
    assert_wrong(&entry, "not the product");

    entry = entry_of("o0o1-r0r1,o0o1o2-r0,o0o1o2-r1,o0o2o3-r0");
    entry.factor[0].multiplicity = 1;
    entry.factor[entry.count++] = entry.factor[0];
    assert_wrong(&entry, "listed twice");
}

static void wrong_basis_entries_are_found(void **state) {
    (void)state;
    class_entry entry = as_basis(entry_of("o0o1-r0,o2-r1r2r3,o4-r1r2r4"), 2);
    assert_wrong(&entry, "degree is above 2");
    entry = as_basis(entry_of("o0o1-r0,o2-r1r2r3,o2-r1r2r4"), 4);
    assert_wrong(&entry, "not irreducible of degree 4");
    entry = as_basis(entry, 2);
    assert_wrong(&entry, "does not depend on r");
    entry = entry_of("o0o1-r0r1r2");
    entry.factor[0].member[entry.factor[0].size++] = parsed("o0o1-,-r0r1,-r0r2");
    assert_wrong(&entry, "of another class");
    entry = entry_of("o0-r0,o1o2o3-r1");
    entry.factor[0].member[entry.factor[0].size++] = parsed("o1-r0,o0o2o3-r1");
    assert_wrong(&entry, "another polynomial");
    assert_wrong_exhaustively(&entry, "not a name of its polynomial");
}

static void both_matchings_miss_no_member(void **state) {
    (void)state;
    int sets = 0;
    for (size_t i = 0; i < contents.classes.count; i++) {
        class_entry entry;
        contents_entry(&entry, &contents, i);
        if (!entry.basis || entry.factor[0].size == 1)
            continue;
        entry.factor[0].size--;
        assert_wrong(&entry, "lacks");
        assert_wrong_exhaustively(&entry, "lacks");
        sets++;
    }
    assert_int_equal(sets, 164);
}

/* Every complete, irreducible class outside the basis has the polynomial of one in it. */
static void both_matchings_miss_no_shared_polynomial(void **state) {
    (void)state;
    int tried = 0;
    for (size_t i = 0; i < contents.classes.count; i += 7) {
        class_entry entry, basis;
        contents_entry(&entry, &contents, i);
        if (entry.basis || entry.count != 1 || entry.factor[0].multiplicity != 1)
            continue;
        basis = entry_of(apoly_text(entry.factor[0].member).text);
        entry = as_basis(entry, entry.factor[0].degree);
        problem why = {0};
        uint64_t own, other;
        /* An incomplete class fails here, as does one with a second name. */
        if (!verify_basis_class(&own, &checker, &entry, &why))
            continue;
        assert_done(verify_basis_class(&other, &checker, &basis, &why), &why);
        assert_int_equal(own, other);
        assert_wrong_exhaustively(&entry, "shares its polynomial");
        tried++;
    }
    assert_true(tried > 20);
}

static void a_sample_passes_exhaustively(void **state) {
    (void)state;
    uint64_t all[3] = {0}, sampled[3] = {0}, most = 0;
    for (size_t i = 0; i < contents.classes.count; i++) {
        class_entry entry;
        contents_entry(&entry, &contents, i);
        if (!entry.basis)
            continue;
        uint64_t count = relabelling_count(&entry.representative), visited = 0;
        problem why = {0};
        if (i % 100 == 0)
            assert_done(exhaustive_check(&visited, unpruned, &entry, &why), &why);
        all[entry.factor[0].degree / 2 - 1] += count;
        sampled[entry.factor[0].degree / 2 - 1] += visited;
        most = entry.factor[0].degree == 6 && count > most ? count : most;
    }
    assert_int_equal(all[2], 532272455);
    assert_int_equal(most, 2721600);
    assert_true(sampled[0] > 10000 && sampled[1] > 100000 && sampled[2] > 1000000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rounds_follow_the_error_bound),
        cmocka_unit_test(values_are_those_of_the_polynomials),
        cmocka_unit_test(zero_and_constant_are_told_apart),
        cmocka_unit_test(wrong_sets_of_factors_are_found),
        cmocka_unit_test(wrong_basis_entries_are_found),
        cmocka_unit_test(both_matchings_miss_no_member),
        cmocka_unit_test(both_matchings_miss_no_shared_polynomial),
        cmocka_unit_test(a_sample_passes_exhaustively),
    };
    return cmocka_run_group_tests(tests, load, unload);
}
