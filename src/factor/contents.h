/* What a table holds, as the rows of its file. */
#ifndef FACTOR_CONTENTS_H
#define FACTOR_CONTENTS_H

#include "apoly/apoly.h"
#include "base/digest.h"
#include "base/memory.h"
#include "base/problem.h"

enum { MOST_FACTORS = 3, MOST_MEMBERS = 6, PACKED_NO_VERTEX = 255 };

/* An a-poly in canonical vertices. Absent elements have no vertices. */
typedef struct {
    uint8_t vertex[4][2][3];
} packed_apoly;

packed_apoly apoly_pack(const apoly *f);
void apoly_unpack(apoly *out, const packed_apoly *packed);

typedef struct {
    packed_apoly representative;
    uint32_t first_factor;
    uint16_t factor_count;
    uint8_t zero, basis;
} class_row;

typedef struct {
    uint32_t first_member;
    uint16_t member_count;
    uint8_t degree, multiplicity;
} factor_row;

/* Starts as {0}. Classes are in the order of their representatives' names. */
typedef struct {
    uint64_t apolys; /* the lists that were enumerated */
    ARRAY(class_row) classes;
    ARRAY(factor_row) factors;
    ARRAY(packed_apoly) members;
} table_contents;

void contents_clear(table_contents *contents);
digest contents_digest(const table_contents *contents);

/* Checks that the rows refer to each other in order and fit a class_entry, as contents_entry needs. */
bool contents_check_layout(const table_contents *contents, problem *why);

/* All names that one irreducible factor has in its basis class, in order. */
typedef struct {
    int degree, multiplicity, size;
    apoly member[MOST_MEMBERS];
} factor_set;

bool set_has(const factor_set *set, const apoly *name);

typedef struct {
    apoly representative;
    bool zero, basis;
    int count;
    factor_set factor[MOST_FACTORS];
} class_entry;

void contents_entry(class_entry *out, const table_contents *contents, size_t index);
void contents_append(table_contents *contents, const class_entry *entry);

/* Finds the class of a representative. */
bool contents_find(size_t *index, const table_contents *contents, const apoly *representative);

/* Checks the entries' form, but none of their algebra: that the representatives are distinct and in order,
 * that members are names in their vertices, and that degrees are possible. Fails as class_problem does. */
bool contents_check_form(const table_contents *contents, problem *why);

/* Fills `why` with STATUS_NO and "class REPRESENTATIVE: " and the rest, and returns false. */
bool class_problem(problem *why, const apoly *representative, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

typedef struct {
    uint64_t apolys, classes, basis;
} table_counts;

table_counts contents_counts(const table_contents *contents);

#endif
