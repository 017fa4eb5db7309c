/* The filters' relative bounds are those of Shewchuk, "Adaptive Precision Floating-Point Arithmetic and Fast
 * Robust Geometric Predicates" (1997), rounded up to a power of two, plus a term for underflow. After an
 * overflow the bound is infinite or NaN, so no comparison with it holds. */
#include "exact/orient.h"

#include <math.h>
#include <stdbool.h>

#include "exact/flint.h"

/* More than a few products can lose to underflow, yet normal, since subnormal arithmetic is slow. */
#define UNDERFLOW_LOSS 0x1p-1000

static void exact_difference(arf_t out, double a, double b) {
    arf_t subtrahend;
    arf_init(subtrahend);
    arf_set_d(out, a);
    arf_set_d(subtrahend, b);
    arf_sub(out, out, subtrahend, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_clear(subtrahend);
}

/* Adds ((b - a) x (c - a)) . (d - a) to the sum. */
static void add_determinant(arf_t sum, const double *a, const double *b, const double *c, const double *d) {
    const double *ends[3] = {b, c, d};
    arf_t rows[3][3], minor;
    arf_init(minor);
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++) {
            arf_init(rows[i][k]);
            exact_difference(rows[i][k], ends[i][k], a[k]);
        }
    for (int k = 0; k < 3; k++) {
        int i = (k + 1) % 3, j = (k + 2) % 3;
        if (arf_is_zero(rows[2][k]))
            continue;
        arf_mul(minor, rows[0][i], rows[1][j], ARF_PREC_EXACT, ARF_RND_DOWN);
        arf_submul(minor, rows[0][j], rows[1][i], ARF_PREC_EXACT, ARF_RND_DOWN);
        arf_addmul(sum, minor, rows[2][k], ARF_PREC_EXACT, ARF_RND_DOWN);
    }
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            arf_clear(rows[i][k]);
    arf_clear(minor);
}

static int exact_orient3d(const double *a, const double *b, const double *c, const double *d) {
    arf_t value;
    arf_init(value);
    add_determinant(value, a, b, c, d);
    int result = arf_sgn(value);
    arf_clear(value);
    return result;
}

int orient2d(const double a[2], const double b[2], const double c[2]) {
    double ux = b[0] - a[0], uy = b[1] - a[1], vx = c[0] - a[0], vy = c[1] - a[1];
    double left = ux * vy, right = uy * vx;
    if (fabs(left - right) > 0x1p-51 * (fabs(left) + fabs(right)) + UNDERFLOW_LOSS)
        return left > right ? 1 : -1;
    /* A rounded difference is zero only if the exact one is. */
    if (((ux == 0 || vy == 0) && (uy == 0 || vx == 0)) || (b[0] == c[0] && b[1] == c[1]))
        return 0;
    return exact_orient3d((double[3]){a[0], a[1], 0}, (double[3]){b[0], b[1], 0}, (double[3]){c[0], c[1], 0},
                          (double[3]){a[0], a[1], 1});
}

int orient_along(const double a[3], const double b[3], const double c[3], int axis) {
    int i = (axis + 1) % 3, j = (axis + 2) % 3;
    return orient2d((double[2]){a[i], a[j]}, (double[2]){b[i], b[j]}, (double[2]){c[i], c[j]});
}

typedef struct {
    double value, error;
} estimate;

static inline estimate estimate_determinant(const double *a, const double *b, const double *c,
                                            const double *d) {
    double ux = b[0] - a[0], uy = b[1] - a[1], uz = b[2] - a[2];
    double vx = c[0] - a[0], vy = c[1] - a[1], vz = c[2] - a[2];
    double wx = d[0] - a[0], wy = d[1] - a[1], wz = d[2] - a[2];
    double yz = uy * vz, zy = uz * vy, zx = uz * vx, xz = ux * vz, xy = ux * vy, yx = uy * vx;
    double permanent = (fabs(yz) + fabs(zy)) * fabs(wx) + (fabs(zx) + fabs(xz)) * fabs(wy) +
                       (fabs(xy) + fabs(yx)) * fabs(wz);
    return (estimate){(yz - zy) * wx + (zx - xz) * wy + (xy - yx) * wz,
                      0x1p-50 * permanent + UNDERFLOW_LOSS * (1 + fabs(wx) + fabs(wy) + fabs(wz))};
}

static bool same_point(const double *p, const double *q) {
    return p[0] == q[0] && p[1] == q[1] && p[2] == q[2];
}

int orient3d(const double a[3], const double b[3], const double c[3], const double d[3]) {
    estimate e = estimate_determinant(a, b, c, d);
    if (fabs(e.value) > e.error)
        return e.value > 0 ? 1 : -1;
    /* The usual zeros of CAD models need no arithmetic. */
    for (int k = 0; k < 3; k++)
        if (a[k] == b[k] && a[k] == c[k] && a[k] == d[k])
            return 0;
    if (same_point(d, a) || same_point(d, b) || same_point(d, c))
        return 0;
    return exact_orient3d(a, b, c, d);
}

static const double *corner(const double *points, const uint32_t *triangles, size_t at) {
    return points + 3 * (size_t)triangles[at];
}

int orient_surface(const double *points, const uint32_t *triangles, size_t count) {
    estimate total = {0, 0};
    for (size_t i = 0; i < 3 * count; i += 3) {
        estimate e = estimate_determinant(corner(points, triangles, 0), corner(points, triangles, i),
                                          corner(points, triangles, i + 1), corner(points, triangles, i + 2));
        total.value += e.value;
        total.error += e.error + 0x1p-53 * fabs(total.value);
    }
    /* Doubling covers the rounding of the error's own sum. */
    if (fabs(total.value) > 2 * total.error)
        return total.value > 0 ? 1 : -1;
    arf_t sum;
    arf_init(sum);
    for (size_t i = 0; i < 3 * count; i += 3)
        add_determinant(sum, corner(points, triangles, 0), corner(points, triangles, i),
                        corner(points, triangles, i + 1), corner(points, triangles, i + 2));
    int result = arf_sgn(sum);
    arf_clear(sum);
    return result;
}
