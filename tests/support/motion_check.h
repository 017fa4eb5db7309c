/* A slow check of a motion in ball arithmetic, which shares nothing with the planner. */
#ifndef TESTS_SUPPORT_MOTION_CHECK_H
#define TESTS_SUPPORT_MOTION_CHECK_H

#include "mesh/mesh.h"

/* Whether the surfaces provably stay more than 0.9 × `clearance` apart while x, y, z and degrees change
 * linearly, and are nowhere seen to be closer than `clearance`. */
bool motion_checks_out(const mesh solids[2], const double from[4], const double to[4], double clearance);

#endif
