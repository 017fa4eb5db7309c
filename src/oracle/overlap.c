#include "oracle/overlap.h"

typedef struct {
    ball at[3];
} near_vector;

struct overlap_test {
    const mesh *solids;
    box_tree obstacle_tree;
    index_list shell_vertices[2], found;
    uint32_t witness[2]; /* the triangles that crossed last time, which often cross again */

    placement *placement;
    const spot *spot;
    ball cosine, sine;
    near_vector steps[2];
    near_vector *robot; /* its vertices, in place */
    bounds *robot_boxes;
};

overlap_test *overlap_test_new(const mesh solids[2]) {
    overlap_test *o = allocate(1, sizeof *o);
    o->solids = solids;
    o->robot = allocate(solids[ROBOT].vertex_count, sizeof *o->robot);
    o->robot_boxes = allocate(solids[ROBOT].vertex_count, sizeof *o->robot_boxes);
    bounds *boxes = allocate(solids[OBSTACLE].triangle_count, sizeof *boxes);
    for (uint32_t i = 0; i < solids[OBSTACLE].triangle_count; i++)
        boxes[i] = mesh_triangle_bounds(&solids[OBSTACLE], i);
    box_tree_build(&o->obstacle_tree, boxes, solids[OBSTACLE].triangle_count);
    free(boxes);
    for (int b = 0; b < 2; b++) {
        uint32_t *shell = allocate(solids[b].vertex_count, sizeof *shell);
        mesh_shells(shell, &solids[b]);
        for (uint32_t v = 0; v < solids[b].vertex_count; v++)
            if (shell[v] == o->shell_vertices[b].count)
                ARRAY_PUSH(o->shell_vertices[b], v);
        free(shell);
    }
    return o;
}

void overlap_test_free(overlap_test *o) {
    box_tree_clear(&o->obstacle_tree);
    for (int b = 0; b < 2; b++)
        ARRAY_FREE(o->shell_vertices[b]);
    ARRAY_FREE(o->found);
    free(o->robot);
    free(o->robot_boxes);
    free(o);
}

static ball ratio(dyadic top, dyadic bottom) {
    dyadic quotient = dyadic_of(top.store, 0);
    arf_div(quotient.value, top.value, bottom.value, 64, ARF_RND_NEAR);
    double mid = arf_get_d(quotient.value, ARF_RND_NEAR);
    return (ball){mid, 2 * ROUNDOFF * fabs(mid) + UNDERFLOW};
}

static near_vector near_quotient(exact_vector v, dyadic divisor) {
    return (near_vector){{ratio(v.at[0], divisor), ratio(v.at[1], divisor), ratio(v.at[2], divisor)}};
}

static near_vector near_direction(exact_vector v) {
    dyadic largest = v.at[0];
    for (int k = 1; k < 3; k++)
        largest = arf_cmpabs(v.at[k].value, largest.value) > 0 ? v.at[k] : largest;
    return near_quotient(v, dyadic_sign(largest) < 0 ? dyadic_neg(largest) : largest);
}

static near_vector near_of(const double v[3]) {
    return (near_vector){{ball_of(v[0]), ball_of(v[1]), ball_of(v[2])}};
}

static near_vector near_sub(near_vector a, near_vector b) {
    for (int k = 0; k < 3; k++)
        a.at[k] = ball_sub(a.at[k], b.at[k]);
    return a;
}

static ball near_triple(const near_vector legs[2], const near_vector *w) {
    ball sum = ball_of(0);
    for (int k = 0; k < 3; k++) {
        int i = (k + 1) % 3, j = (k + 2) % 3;
        ball minor = ball_sub(ball_mul(legs[0].at[i], legs[1].at[j]), ball_mul(legs[0].at[j], legs[1].at[i]));
        sum = ball_add(sum, ball_mul(minor, w->at[k]));
    }
    return sum;
}

static near_vector near_turned(const overlap_test *o, near_vector v) {
    return (near_vector){{ball_sub(ball_mul(o->cosine, v.at[0]), ball_mul(o->sine, v.at[1])),
                          ball_add(ball_mul(o->sine, v.at[0]), ball_mul(o->cosine, v.at[1])), v.at[2]}};
}

static near_vector near_leg(const overlap_test *o, leg l) {
    body b = l.from.vertex[OBSTACLE] != l.to.vertex[OBSTACLE] ? OBSTACLE : ROBOT;
    if (l.to.vertex[b] == ABOVE)
        return near_of((double[]){0, 0, 1});
    near_vector from = near_of(o->solids[b].vertices[l.from.vertex[b]]),
                to = near_of(o->solids[b].vertices[l.to.vertex[b]]);
    return b == OBSTACLE ? near_sub(to, from) : near_turned(o, near_sub(from, to));
}

static void place_robot(overlap_test *o, placement *p, const spot *at) {
    o->placement = p;
    o->spot = at;
    o->cosine = ratio(p->cosine, p->unit);
    o->sine = ratio(p->sine, p->unit);
    for (int k = 0; k < 2; k++)
        o->steps[k] = near_direction(at->steps[k]);
    near_vector shift = near_quotient(at->middle.at, dyadic_mul(at->middle.weight, p->unit));
    for (uint32_t v = 0; v < o->solids[ROBOT].vertex_count; v++) {
        near_vector turned = near_turned(o, near_of(o->solids[ROBOT].vertices[v]));
        for (int k = 0; k < 3; k++) {
            ball x = o->robot[v].at[k] = ball_add(turned.at[k], shift.at[k]);
            o->robot_boxes[v].low[k] = ball_low(x);
            o->robot_boxes[v].high[k] = ball_high(x);
        }
    }
}

