/* Damages the rows of one class of the shipped table. They must be refused, or else be safe to look up, and
 * they may pass verification only if they are still right. An input is two bytes for the class, one each for
 * how many more factor and member rows to take, and then pairs of a byte's place in the rows and its value.
 */
#include "store/table_file.h"
#include "verify/verify.h"

static table_contents shipped;
static verifier checker;

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc, (void)argv;
    problem why = {0};
    if (!table_file_read(&shipped, SOURCE_DIR "/tables/factors.h5", &why))
        fault("%s", why.message);
    verifier_init(&checker, &shipped, 0, 10);
    return 0;
}

static void damaged_rows(table_contents *out, const uint8_t *data, size_t size) {
    class_entry entry;
    contents_entry(&entry, &shipped, (data[0] + 256U * data[1]) % shipped.classes.count);
    contents_append(out, &entry);
    for (int i = 0; i < data[2] % 4; i++)
        ARRAY_PUSH(out->factors, (factor_row){(uint32_t)out->members.count + (uint32_t)i, 1, 2, 1});
    for (int i = 0; i < data[3] % 8; i++)
        ARRAY_PUSH(out->members, apoly_pack(&entry.representative));
    size_t factor_bytes = out->factors.count * sizeof(factor_row);
    for (size_t i = 4; i + 1 < size; i += 2) {
        size_t at = data[i];
        if (at < sizeof(class_row))
            ((uint8_t *)out->classes.at)[at] = data[i + 1];
        else if ((at -= sizeof(class_row)) < factor_bytes)
            ((uint8_t *)out->factors.at)[at] = data[i + 1];
        else if ((at -= factor_bytes) < out->members.count * sizeof(packed_apoly))
            ((uint8_t *)out->members.at)[at] = data[i + 1];
    }
}

static bool has_set(const class_entry *entry, const factor_set *wanted) {
    for (const factor_set *set = entry->factor; set < entry->factor + entry->count; set++)
        if (set->degree == wanted->degree && set->multiplicity == wanted->multiplicity &&
            set->size == wanted->size && set_has(set, wanted->member))
            return true;
    return false;
}

static void check_verification(const class_entry *entry, const class_entry *right) {
    problem why = {0};
    uint64_t fingerprint;
    if (entry->basis ? !verify_basis_class(&fingerprint, &checker, entry, &why)
                     : !verify_product(&checker, entry, &why)) {
        REQUIRE(why.status == STATUS_NO);
        return;
    }
    REQUIRE(entry->zero == right->zero && entry->count == right->count);
    /* A second basis class for one polynomial is found only when the fingerprints are compared. */
    for (int i = 0; i < entry->count && (right->basis || !entry->basis); i++)
        REQUIRE(has_set(right, &entry->factor[i]));
}

static void check_look_up(const class_entry *entry, size_t index) {
    table_contents whole = {0};
    for (size_t i = 0; i < shipped.classes.count; i++) {
        class_entry other;
        contents_entry(&other, &shipped, i);
        contents_append(&whole, i == index ? entry : &other);
    }
    factor_table *table;
    problem why = {0};
    REQUIRE(table_index(&table, &whole, &why));
    factorization factors;
    table_factor(&factors, table, &entry->representative);
    REQUIRE(factors.zero == entry->zero && factors.count == entry->count);
    for (int i = 0; i < factors.count; i++)
        REQUIRE(apoly_equal(&factors.factor[i].name, entry->factor[i].member));
    table_free(table);
    contents_clear(&whole);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 4)
        return 0;
    table_contents rows = {0};
    damaged_rows(&rows, data, size);
    problem why = {0};
    if (contents_check_layout(&rows, &why) && contents_check_form(&rows, &why)) {
        class_entry entry, right;
        contents_entry(&entry, &rows, 0);
        size_t index;
        REQUIRE(contents_find(&index, &shipped, &entry.representative));
        contents_entry(&right, &shipped, index);
        check_verification(&entry, &right);
        /* Indexing a whole table takes a thousand times as long as the rest. */
        if (checksum(data, size, 0) % 1024 == 0)
            check_look_up(&entry, index);
    }
    contents_clear(&rows);
    return 0;
}
