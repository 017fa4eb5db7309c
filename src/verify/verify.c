#include "verify/verify.h"

#include <math.h>

#include "apoly/notation.h"

/* One wrong entry can hide behind any of fewer than 2^10 false identities: the slides of two classes. */
enum { UNION_BITS = 10 };

void verifier_init(verifier *out, const table_contents *contents, uint64_t seed, unsigned digits) {
    digest mixed = contents_digest(contents);
    digest_add(&mixed, &seed, sizeof seed);
    *out = (verifier){.contents = contents, .seed = mixed.word[0]};
    size_t rounds = (size_t)ceil((digits * log2(10) + UNION_BITS) / ROUND_BITS);
    ARRAY_RESIZE(out->rounds, rounds);
    for (size_t i = 0; i < rounds; i++)
        round_draw(&out->rounds.at[i], out->seed, i);
}

void verifier_clear(verifier *v) {
    ARRAY_FREE(v->rounds);
}

/* Tests f(t1) g(t2) = f(t2) g(t1), where g is the product. Returns false if any round refutes it. */
static bool is_product(bool *nonzero, const verifier *v, const apoly *f, const factor_set *sets, int count) {
    formula whole, parts[MOST_FACTORS];
    formula_of(&whole, f);
    for (int i = 0; i < count; i++)
        formula_of(&parts[i], sets[i].member);
    *nonzero = false;
    for (const test_round *r = v->rounds.at; r < v->rounds.at + v->rounds.count; r++) {
        const field *k = &r->field;
        value_pair value = values_at(k, &whole, r->at), product = {{k->one, k->one}};
        for (int i = 0; i < count; i++) {
            value_pair part = values_at(k, &parts[i], r->at);
            for (int n = 0; n < 2 * sets[i].multiplicity; n++)
                product.at[n % 2] = field_mul(k, product.at[n % 2], part.at[n % 2]);
        }
        *nonzero |= value.at[0] != 0;
        if (!proportional(k, value, product))
            return false;
    }
    return true;
}

bool verifier_equal(const verifier *v, const apoly *f, const apoly *g) {
    bool nonzero;
    return is_product(&nonzero, v, f, &(factor_set){.multiplicity = 1, .member = {*g}}, 1) && nonzero;
}

static bool check_set(const verifier *v, const apoly *f, const factor_set *set, problem *why) {
    apoly representative;
    vertex_map map;
    apoly_representative(&representative, &map, set->member);
    size_t index;
    if (!contents_find(&index, v->contents, &representative) || !v->contents->classes.at[index].basis)
        return class_problem(why, f, "its factor %s is not in a basis class", apoly_text(set->member).text);
    class_entry basis;
    contents_entry(&basis, v->contents, index);
    const factor_set *whole = basis.factor;
    if (set->degree != whole->degree)
        return class_problem(why, f, "its factor %s has degree %d, not %d", apoly_text(set->member).text,
                             whole->degree, set->degree);
    for (int j = 0; j < whole->size; j++) {
        apoly member;
        apoly_rename(&member, &whole->member[j], &map);
        if (!set_has(set, &member))
            return class_problem(why, f, "the set of its factor %s lacks %s", apoly_text(set->member).text,
                                 apoly_text(&member).text);
    }
    return set->size == whole->size || class_problem(why, f, "the set of its factor %s has a member too many",
                                                     apoly_text(set->member).text);
}

bool verify_product(const verifier *v, const class_entry *entry, problem *why) {
    const apoly *f = &entry->representative;
    for (const factor_set *set = entry->factor; set < entry->factor + entry->count; set++) {
        if (!check_set(v, f, set, why))
            return false;
        for (const factor_set *earlier = entry->factor; earlier < set; earlier++)
            if (apoly_equal(earlier->member, set->member))
                return class_problem(why, f, "its factor %s is listed twice", apoly_text(set->member).text);
    }
    bool nonzero, holds = is_product(&nonzero, v, f, entry->factor, entry->count);
    if (entry->zero)
        return (holds && !nonzero) || class_problem(why, f, "it is not identically zero");
    if (!holds)
        return class_problem(why, f, "it is not the product of its factors, with their multiplicities");
    return nonzero || class_problem(why, f, "it is identically zero");
}
