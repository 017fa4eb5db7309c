#include "apoly/notation.h"
#include "base/memory.h"
#include "support/apolys.h"
#include "support/test.h"

static void order_spaces_and_brackets_are_free(void **state) {
    (void)state;
    static const char *const texts[] = {
        "(o0-r0r1,o0o1-r2r3,o0o1o2-r4)",
        "o2o0o1-r4,o0-r1r0,o1o0-r3r2",
        " ( o0 o1 - r2 r3 ,\to0-r0r1 , o0o1o2 - r04 )\r\n",
        "r0r1-o0,r2r3-o0o1,r4-o0o1o2",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        apoly f = parsed(texts[i]);
        assert_string_equal(apoly_text(&f).text, texts[0]);
    }
    apoly edges = parsed("-o1o0,r4294967294r0-,-r1r2");
    assert_string_equal(apoly_text(&edges).text, "(-r0r4294967294,-r1r2,o0o1-)");
}

static void text_reads_back(void **state) {
    (void)state;
    rng r = rng_stream(0, 0);
    for (int n = 0; n < 7000; n++) {
        apoly f = random_apoly(&r, &apoly_shapes[n % SHAPE_COUNT], n % 2 ? 4 : NO_VERTEX);
        apoly again = parsed(apoly_text(&f).text);
        apoly_sort(&f);
        assert_true(apoly_equal(&f, &again) && apoly_is_name(&f));
        assert_ptr_equal(shape_of(&f), &apoly_shapes[n % SHAPE_COUNT]);
    }
}

static void mistakes_are_named(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "expected an element such as o0o1-r2r3 at the end"},
        {"()", "expected an element such as o0o1-r2r3 at character 2"},
        {"(o0o1-r0r1r2", "expected ',' or ')' at the end"},
        {"o0o1-r0r1r2)", "expected ',' at character 12"},
        {"(o0o1-r0r1r2)^2", "expected nothing more at character 14"},
        {"o0o1r0r1r2", "expected '-' at character 5"},
        {"o0o-r0r1r2", "expected a vertex number at character 4"},
        {"o0o1-r0r1r2,", "expected an element"},
        {"o0o1-o2o3o4", "expected ','"},
        {"o0o0-r0r1r2", "repeats the vertex o0"},
        {"o0o1o2o3-r0", "more than three vertices"},
        {"o0o4294967295-r0r1r2", "exceeds 4294967294"},
        {"o0o99999999999999999999999-r0r1r2", "exceeds"},
        {"o0-r0,o0-r0,o0-r0,o0-r0,o0-r0", "more than four elements"},
        {"o0o1-r0r1", "its elements are not"},
        {"-", "its elements are not"},
        {"o0-r0,o1-r1", "its elements are not"},
        {"o0o1o2-r0,o0o1o2-r1,o0o1o2-r2", "its elements are not"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        apoly f;
        problem why = {0};
        assert_false(apoly_parse(&f, cases[i][0], &why));
        assert_int_equal(why.status, STATUS_BAD_INPUT);
        if (!strstr(why.message, cases[i][0]) || !strstr(why.message, cases[i][1]))
            fail_msg("%s", why.message);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(order_spaces_and_brackets_are_free),
        cmocka_unit_test(text_reads_back),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
