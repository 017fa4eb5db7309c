/* Any text is refused with a message, or is an a-poly that reads back and whose factors are their own. */
#include "apoly/notation.h"
#include "apoly/shape.h"
#include "store/table_file.h"

static const factor_table *shipped_table(void) {
    static factor_table *table;
    problem why = {0};
    if (!table && !table_load(&table, SOURCE_DIR "/tables/factors.h5", &why))
        fault("%s", why.message);
    return table;
}

static void check_apoly(const apoly *f) {
    apoly again;
    problem why = {0};
    REQUIRE(apoly_is_name(f) && apoly_parse(&again, apoly_text(f).text, &why) && apoly_equal(f, &again));
    factorization factors, own;
    table_factor(&factors, shipped_table(), f);
    for (int i = 0; i < factors.count; i++) {
        const apoly *name = &factors.factor[i].name;
        REQUIRE(apoly_is_name(name));
        table_factor(&own, shipped_table(), name);
        REQUIRE(own.count == 1 && own.factor[0].multiplicity == 1 && apoly_equal(&own.factor[0].name, name));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = memcpy(allocate(size + 1, 1), data, size);
    apoly f;
    problem why = {0};
    if (apoly_parse(&f, text, &why))
        check_apoly(&f);
    else
        REQUIRE(why.status == STATUS_BAD_INPUT && why.message[0]);
    free(text);
    return 0;
}
