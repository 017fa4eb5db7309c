#include "apoly/representative.h"
#include "apoly/shape.h"
#include "enumerate/lists.h"
#include "support/test.h"

typedef struct {
    int lists[SHAPE_COUNT], labels, classes[SHAPE_COUNT];
} tally;

static void count(void *context, const apoly *f) {
    tally *t = context;
    ptrdiff_t shape = shape_of(f) - apoly_shapes;
    t->lists[shape]++;
    indicated_vertices unused;
    apoly other;
    apoly_of_label(&other, apoly_label(&unused, f));
    if (!apoly_equal(f, &other))
        return;
    t->labels++;
    vertex_map map;
    apoly_representative(&other, &map, f);
    t->classes[shape] += apoly_equal(f, &other);
}

static void the_counts_are_the_known_ones(void **state) {
    (void)state;
    tally t = {0};
    for (uint32_t block = 0; block < list_block_count(); block++)
        lists_visit(block, count, &t);
    int lists = 0;
    for (int i = 0; i < SHAPE_COUNT; i++)
        lists += t.lists[i];
    assert_int_equal(t.lists[0], 12); /* the example in section 6.1 of the paper */
    assert_int_equal(lists, 972806);
    assert_int_equal(t.labels, 135082);
    assert_memory_equal(t.classes, ((int[]){12, 14, 952, 29384, 2, 4, 196}), sizeof t.classes);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_counts_are_the_known_ones)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
