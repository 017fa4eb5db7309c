/* The quick attempt at a path, which needs no boundary and may miss one. */
#ifndef PATH_SAMPLING_H
#define PATH_SAMPLING_H

#include "path/slide.h"

/* Grows a tree from each end toward seeded random configurations and toward the other, as RRT-Connect does
 * (Kuffner and LaValle, 2000), but sliding. If they meet within so many rounds, it fills the empty list. */
bool sample_path(waypoint_list *out, slider *s, const waypoint *from, const waypoint *to, unsigned rounds);

#endif
