#include "apoly/apoly.h"

static int compare(uint32_t a, uint32_t b) {
    return (a > b) - (a < b);
}

int element_compare(const element *a, const element *b) {
    int order = compare(element_size(a), element_size(b));
    if (!order)
        order = compare(element_count(a, OBSTACLE), element_count(b, OBSTACLE));
    for (int i = 0; i < 6 && !order; i++)
        order = compare(a->vertex[i / 3][i % 3], b->vertex[i / 3][i % 3]);
    return order;
}

int apoly_compare(const apoly *a, const apoly *b) {
    int order = compare(a->count, b->count);
    for (uint32_t i = 0; i < a->count && !order; i++)
        order = element_compare(&a->at[i], &b->at[i]);
    return order;
}

static int sort_two(uint32_t *v) {
    uint32_t a = v[0], b = v[1];
    v[0] = a < b ? a : b;
    v[1] = a < b ? b : a;
    return a > b ? -1 : 1;
}

int element_sort(element *e) {
    int sign = 1;
    for (int b = 0; b < 2; b++) {
        sign *= sort_two(e->vertex[b]);
        sign *= sort_two(e->vertex[b] + 1);
        sign *= sort_two(e->vertex[b]);
    }
    return sign;
}

int apoly_sort(apoly *f) {
    int sign = 1;
    /* The determinants alternate in their elements, but the volume of two 2-contacts is symmetric. */
    int exchange = f->count == 2 ? 1 : -1;
    for (uint32_t i = 0; i < f->count; i++) {
        element e = f->at[i];
        sign *= element_sort(&e);
        uint32_t j = i;
        for (; j > 0 && element_compare(&e, &f->at[j - 1]) < 0; j--) {
            f->at[j] = f->at[j - 1];
            sign *= exchange;
        }
        f->at[j] = e;
    }
    return sign;
}
