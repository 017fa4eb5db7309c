#include "factor/matching.h"

typedef struct {
    const apoly *f;
    const factor_profile *own, *target;
    const residue_places *point;
    formula formula;
    vertex_indicators vertices;
    vertex_map map;
    residue_places mapped; /* each vertex of f at the place of its image */
    factor_set *found;
} matching;

static void add_member(factor_set *set, const apoly *member) {
    int at = 0;
    while (at < set->size && apoly_compare(&set->member[at], member) < 0)
        at++;
    if (at < set->size && apoly_equal(&set->member[at], member))
        return;
    REQUIRE(set->size < MOST_MEMBERS);
    memmove(&set->member[at + 1], &set->member[at], (size_t)(set->size++ - at) * sizeof *member);
    set->member[at] = *member;
}

/* Both polynomials are irreducible and of one degree, so the target divides f's only if they are equal. */
static void try_map(matching *m) {
    modular_polynomial value;
    apoly_modular_polynomial(&value, &m->formula, &m->mapped);
    if (modular_polynomial_divides(&m->target->value, value)) {
        apoly member;
        apoly_rename(&member, m->f, &m->map);
        add_member(m->found, &member);
    }
}

static bool slides(const factor_profile *f, body b, unsigned v, unsigned w) {
    return (f->slides[b][v] >> w) & 1;
}

static bool may_map(const matching *m, body b, unsigned v, unsigned image) {
    const uint32_t *map = m->map.vertex[b];
    if (m->own->colour[b][v] != m->target->colour[b][image] ||
        (is_twin_of_previous(&m->vertices, b, v) && image < map[v - 1]))
        return false;
    for (unsigned w = 0; w < v; w++)
        if (slides(m->own, b, v, w) != slides(m->target, b, image, map[w]) ||
            slides(m->own, b, w, v) != slides(m->target, b, map[w], image))
            return false;
    return true;
}

/* Maps vertex v of body b, and all after it, to the target's vertices in `unused`. */
static void extend(matching *m, body b, unsigned v, unsigned unused) {
    if (v == m->vertices.count[b]) {
        if (b == OBSTACLE)
            extend(m, ROBOT, 0, m->target->depends[ROBOT]);
        else
            try_map(m);
        return;
    }
    for (unsigned rest = unused; rest; rest &= rest - 1) {
        unsigned image = (unsigned)__builtin_ctz(rest);
        if (!may_map(m, b, v, image))
            continue;
        m->map.vertex[b][v] = image;
        memcpy(m->mapped.vertex[b][v], m->point->vertex[b][image], sizeof(residue[3]));
        extend(m, b, v + 1, unused & ~(1U << image));
    }
}

void match_permutations(factor_set *out, const apoly *f, const factor_profile *own,
                        const factor_profile *target, const random_point *at) {
    matching m = {.f = f, .own = own, .target = target, .point = &at->residues, .found = out};
    formula_of(&m.formula, f);
    indicators_of(&m.vertices, f);
    out->size = 0;
    extend(&m, OBSTACLE, 0, target->depends[OBSTACLE]);
}
