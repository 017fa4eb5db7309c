/* Exact orientation tests on any finite doubles. Each returns -1, 0 or 1, and is safe across threads. */
#ifndef EXACT_ORIENT_H
#define EXACT_ORIENT_H

#include <stddef.h>
#include <stdint.h>

/* 1 if a, b, c turn counter-clockwise. */
int orient2d(const double a[2], const double b[2], const double c[2]);

/* The sign of component `axis` of (b - a) x (c - a): orient2d seen from that axis's positive end. */
int orient_along(const double a[3], const double b[3], const double c[3], int axis);

/* The sign of ((b - a) x (c - a)) . (d - a): 1 if a, b, c turn counter-clockwise seen from d, so that d is
 * outside a solid that has the face a, b, c. This is the opposite of Shewchuk's convention. */
int orient3d(const double a[3], const double b[3], const double c[3], const double d[3]);

/* The sign of the volume inside a closed surface: 1 if it faces outward. The surface is `count` triangles of
 * three indices each, into points of three coordinates each. */
int orient_surface(const double *points, const uint32_t *triangles, size_t count);

#endif
