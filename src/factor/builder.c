#include "factor/builder.h"

#include "apoly/notation.h"
#include "enumerate/lists.h"
#include "factor/matching.h"

enum { BLOCK_SIZE = 128 };

/* A class that is zero has one of these with multiplicity 0. */
typedef struct {
    uint64_t class;
    factor_profile profile;
} found_factor;

typedef struct {
    apoly representative;
    const found_factor *factors;
    int count;
    bool zero, basis;
} found_class;

struct builder {
    random_point point;
    table_contents *contents;
    ARRAY(found_class) classes; /* by name */
    ARRAY(found_factor) factors;
    ARRAY(const found_factor *) candidates; /* for the basis; by bucket, then by name */
};

static uint32_t blocks_for(size_t items) {
    return (uint32_t)((items + BLOCK_SIZE - 1) / BLOCK_SIZE);
}

static size_t block_end(uint32_t block, size_t items) {
    size_t end = (size_t)(block + 1) * BLOCK_SIZE;
    return end < items ? end : items;
}

static uint32_t class_blocks(const builder *b) {
    return blocks_for(b->classes.count);
}

/* Step 1. A representative is itself one of the lists, so each class is met exactly once as one. A record is
 * the labels of the block's representatives, then a zero, which is no label, and the number of its lists. */

static uint32_t list_blocks(const builder *b) {
    (void)b;
    return list_block_count();
}

typedef struct {
    byte_array *out;
    uint64_t lists;
} enumeration;

static bool is_sorted(const apoly *f) {
    for (uint32_t k = 1; k < f->count; k++)
        if (element_compare(&f->at[k - 1], &f->at[k]) > 0)
            return false;
    return true;
}

static void keep_if_representative(void *context, const apoly *f) {
    enumeration *e = context;
    e->lists++;
    if (!is_sorted(f))
        return;
    apoly representative;
    vertex_map map;
    apoly_representative(&representative, &map, f);
    if (apoly_equal(f, &representative)) {
        indicated_vertices unused;
        bytes_append(e->out, &(label){apoly_label(&unused, f)}, sizeof(label));
    }
}

static bool enumerate_block(const builder *b, byte_array *out, uint32_t block, problem *why) {
    (void)b, (void)why;
    enumeration e = {out, 0};
    lists_visit(block, keep_if_representative, &e);
    bytes_append(out, (uint64_t[]){0, e.lists}, sizeof(uint64_t[2]));
    return true;
}

static int compare_classes(const void *a, const void *b) {
    return apoly_compare(&((const found_class *)a)->representative,
                         &((const found_class *)b)->representative);
}

static void accept_classes(builder *b, const void *records, size_t size) {
    const uint64_t *word = records;
    for (size_t i = 0; i < size / sizeof *word; i++)
        if (word[i] == 0) {
            b->contents->apolys += word[++i];
        } else {
            ARRAY_PUSH(b->classes, (found_class){0});
            apoly_of_label(&b->classes.at[b->classes.count - 1].representative, word[i]);
        }
    qsort(b->classes.at, b->classes.count, sizeof *b->classes.at, compare_classes);
}

/* Step 2. A record is the factors of the block's classes. */

static bool factor_block(const builder *b, byte_array *out, uint32_t block, problem *why) {
    (void)why;
    for (size_t class = (size_t)block * BLOCK_SIZE; class < block_end(block, b->classes.count); class ++) {
        factor_profile profiles[MOST_FACTORS] = {0};
        int count = factor_profiles(profiles, &b->classes.at[class].representative, &b->point);
        for (int i = 0; i < abs(count); i++)
            bytes_append(out, &(found_factor){class, profiles[i]}, sizeof(found_factor));
    }
    return true;
}

static bool is_complete_and_irreducible(const found_class *c) {
    if (c->count != 1 || c->factors->profile.multiplicity != 1)
        return false;
    vertex_indicators vertices;
    indicators_of(&vertices, &c->representative);
    const uint16_t *depends = c->factors->profile.depends;
    return depends[OBSTACLE] + 1 == 1 << vertices.count[OBSTACLE] &&
           depends[ROBOT] + 1 == 1 << vertices.count[ROBOT];
}

static int compare_candidates(const void *a, const void *b) {
    const found_factor *x = *(const found_factor *const *)a, *y = *(const found_factor *const *)b;
    if (x->profile.bucket != y->profile.bucket)
        return x->profile.bucket < y->profile.bucket ? -1 : 1;
    return (x->class > y->class) - (x->class < y->class);
}

static void accept_factors(builder *b, const void *records, size_t size) {
    ARRAY_RESIZE(b->factors, size / sizeof(found_factor));
    memcpy(b->factors.at, records, size);
    for (const found_factor *f = b->factors.at; f < b->factors.at + b->factors.count; f++) {
        found_class *c = &b->classes.at[f->class];
        c->zero = f->profile.multiplicity == 0;
        if (!c->zero && c->count++ == 0)
            c->factors = f;
    }
    for (const found_class *c = b->classes.at; c < b->classes.at + b->classes.count; c++)
        if (is_complete_and_irreducible(c))
            ARRAY_PUSH(b->candidates, c->factors);
    qsort(b->candidates.at, b->candidates.count, sizeof *b->candidates.at, compare_candidates);
}

/* Step 3. A candidate is in the basis unless an earlier one has its polynomial. A block is the buckets that
 * begin in it, and a record is the numbers of their basis classes. */

