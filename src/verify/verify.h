/* Checks a table's contents from scratch, without the builder's enumeration, arithmetic or matching.
 * A failure has STATUS_NO and names a class. Each check relies on those above it having passed for all. */
#ifndef VERIFY_VERIFY_H
#define VERIFY_VERIFY_H

#include "factor/contents.h"
#include "verify/rounds.h"

typedef struct {
    const table_contents *contents;
    uint64_t seed;
    ARRAY(test_round) rounds;
} verifier;

/* With enough rounds that a wrong table passes with probability below 10^-digits. The random numbers follow
 * from the seed and the contents, which must outlive the verifier. */
void verifier_init(verifier *out, const table_contents *contents, uint64_t seed, unsigned digits);
void verifier_clear(verifier *v);

/* Whether two a-polys in canonical vertices have one polynomial, in every round. */
bool verifier_equal(const verifier *v, const apoly *f, const apoly *g);

/* Every entry is well formed, every class is present, and the count of a-polys is right. */
bool verify_coverage(const table_contents *contents, problem *why);

/* A basis class is irreducible and complete, and its set is exactly its names for its polynomial. Classes
 * whose polynomials are equal, after some renaming, get one fingerprint. */
bool verify_basis_class(uint64_t *fingerprint, const verifier *v, const class_entry *entry, problem *why);

/* No two basis classes share a polynomial. `fingerprints` has one for each class, read for basis classes. */
bool verify_basis_distinct(const table_contents *contents, const uint64_t *fingerprints, problem *why);

/* Any other class is the product of its factors, whose sets are those of basis classes, renamed. */
bool verify_product(const verifier *v, const class_entry *entry, problem *why);

#endif
