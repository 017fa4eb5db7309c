#include "mesh/triangle.h"

#include "exact/orient.h"

int triangle_axis(triangle t) {
    int likely = vector_longest_axis(triangle_normal(t));
    for (int k = likely; k < likely + 3; k++)
        if (orient_along(t.at[0], t.at[1], t.at[2], k % 3))
            return k % 3;
    return -1;
}

static int side_of(triangle t, const double *p) {
    return orient3d(t.at[0], t.at[1], t.at[2], p);
}

/* In a plane, convex sets are disjoint exactly if a line along an edge of one separates them. */
static bool coplanar_segment_meets(triangle t, const double *p, const double *q) {
    int axis = triangle_axis(t);
    if (axis < 0)
        return true;
    int outside = -orient_along(t.at[0], t.at[1], t.at[2], axis), sides = 0;
    for (int k = 0; k < 3; k++) {
        const double *a = t.at[k], *b = t.at[(k + 1) % 3];
        if (orient_along(a, b, p, axis) == outside && orient_along(a, b, q, axis) == outside)
            return false;
        sides += orient_along(p, q, a, axis);
    }
    return abs(sides) != 3;
}

bool triangle_contains(triangle t, const double p[3]) {
    return side_of(t, p) == 0 && coplanar_segment_meets(t, p, p);
}

/* Takes the sides of t that p and q are on. */
static bool segment_meets(triangle t, const double *p, const double *q, int p_side, int q_side) {
    if (p_side == q_side)
        return p_side == 0 && coplanar_segment_meets(t, p, q);
    int a = orient3d(p, q, t.at[0], t.at[1]), b = orient3d(p, q, t.at[1], t.at[2]);
    if (a * b < 0)
        return false;
    int c = orient3d(p, q, t.at[2], t.at[0]);
    return a * c >= 0 && b * c >= 0;
}

/* Whether the corners from `first` on are all strictly on one side of the plane of `other`. */
static bool on_one_side(int sides[3], triangle t, int first, triangle other) {
    int sum = 0;
    for (int k = first; k < 3; k++)
        sum += sides[k] = side_of(other, t.at[k]);
    return abs(sum) == 3 - first;
}

/* The first `shared` corners, 0 or 1, are common. What else two triangles have in common is convex, so it
 * reaches an edge that has no common corner. */
static bool edges_meet(triangle a, triangle b, int shared) {
    int a_sides[3], b_sides[3];
    if (on_one_side(a_sides, a, shared, b) || on_one_side(b_sides, b, shared, a))
        return false;
    for (int k = shared; k < 3 - shared; k++) {
        int next = (k + 1) % 3;
        if (segment_meets(b, a.at[k], a.at[next], a_sides[k], a_sides[next]) ||
            segment_meets(a, b.at[k], b.at[next], b_sides[k], b_sides[next]))
            return true;
    }
    return false;
}

/* Is the triangle on the first edge of t with this apex folded flat onto t? */
static bool is_folded(triangle t, const double *apex) {
    if (side_of(t, apex))
        return false;
    int axis = triangle_axis(t);
    return axis < 0 ||
           orient_along(t.at[0], t.at[1], t.at[2], axis) == orient_along(t.at[0], t.at[1], apex, axis);
}

static void bring_forward(triangle *t, int to, int from) {
    const double *corner = t->at[from];
    t->at[from] = t->at[to];
    t->at[to] = corner;
}

bool triangles_meet(const mesh *m, uint32_t first, uint32_t second) {
    triangle a = mesh_triangle(m, first), b = mesh_triangle(m, second);
    int shared = 0;
    for (int i = 0; i < 3; i++)
        for (int j = shared; j < 3; j++)
            if (a.at[i] == b.at[j]) {
                bring_forward(&a, shared, i);
                bring_forward(&b, shared++, j);
                break;
            }
    return shared == 3 || (shared == 2 ? is_folded(a, b.at[2]) : edges_meet(a, b, shared));
}

/* The orientation if moving each coordinate by up to `reach` cannot change it, else 0. The determinant's
 * gradient at a corner is the normal of the opposite face; the other terms bound the higher orders and the
 * rounding. */
static int firm_orientation(const double *a, const double *b, const double *c, const double *d,
                            double reach) {
    if (reach == 0)
        return orient3d(a, b, c, d);
    double gradient = vector_length(vector_normal(a, b, c)) + vector_length(vector_normal(a, b, d)) +
                      vector_length(vector_normal(a, c, d)) + vector_length(vector_normal(b, c, d));
    double size = vector_length(vector_between(a, b)) + vector_length(vector_between(a, c)) +
                  vector_length(vector_between(a, d)) + 4 * reach;
    double margin = 2 * reach * gradient + 16 * reach * reach * size + 0x1p-48 * size * size * size;
    double value = vector_dot(vector_normal(a, b, c), vector_between(a, d));
    return (value > margin) - (value < -margin);
}

static bool an_edge_pierces(triangle edges, triangle t, double reach) {
    int sides[3];
    for (int k = 0; k < 3; k++)
        sides[k] = firm_orientation(t.at[0], t.at[1], t.at[2], edges.at[k], reach);
    for (int k = 0; k < 3; k++) {
        int next = (k + 1) % 3, turns = 0;
        for (int j = 0; j < 3 && sides[k] * sides[next] < 0; j++)
            turns += firm_orientation(edges.at[k], edges.at[next], t.at[j], t.at[(j + 1) % 3], reach);
        if (abs(turns) == 3)
            return true;
    }
    return false;
}

bool triangles_pierce(triangle a, triangle b, double reach) {
    return an_edge_pierces(a, b, reach) || an_edge_pierces(b, a, reach);
}

/* The turn from a to b to p seen along x, with p moved a little along y and far less along z. */
static int turn_of_ray(const double *a, const double *b, const double *p) {
    int turn = orient_along(a, b, p, 0);
    if (turn)
        return turn;
    return a[2] != b[2] ? (a[2] > b[2]) - (a[2] < b[2]) : (b[1] > a[1]) - (b[1] < a[1]);
}

int ray_crossing(triangle t, const double p[3]) {
    int turns = turn_of_ray(t.at[0], t.at[1], p) + turn_of_ray(t.at[1], t.at[2], p) +
                turn_of_ray(t.at[2], t.at[0], p);
    return abs(turns) == 3 && turns * orient3d(t.at[0], t.at[1], t.at[2], p) < 0 ? turns / 3 : 0;
}
