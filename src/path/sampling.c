#include "path/sampling.h"

#include "base/random.h"

enum { STEPS_OUTWARD = 4, STEPS_ACROSS = 12 };

static uint32_t nearest(const slider *s, const index_list *tree, const waypoint *target) {
    uint32_t best = tree->at[0];
    double least = INFINITY;
    for (size_t i = 0; i < tree->count; i++) {
        const waypoint *at = &s->trail.at[tree->at[i]].at;
        vector moved = vector_between(at->at, target->at);
        double arc = (waypoint_near(*target, at).at[3] - at->at[3]) * RADIANS_PER_DEGREE * s->gauge->radius,
               square = vector_dot(moved, moved) + arc * arc;
        if (square < least) {
            least = square;
            best = tree->at[i];
        }
    }
    return best;
}

static uint32_t grow(slider *s, index_list *tree, waypoint target, unsigned steps) {
    uint32_t from = nearest(s, tree, &target);
    target = waypoint_near(target, &s->trail.at[from].at);
    uint32_t last = slide(s, from, &target, slider_comfort(s), steps);
    if (last != from)
        ARRAY_PUSH(*tree, last);
    return last;
}

/* Where the robot's center is near the obstacle. */
static waypoint random_target(const slider *s, rng *random) {
    const gauge *g = s->gauge;
    bounds box = bounds_widened(g->triangles[OBSTACLE].nodes.at->box, 1.5 * g->radius);
    waypoint w;
    for (int k = 0; k < 3; k++)
        w.at[k] =
            g->solids[OBSTACLE].origin[k] + rng_between(random, box.low[k], box.high[k]) - g->center.at[k];
    w.at[3] = 0;
    double turn[4] = {0, 0, 0, rng_between(random, -M_PI, M_PI) * g->radius};
    return slider_confine(s, gauge_step(g, &w, turn));
}

/* The second half runs backward, and whole turns make it go on from the first. */
static void trace_halves(waypoint_list *out, const slider *s, const uint32_t tip[2]) {
    slider_trace(out, s, tip[0]);
    const waypoint *first = &s->trail.at[tip[1]].at;
    double turns = waypoint_near(*first, &out->at[out->count - 1]).at[3] - first->at[3];
    for (uint32_t i = tip[1]; i != NO_INDEX; i = s->trail.at[i].parent) {
        ARRAY_PUSH(*out, s->trail.at[i].at);
        out->at[out->count - 1].at[3] += turns;
    }
}

bool sample_path(waypoint_list *out, slider *s, const waypoint *from, const waypoint *to, unsigned rounds) {
    rng random = rng_stream(0, 0);
    s->trail.count = 0;
    uint32_t tip[2] = {slider_add(s, *from, NO_INDEX), slider_add(s, waypoint_near(*to, from), NO_INDEX)};
    index_list tree[2] = {0};
    for (int k = 0; k < 2; k++)
        ARRAY_PUSH(tree[k], tip[k]);
    bool met = slider_joins(s, from, &s->trail.at[tip[1]].at);
    for (unsigned round = 0; round < rounds && !met; round++) {
        unsigned own = round % 2, other = 1 - own;
        waypoint target = round < 2 ? s->trail.at[own].at : random_target(s, &random);
        tip[own] = grow(s, &tree[own], target, STEPS_OUTWARD);
        tip[other] = grow(s, &tree[other], s->trail.at[tip[own]].at, STEPS_ACROSS);
        waypoint first = s->trail.at[tip[0]].at, second = waypoint_near(s->trail.at[tip[1]].at, &first);
        met =
            gauge_distance(s->gauge, &first, &second) < s->gauge->radius && slider_joins(s, &first, &second);
    }
    if (met)
        trace_halves(out, s, tip);
    ARRAY_FREE(tree[0]);
    ARRAY_FREE(tree[1]);
    return met;
}