/* The side of a plane (plane_legs) that the spot is on. */
static int side_of(overlap_test *o, element plane) {
    leg legs[2];
    plane_legs(legs, &plane);
    const near_vector near[2] = {near_leg(o, legs[0]), near_leg(o, legs[1])};
    corner base = legs[0].from;
    /* By its making, the spot's facet holds the middle and the first step, and its line holds the middle. */
    near_vector offset = element_contains(&plane, &o->spot->facet) ? o->steps[1]
                         : element_contains(&plane, &o->spot->line)
                             ? o->steps[0]
                             : near_sub(o->robot[base.vertex[ROBOT]],
                                        near_of(o->solids[OBSTACLE].vertices[base.vertex[OBSTACLE]]));
    int sign;
    if (ball_sign(&sign, near_triple(near, &offset)))
        return sign;
    size_t used = o->placement->numbers.used;
    exact_point through = corner_point(o->placement, base);
    sign = spot_side(o->spot, plane_normal(o->placement, &plane), &through);
    o->placement->numbers.used = used;
    return sign;
}

static int side_of_vertex(overlap_test *o, body b, const uint32_t triangle[3], uint32_t vertex) {
    element plane;
    for (int k = 0; k < 3; k++) {
        plane.vertex[b][k] = triangle[k];
        plane.vertex[1 - b][k] = k ? NO_VERTEX : vertex;
    }
    return side_of(o, plane);
}

/* Whether the line through two vertices passes inside a triangle of body b. */
static bool passes_inside(overlap_test *o, body b, const uint32_t triangle[3], uint32_t from, uint32_t to) {
    int first = 0;
    for (int k = 0; k < 3; k++) {
        element plane;
        memcpy(plane.vertex[b], (uint32_t[]){triangle[k], triangle[(k + 1) % 3], NO_VERTEX},
               sizeof *plane.vertex);
        memcpy(plane.vertex[1 - b], (uint32_t[]){from, to, NO_VERTEX}, sizeof *plane.vertex);
        int turn = side_of(o, plane);
        if (!turn || turn == -first)
            return false;
        first = turn;
    }
    return true;
}

static bool triangles_cross(overlap_test *o, const uint32_t pair[2]) {
    const uint32_t *triangle[2] = {o->solids[OBSTACLE].triangles[pair[OBSTACLE]],
                                   o->solids[ROBOT].triangles[pair[ROBOT]]};
    int sides[2][3];
    for (body b = OBSTACLE; b <= ROBOT; b++) {
        for (int k = 0; k < 3; k++)
            sides[b][k] = side_of_vertex(o, b, triangle[b], triangle[1 - b][k]);
        if (sides[b][0] == sides[b][1] && sides[b][1] == sides[b][2])
            return false;
    }
    for (body b = OBSTACLE; b <= ROBOT; b++)
        for (int k = 0; k < 3; k++)
            if (sides[b][k] != sides[b][(k + 1) % 3] &&
                passes_inside(o, b, triangle[b], triangle[1 - b][k], triangle[1 - b][(k + 1) % 3]))
                return true;
    return false;
}

static bounds robot_triangle_box(const overlap_test *o, uint32_t triangle) {
    bounds box = bounds_empty();
    for (int k = 0; k < 3; k++)
        bounds_join(&box, &o->robot_boxes[o->solids[ROBOT].triangles[triangle][k]]);
    return box;
}

static bool surfaces_cross(overlap_test *o) {
    if (triangles_cross(o, o->witness))
        return true;
    for (uint32_t r = 0; r < o->solids[ROBOT].triangle_count; r++) {
        bounds box = robot_triangle_box(o, r);
        box_tree_find(&o->found, &o->obstacle_tree, &box);
        for (size_t i = 0; i < o->found.count; i++) {
            const uint32_t pair[2] = {o->found.at[i], r};
            if (triangles_cross(o, pair)) {
                memcpy(o->witness, pair, sizeof pair);
                return true;
            }
        }
    }
    return false;
}

/* Whether a vertex of the other body is inside body b. On the vertical through it, the triangles that it is
 * behind outnumber the others by twice its winding number. */
static bool encloses(overlap_test *o, body b, uint32_t vertex) {
    bounds vertical =
        b == OBSTACLE ? o->robot_boxes[vertex] : bounds_of_point(o->solids[OBSTACLE].vertices[vertex]);
    vertical.low[2] = -INFINITY;
    vertical.high[2] = INFINITY;
    o->found.count = 0;
    if (b == OBSTACLE)
        box_tree_find(&o->found, &o->obstacle_tree, &vertical);
    for (uint32_t r = 0; b == ROBOT && r < o->solids[ROBOT].triangle_count; r++) {
        bounds box = robot_triangle_box(o, r);
        if (bounds_meet(&box, &vertical))
            ARRAY_PUSH(o->found, r);
    }
    int sum = 0;
    for (size_t i = 0; i < o->found.count; i++) {
        const uint32_t *triangle = o->solids[b].triangles[o->found.at[i]];
        if (passes_inside(o, b, triangle, vertex, ABOVE))
            sum += side_of_vertex(o, b, triangle, vertex);
    }
    return b == OBSTACLE ? sum < 0 : sum > 0;
}

bool solids_overlap(overlap_test *o, placement *p, const spot *at) {
    place_robot(o, p, at);
    if (surfaces_cross(o))
        return true;
    for (body b = OBSTACLE; b <= ROBOT; b++)
        for (size_t i = 0; i < o->shell_vertices[1 - b].count; i++)
            if (encloses(o, b, o->shell_vertices[1 - b].at[i]))
                return true;
    return false;
}