static uint32_t candidate_blocks(const builder *b) {
    return blocks_for(b->candidates.count);
}

static bool matches(factor_set *out, const builder *b, const found_factor *candidate,
                    const found_factor *target) {
    match_permutations(out, &b->classes.at[candidate->class].representative, &candidate->profile,
                       &target->profile, &b->point);
    return out->size > 0;
}

static size_t next_bucket_start(const builder *b, size_t i) {
    const found_factor *const *at = b->candidates.at;
    while (i > 0 && i < b->candidates.count && at[i]->profile.bucket == at[i - 1]->profile.bucket)
        i++;
    return i;
}

static bool basis_block(const builder *b, byte_array *out, uint32_t block, problem *why) {
    (void)why;
    ARRAY(const found_factor *) chosen = {0}; /* in the current bucket */
    size_t end = next_bucket_start(b, block_end(block, b->candidates.count));
    for (size_t i = next_bucket_start(b, (size_t)block * BLOCK_SIZE); i < end; i++) {
        const found_factor *candidate = b->candidates.at[i];
        if (chosen.count > 0 && chosen.at[0]->profile.bucket != candidate->profile.bucket)
            chosen.count = 0;
        factor_set set;
        size_t earlier = 0;
        while (earlier < chosen.count && !matches(&set, b, chosen.at[earlier], candidate))
            earlier++;
        if (earlier == chosen.count) {
            ARRAY_PUSH(chosen, candidate);
            bytes_append(out, &candidate->class, sizeof candidate->class);
        }
    }
    ARRAY_FREE(chosen);
    return true;
}

static void accept_basis(builder *b, const void *records, size_t size) {
    const uint64_t *classes = records;
    b->candidates.count = size / sizeof *classes;
    for (size_t i = 0; i < b->candidates.count; i++) {
        b->classes.at[classes[i]].basis = true;
        b->candidates.at[i] = b->classes.at[classes[i]].factors;
    }
}

/* Step 4. A record has, for each factor of the block's classes, its row and then its members. */

static bool find_factor_set(factor_set *out, const builder *b, const found_factor *f) {
    out->degree = (int)f->profile.value.degree;
    out->multiplicity = (int)f->profile.multiplicity;
    if (b->classes.at[f->class].basis)
        return matches(out, b, f, f);
    const found_factor *const *basis = b->candidates.at;
    size_t low = 0;
    for (size_t high = b->candidates.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (basis[middle]->profile.bucket < f->profile.bucket)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < b->candidates.count && basis[low]->profile.bucket == f->profile.bucket; low++)
        if (matches(out, b, basis[low], f))
            return true;
    return false;
}

static bool factor_set_block(const builder *b, byte_array *out, uint32_t block, problem *why) {
    for (size_t class = (size_t)block * BLOCK_SIZE; class < block_end(block, b->classes.count); class ++) {
        const found_class *c = &b->classes.at[class];
        for (int i = 0; i < c->count; i++) {
            factor_set set;
            if (!find_factor_set(&set, b, &c->factors[i]))
                return problem_set(why, STATUS_FAULT, "a factor of degree %d of %s matches no a-poly",
                                   set.degree, apoly_text(&c->representative).text);
            factor_row row = {0, (uint16_t)set.size, (uint8_t)set.degree, (uint8_t)set.multiplicity};
            bytes_append(out, &row, sizeof row);
            for (int j = 0; j < set.size; j++) {
                packed_apoly member = apoly_pack(&set.member[j]);
                bytes_append(out, &member, sizeof member);
            }
        }
    }
    return true;
}

static int compare_sets(const void *a, const void *b) {
    const factor_set *x = a, *y = b;
    return x->degree != y->degree ? x->degree - y->degree : apoly_compare(x->member, y->member);
}

static void accept_factor_sets(builder *b, const void *records, size_t size) {
    const unsigned char *next = records;
    for (const found_class *c = b->classes.at; c < b->classes.at + b->classes.count; c++) {
        class_entry entry = {c->representative, c->zero, c->basis, c->count, {{0}}};
        for (factor_set *set = entry.factor; set < entry.factor + entry.count; set++) {
            factor_row row;
            memcpy(&row, next, sizeof row);
            next += sizeof row;
            set->degree = row.degree;
            set->multiplicity = row.multiplicity;
            for (; set->size < row.member_count; next += sizeof(packed_apoly))
                apoly_unpack(&set->member[set->size++], (const packed_apoly *)next);
        }
        /* FLINT's order depends on the point. */
        qsort(entry.factor, (size_t)entry.count, sizeof *entry.factor, compare_sets);
        contents_append(b->contents, &entry);
    }
    REQUIRE(next == (const unsigned char *)records + size);
}

const build_step build_steps[BUILD_STEP_COUNT] = {
    {"enumerating", list_blocks, enumerate_block, accept_classes},
    {"factoring", class_blocks, factor_block, accept_factors},
    {"choosing the basis", candidate_blocks, basis_block, accept_basis},
    {"finding factor sets", class_blocks, factor_set_block, accept_factor_sets},
};

builder *builder_new(table_contents *out, uint64_t seed) {
    builder *b = allocate(1, sizeof *b);
    b->contents = out;
    random_point_draw(&b->point, seed);
    return b;
}

void builder_free(builder *b) {
    ARRAY_FREE(b->classes);
    ARRAY_FREE(b->factors);
    ARRAY_FREE(b->candidates);
    free(b);
}
