/* For each two triangles, halves the motion until one fixed axis separates them, by the mean value theorem.
 */
#include "support/motion_check.h"

#include "exact/flint.h"
#include "mesh/vector.h"

enum { BITS = 128, AXES = 38 };

typedef struct {
    const mesh *solids;
    const double *from, *to;
    double clearance;
    const double *corner[2][3];
} check;

/* The robot's corners from the obstacle's origin, rounded. Returns a rough bound on their speed. */
static double place_roughly(vector out[3], const check *c, double s) {
    double turn = (c->to[3] - c->from[3]) * M_PI / 180, angle = c->from[3] * M_PI / 180 + s * turn, arm = 0;
    vector velocity = vector_between(c->from, c->to),
           shift = vector_sum(vector_between(c->solids[0].origin, c->from), vector_scaled(velocity, s));
    double cosine = cos(angle), sine = sin(angle);
    for (int j = 0; j < 3; j++) {
        const double *origin = c->solids[1].origin, *r = c->corner[1][j];
        double x = origin[0] + r[0], y = origin[1] + r[1];
        out[j] =
            vector_sum(shift, (vector){{cosine * x - sine * y, sine * x + cosine * y, origin[2] + r[2]}});
        arm = fmax(arm, fabs(x) + fabs(y));
    }
    return vector_length(velocity) + arm * fabs(turn);
}

/* The line between the nearest points has one of these directions. */
static vector candidate_axis(const double *const o[3], const vector r[3], int k) {
    if (k < 2)
        return k ? vector_normal(r[0].at, r[1].at, r[2].at) : vector_normal(o[0], o[1], o[2]);
    int i = (k - 2) % 3, j = (k - 2) / 3 % 3, kind = (k - 2) / 9;
    vector u = vector_between(o[i], o[(i + 1) % 3]), v = vector_between(r[j].at, r[(j + 1) % 3].at),
           w = vector_between(o[i], r[j].at), edge = kind == 2 ? u : v;
    return kind == 0 ? w : kind == 1 ? vector_cross(u, v) : vector_cross(edge, vector_cross(w, edge));
}

/* Stops at the first axis with `plenty`. */
static double widest_gap(vector *axis, const check *c, const vector r[3], double plenty) {
    double best = 0;
    for (int k = 0; k < 2 * AXES && best < plenty; k++) {
        vector n = vector_scaled(vector_unit(candidate_axis(c->corner[0], r, k / 2)), k % 2 ? -1 : 1);
        double gap = INFINITY;
        for (int i = 0; i < 9 && gap > best; i++)
            gap = fmin(gap, vector_dot(n, vector_between(c->corner[0][i / 3], r[i % 3].at)));
        if (gap > best) {
            best = gap;
            *axis = n;
        }
    }
    return best;
}

/* out += a × (b + c). */
static void add_product(arb_t out, double a, double b, double c) {
    arb_t sum;
    arf_t term;
    arb_init(sum);
    arf_init(term);
    arb_set_d(sum, b);
    arf_set_d(term, c);
    arb_add_arf(sum, sum, term, BITS);
    arf_set_d(term, a);
    arb_addmul_arf(out, sum, term, BITS);
    arb_clear(sum);
    arf_clear(term);
}

