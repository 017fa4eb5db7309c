/* After the paper's first experiment: sorts the zeros of random a-polys on 12 + 12 random vertices, exactly.
 * Different a-polys often share a zero, which no amount of precision could prove. This is C, and also C++.
 *
 * Usage: sort_zeros [A-POLYS [SEED]] */
#include <apoly.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VERTICES = 12, MOST_APOLYS = 10000000 };

typedef struct {
    const apoly_zero *zero;
    const apoly_name *of;
} entry;

static apoly_pool *pool;
static apoly_error error;
static uint64_t random_state;

static void check(bool done) {
    if (!done) {
        fprintf(stderr, "sort_zeros: %s\n", error.message);
        exit(2);
    }
}

/* Knuth's MMIX generator, whose high bits are the good ones. */
static uint64_t random_bits(int count) {
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return random_state >> (64 - count);
}

static uint32_t random_below(uint32_t limit) {
    return (uint32_t)(random_bits(32) % limit);
}

static void random_vertices(uint32_t out[3]) {
    do {
        for (int i = 0; i < 3; i++)
            out[i] = random_below(VERTICES);
    } while (out[0] == out[1] || out[0] == out[2] || out[1] == out[2]);
}

/* Two, three or four contacts. Each but the first has four vertices, and the first has as many as there are
 * contacts. */
static void random_apoly(apoly_name *out) {
    out->element_count = 2 + random_below(3);
    for (uint32_t i = 0; i < out->element_count; i++) {
        apoly_element *e = &out->elements[i];
        uint32_t size = i == 0 ? out->element_count : 4;
        e->obstacle_count = 1 + random_below(size - 1);
        e->robot_count = size - e->obstacle_count;
        random_vertices(e->obstacle);
        random_vertices(e->robot);
    }
}

static int by_zero(const void *a, const void *b) {
    int order;
    check(apoly_pool_compare(&order, pool, ((const entry *)a)->zero, ((const entry *)b)->zero, &error));
    return order;
}

/* An a-poly is zero at its neighbour's zero if the two zeros are equal, so both answers occur. */
static void report(const entry *sorted, size_t count) {
    size_t distinct = count > 0, identities = 0;
    for (size_t i = 1; i < count; i++) {
        apoly_sign sign;
        check(apoly_pool_sign(&sign, pool, sorted[i - 1].of, sorted[i].zero, &error));
        identities += sign.at == 0;
        distinct += by_zero(&sorted[i - 1], &sorted[i]) != 0;
    }
    printf("zeros: %zu\ndistinct: %zu\nzeros at which the a-poly of the one before vanishes: %zu\n", count,
           distinct, identities);
}

static void sort_zeros(apoly_name *names, entry *entries, size_t name_count) {
    size_t count = 0;
    for (apoly_name *f = names; f < names + name_count; f++) {
        apoly_zeros zeros;
        random_apoly(f);
        check(apoly_pool_zeros(&zeros, pool, f, &error));
        for (uint32_t i = 0; i < zeros.count; i++, count++) {
            entries[count].zero = zeros.at[i];
            entries[count].of = f;
        }
    }
    qsort(entries, count, sizeof *entries, by_zero);
    report(entries, count);
}

int main(int argc, char **argv) {
    size_t count = argc > 1 ? strtoul(argv[1], NULL, 10) : 100000;
    random_state = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
    if (argc > 3 || count < 1 || count > MOST_APOLYS) {
        fprintf(stderr, "Usage: sort_zeros [A-POLYS [SEED]], with 1 to %d a-polys\n", MOST_APOLYS);
        return 2;
    }
    double xyz[2][3 * VERTICES];
    for (int body = 0; body < 2; body++)
        for (int i = 0; i < 3 * VERTICES; i++)
            xyz[body][i] = (double)random_bits(53) / (double)(UINT64_C(1) << 52) - 1;

    apoly_table *table;
    check(apoly_table_open(&table, NULL, &error));
    check(apoly_pool_new(&pool, table, xyz[0], VERTICES, xyz[1], VERTICES, &error));
    apoly_name *names = (apoly_name *)calloc(count, sizeof *names);
    entry *entries = (entry *)calloc(count * APOLY_MAX_ZEROS, sizeof *entries);
    strcpy(error.message, "out of memory");
    check(names && entries);

    sort_zeros(names, entries, count);
    free(entries);
    free(names);
    apoly_pool_free(pool);
    apoly_table_free(table);
    return 0;
}
