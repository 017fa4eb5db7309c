/* Facets that pass through the swept one in its own plane, as when two feet of the robot take turns on one
 * floor. That can bury or uncover a face without changing any list, so the free boundary needs a stop there.
 */
#include "sweep/sweeper.h"

void coplanar_mark(sweeper *w, const contact_facet *other) {
    apoly f;
    if (!coplanar_polynomial(&f, &w->result.facet.pair, &other->pair))
        return;
    const facet_life *life = life_of(w, other);
    for (uint32_t i = 0; i < life->count; i++)
        for (size_t j = 0; j < w->life.count; j++) {
            span both;
            sign_pattern pattern;
            if (!span_overlap(&w->pool, &both, &life->at[i], &w->life.at[j]))
                continue;
            angle_sign_pattern(&w->pool, &pattern, &f, both.from, both.to);
            for (int k = 0; k < pattern.count; k++)
                stops_mark(w, pattern.change[k], CHANGE_COPLANAR);
        }
}
