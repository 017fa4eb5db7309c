/* Permutation matching, pruned by the slide relation. */
#ifndef FACTOR_MATCHING_H
#define FACTOR_MATCHING_H

#include "factor/profile.h"

/* Fills in the size and members of `out` with every renaming of the representative f whose polynomial is
 * `target`. f is complete and irreducible, and `own` is its one factor, which lies in the target's bucket. */
void match_permutations(factor_set *out, const apoly *f, const factor_profile *own,
                        const factor_profile *target, const random_point *at);

#endif
