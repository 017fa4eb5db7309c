#include "apoly/formula.h"

#include "base/problem.h"

/* Writes one entry past those that it counts, which spares it any branch. */
static inline int directions(direction *out, const element *e) {
    int count = 0;
    for (body b = OBSTACLE; b <= ROBOT; b++)
        for (int i = 1; i < 3; i++) {
            out[count] = (direction){b, e->vertex[b][0], e->vertex[b][i]};
            count += e->vertex[b][i] != NO_VERTEX;
        }
    return count;
}

static displacement along(direction d) {
    displacement w = {{0, 0}, {0, 0}};
    w.from[d.body] = d.from;
    w.to[d.body] = d.to;
    return w;
}

static displacement between(const element *from, const element *to) {
    return (displacement){{from->vertex[OBSTACLE][0], from->vertex[ROBOT][0]},
                          {to->vertex[OBSTACLE][0], to->vertex[ROBOT][0]}};
}

void formula_of(formula *out, const apoly *f) {
    direction d[17];
    int first = directions(d, &f->at[0]), total = first;
    for (uint32_t i = 1; i < f->count; i++)
        total += directions(d + total, &f->at[i]);

    out->order = 1;
    if (total == 3) {
        out->entry[0][0] = (triple){d[0], d[1], along(d[2])};
        return;
    }
    if (total == 2 && first == 1) {
        out->entry[0][0] = (triple){d[0], d[1], between(&f->at[0], &f->at[1])};
        return;
    }
    out->order = (int)f->count - 1;
    REQUIRE(first <= 2 && total == first + 2 * out->order &&
            (first == out->order || first + 1 == out->order));
    displacement w[2] = {along(d[0]), along(d[1])};
    for (int row = 0; row < out->order; row++) {
        triple *entry = out->entry[row];
        direction u = d[first + 2 * row], v = d[first + 2 * row + 1];
        for (int column = 0; column < first; column++)
            entry[column] = (triple){u, v, w[column]};
        if (first < out->order)
            entry[first] = (triple){u, v, between(&f->at[row + 1], &f->at[0])};
    }
}
