#include "exact/dyadic.h"

static dyadic fresh(dyadic_store *store) {
    if (store->used == store->numbers.count) {
        arf_ptr number = allocate(1, sizeof *number);
        arf_init(number);
        ARRAY_PUSH(store->numbers, number);
    }
    return (dyadic){store->numbers.at[store->used++], store};
}

void dyadic_store_clear(dyadic_store *store) {
    for (size_t i = 0; i < store->numbers.count; i++) {
        arf_clear(store->numbers.at[i]);
        free(store->numbers.at[i]);
    }
    ARRAY_FREE(store->numbers);
    store->used = 0;
}

dyadic dyadic_of(dyadic_store *store, double x) {
    dyadic out = fresh(store);
    arf_set_d(out.value, x);
    return out;
}

dyadic dyadic_of_arf(dyadic_store *store, const arf_t x) {
    dyadic out = fresh(store);
    arf_set(out.value, x);
    return out;
}

dyadic dyadic_add(dyadic a, dyadic b) {
    dyadic out = fresh(a.store);
    arf_add(out.value, a.value, b.value, ARF_PREC_EXACT, ARF_RND_DOWN);
    return out;
}

dyadic dyadic_sub(dyadic a, dyadic b) {
    dyadic out = fresh(a.store);
    arf_sub(out.value, a.value, b.value, ARF_PREC_EXACT, ARF_RND_DOWN);
    return out;
}

dyadic dyadic_mul(dyadic a, dyadic b) {
    dyadic out = fresh(a.store);
    arf_mul(out.value, a.value, b.value, ARF_PREC_EXACT, ARF_RND_DOWN);
    return out;
}

dyadic dyadic_neg(dyadic a) {
    dyadic out = fresh(a.store);
    arf_neg(out.value, a.value);
    return out;
}
