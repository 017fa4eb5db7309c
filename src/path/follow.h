/* Takes the robot through the free space beside a route on the skeleton, which itself touches the obstacle.
 */
#ifndef PATH_FOLLOW_H
#define PATH_FOLLOW_H

#include "path/skeleton.h"
#include "path/slide.h"

typedef struct {
    slider *slider;
    skeleton *skeleton;
    double resolution; /* what is smaller is neither seen nor passed through */
    uint32_t goal_node;
    waypoint goal;
} follower;

/* A footprint that is close to a place on the skeleton and has it in plain sight. Each level of care keeps a
 * quarter of the distance from the obstacle. At the goal's node the footprint is the goal itself. */
typedef struct {
    uint32_t footprint;
    int care;
} escort;

/* One try to slide straight to a node. Both change nothing if they fail. */
bool follow_jump(const follower *f, escort *e, uint32_t node);

/* From the link's start to its end, in ever shorter steps and ever closer, down to the resolution. */
bool follow_link(const follower *f, escort *e, uint32_t link);

#endif
