/* The local planner: moves the robot toward a target, along whatever is in the way. */
#ifndef PATH_SLIDE_H
#define PATH_SLIDE_H

#include "path/motion.h"
#include "path/projection.h"

/* A free configuration in the box, which a certified motion joins to its parent. */
typedef struct {
    waypoint at;
    uint32_t parent; /* NO_INDEX at a root */
} footprint;

/* One thread uses it at a time. */
typedef struct {
    gauge *gauge;
    bounds within;
    ARRAY(footprint) trail; /* shorten it to take steps back */
    near_contact_list contacts;
    ARRAY(half_space) spaces;
} slider;

void slider_clear(slider *s);

/* The distance that paths keep where there is room. */
static inline double slider_comfort(const slider *s) {
    return s->gauge->radius / 32;
}

/* w, moved into the box. */
waypoint slider_confine(const slider *s, waypoint w);

/* Returns the footprint's number. */
uint32_t slider_add(slider *s, waypoint at, uint32_t parent);

/* Adds footprints from `from` on until they come no nearer to the target, which may be anywhere, or until
 * there are `steps` of them. They keep about `distance` from the obstacle, or the middle of a passage that is
 * narrower. Returns the last. */
uint32_t slide(slider *s, uint32_t from, const waypoint *target, double distance, unsigned steps);

/* Whether a straight motion joins two free configurations without coming much nearer to the obstacle than
 * they are. */
bool slider_joins(slider *s, const waypoint *from, const waypoint *to);

/* Appends the configurations from a footprint's root to itself. */
void slider_trace(waypoint_list *out, const slider *s, uint32_t last);

#endif