/* n · r is level + rate × s + p cos θ + q sin θ. */
static bool axis_separates(const check *c, const double n[3], double middle, double half) {
    enum {
        S,
        SPREAD,
        TURN,
        ANGLE,
        SINE,
        COSINE,
        WIDE_SINE,
        WIDE_COSINE,
        RATE,
        LEVEL,
        P,
        Q,
        HEIGHT,
        SLOPE,
        GAP,
        ALL
    };
    arb_ptr x = _arb_vec_init(ALL);
    arb_set_d(x + S, middle);
    mag_set_d(arb_radref(x + SPREAD), half);
    add_product(x + TURN, 1, c->to[3], -c->from[3]);
    arb_div_ui(x + TURN, x + TURN, 180, BITS);
    arb_set_d(x + ANGLE, c->from[3]);
    arb_div_ui(x + ANGLE, x + ANGLE, 180, BITS);
    arb_addmul(x + ANGLE, x + TURN, x + S, BITS);
    arb_sin_cos_pi(x + SINE, x + COSINE, x + ANGLE, BITS);
    arb_addmul(x + ANGLE, x + TURN, x + SPREAD, BITS);
    arb_sin_cos_pi(x + WIDE_SINE, x + WIDE_COSINE, x + ANGLE, BITS);
    arb_const_pi(x + GAP, BITS);
    arb_mul(x + TURN, x + TURN, x + GAP, BITS);
    for (int k = 0; k < 3; k++) {
        add_product(x + RATE, n[k], c->to[k], -c->from[k]);
        add_product(x + LEVEL, n[k], c->from[k], -c->solids[0].origin[k]);
    }
    arb_addmul(x + LEVEL, x + RATE, x + S, BITS);
    add_product(x + LEVEL, -0.9, c->clearance, 0);

    bool apart = true;
    for (int j = 0; j < 3 && apart; j++) {
        const double *origin = c->solids[1].origin, *r = c->corner[1][j];
        arb_zero(x + P);
        arb_zero(x + Q);
        for (int k = 0; k < 2; k++) {
            add_product(x + P, n[k], origin[k], r[k]);
            add_product(x + Q, k ? -n[0] : n[1], origin[k], r[k]);
        }
        arb_set(x + HEIGHT, x + LEVEL);
        add_product(x + HEIGHT, n[2], origin[2], r[2]);
        arb_addmul(x + HEIGHT, x + P, x + COSINE, BITS);
        arb_addmul(x + HEIGHT, x + Q, x + SINE, BITS);
        arb_mul(x + SLOPE, x + Q, x + WIDE_COSINE, BITS);
        arb_submul(x + SLOPE, x + P, x + WIDE_SINE, BITS);
        arb_mul(x + SLOPE, x + SLOPE, x + TURN, BITS);
        arb_add(x + SLOPE, x + SLOPE, x + RATE, BITS);
        arb_addmul(x + HEIGHT, x + SLOPE, x + SPREAD, BITS);
        for (int i = 0; i < 3 && apart; i++) {
            arb_set(x + GAP, x + HEIGHT);
            for (int k = 0; k < 3; k++)
                add_product(x + GAP, -n[k], c->corner[0][i][k], 0);
            apart = arb_is_positive(x + GAP);
        }
    }
    _arb_vec_clear(x, ALL);
    return apart;
}

static bool stay_apart(const check *c, double middle, double half) {
    vector r[3], axis;
    double plenty = 2 * (place_roughly(r, c, middle) * half + c->clearance) + 1e-3;
    double gap = widest_gap(&axis, c, r, plenty);
    if (gap >= plenty) /* far more than rounding could make up */
        return true;
    if (gap <= c->clearance || half < 0x1p-50)
        return false;
    return axis_separates(c, axis.at, middle, half) ||
           (stay_apart(c, middle - half / 2, half / 2) && stay_apart(c, middle + half / 2, half / 2));
}

bool motion_checks_out(const mesh solids[2], const double from[4], const double to[4], double clearance) {
    check c = {solids, from, to, clearance, {{0}}};
    for (uint32_t o = 0; o < solids[0].triangle_count; o++)
        for (uint32_t r = 0; r < solids[1].triangle_count; r++) {
            for (int k = 0; k < 3; k++) {
                c.corner[0][k] = solids[0].vertices[solids[0].triangles[o][k]];
                c.corner[1][k] = solids[1].vertices[solids[1].triangles[r][k]];
            }
            if (!stay_apart(&c, 0.5, 0.5))
                return false;
        }
    return true;
}
