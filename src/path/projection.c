/* The dual active-set method of Goldfarb and Idnani (1983), for the identity matrix. */
#include "path/projection.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { MOST_PIVOTS = 64 };

/* The half-spaces on whose planes the point lies, and how hard each pushes. */
typedef struct {
    int count;
    const half_space *at[DIMENSIONS];
    double force[DIMENSIONS];
} active_set;

static double dot(const double *a, const double *b) {
    double sum = 0;
    for (int k = 0; k < DIMENSIONS; k++)
        sum += a[k] * b[k];
    return sum;
}

static void add_multiple(double *to, double factor, const double *v) {
    for (int k = 0; k < DIMENSIONS; k++)
        to[k] += factor * v[k];
}

/* Writes a normal as `shares` of the active ones plus a `rest` that is square to them. */
static void decompose(double *rest, double *shares, const active_set *set, const double *normal) {
    double basis[DIMENSIONS + 1][DIMENSIONS], along[DIMENSIONS + 1][DIMENSIONS] = {{0}};
    for (int i = 0; i <= set->count; i++) {
        memcpy(basis[i], i < set->count ? set->at[i]->normal : normal, sizeof basis[i]);
        /* Twice, since opposite walls have nearly dependent normals. */
        for (int n = 0; n < 2 * i; n++) {
            double part = dot(basis[i], basis[n % i]) / dot(basis[n % i], basis[n % i]);
            along[i][n % i] += part;
            add_multiple(basis[i], -part, basis[n % i]);
        }
    }
    memcpy(rest, basis[set->count], sizeof *basis);
    for (int i = set->count; i-- > 0;) {
        shares[i] = along[set->count][i];
        for (int j = i + 1; j < set->count; j++)
            shares[i] -= shares[j] * along[j][i];
    }
}

/* Pushes the point onto the plane, and lets go of those that it then leaves. */
static bool activate(active_set *set, double *point, const half_space *space) {
    double force = 0;
    for (;;) {
        double rest[DIMENSIONS], shares[DIMENSIONS];
        decompose(rest, shares, set, space->normal);
        double square = dot(rest, rest);
        double step = set->count < DIMENSIONS && square > 1e-26
                          ? (space->offset - dot(space->normal, point)) / square
                          : INFINITY;
        int leaving = -1;
        for (int i = 0; i < set->count; i++)
            if (shares[i] > 0 && set->force[i] < step * shares[i]) {
                step = set->force[i] / shares[i];
                leaving = i;
            }
        if (!isfinite(step))
            return false;
        add_multiple(point, step, rest);
        force += step;
        for (int i = 0; i < set->count; i++)
            set->force[i] -= step * shares[i];
        if (leaving < 0)
            break;
        set->at[leaving] = set->at[--set->count];
        set->force[leaving] = set->force[set->count];
    }
    set->at[set->count] = space;
    set->force[set->count++] = force;
    return true;
}

void project(double point[DIMENSIONS], const half_space *spaces, size_t count, double tolerance) {
    active_set set = {0};
    for (int pivot = 0; pivot < MOST_PIVOTS; pivot++) {
        const half_space *worst = NULL;
        double most = tolerance;
        for (size_t i = 0; i < count; i++) {
            double missed = spaces[i].offset - dot(spaces[i].normal, point);
            if (missed > most) {
                most = missed;
                worst = &spaces[i];
            }
        }
        if (!worst || !activate(&set, point, worst))
            return;
    }
}
