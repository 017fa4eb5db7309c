/* Exact sums and products of doubles, as values that templates can pass around. */
#ifndef EXACT_DYADIC_H
#define EXACT_DYADIC_H

#include "base/memory.h"
#include "exact/flint.h"

/* Holds the numbers. Lowering `used` frees those made since. Starts as {0}. */
typedef struct {
    ARRAY(arf_ptr) numbers;
    size_t used;
} dyadic_store;

typedef struct {
    arf_ptr value;
    dyadic_store *store;
} dyadic;

void dyadic_store_clear(dyadic_store *store);

dyadic dyadic_of(dyadic_store *store, double x);
dyadic dyadic_of_arf(dyadic_store *store, const arf_t x);
dyadic dyadic_add(dyadic a, dyadic b);
dyadic dyadic_sub(dyadic a, dyadic b);
dyadic dyadic_mul(dyadic a, dyadic b);
dyadic dyadic_neg(dyadic a);

#endif
