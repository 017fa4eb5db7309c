#include "factor/profile.h"

#include "apoly/integer.h"
#include "exact/zeros.h"

/* Coordinates are below 2^40. A coincidence among them is then far less likely than one in a million tables,
 * and would be found by verification. */
enum { COORDINATE_BITS = 40, REFINEMENTS = 3 };

void random_point_draw(random_point *out, uint64_t seed) {
    rng r = rng_stream(seed, 0);
    for (body b = OBSTACLE; b <= ROBOT; b++)
        for (int v = 0; v < MOST_VERTICES; v++)
            for (int k = 0; k < 3; k++) {
                out->residues.vertex[b][v][k] = rng_next(&r) >> (64 - COORDINATE_BITS);
                out->integers[b][v][k] = (double)out->residues.vertex[b][v][k];
            }
    for (int k = 0; k < 3; k++)
        out->elsewhere[k] = residue_random(&r);
    out->slide = residue_random(&r);
}

static void reduce_to_monic(modular_polynomial *out, const fmpz_poly_t f) {
    out->degree = fmpz_poly_degree(f);
    residue inverse = n_invmod(fmpz_fdiv_ui(fmpz_poly_lead(f), MODULUS), MODULUS);
    for (int64_t k = 0; k <= out->degree; k++)
        out->coefficient[k] = residue_mul(fmpz_fdiv_ui(f->coeffs + k, MODULUS), inverse);
}

static int factor_at_point(factor_profile out[MOST_FACTORS], const apoly *f, const random_point *at) {
    fmpz_poly_t polynomial;
    fmpz_poly_factor_t factors;
    fmpz_poly_init(polynomial);
    fmpz_poly_factor_init(factors);
    apoly_integer_polynomial(polynomial, f, &(places){{at->integers[OBSTACLE], at->integers[ROBOT]}});
    int count = -1;
    if (!fmpz_poly_is_zero(polynomial)) {
        remove_circle_factors(polynomial);
        fmpz_poly_factor(factors, polynomial);
        count = (int)factors->num;
        REQUIRE(count <= MOST_FACTORS);
    }
    for (int i = 0; i < count; i++) {
        out[i] = (factor_profile){.multiplicity = (uint32_t)factors->exp[i]};
        reduce_to_monic(&out[i].value, factors->p + i);
    }
    fmpz_poly_factor_clear(factors);
    fmpz_poly_clear(polynomial);
    return count;
}

typedef struct {
    formula formula;
    residue_places moved;
    factor_profile *factors;
    int count;
} probe;

/* The set of factors that stay the same when a vertex moves: those that still divide the polynomial. */
static unsigned unchanged_factors(probe *p, body b, unsigned v, const residue to[3]) {
    residue *vertex = p->moved.vertex[b][v], home[3];
    memcpy(home, vertex, sizeof home);
    memcpy(vertex, to, sizeof home);
    modular_polynomial moved;
    apoly_modular_polynomial(&moved, &p->formula, &p->moved);
    memcpy(vertex, home, sizeof home);
    unsigned unchanged = 0;
    for (int i = 0; i < p->count; i++)
        unchanged |= (unsigned)modular_polynomial_divides(&p->factors[i].value, moved) << i;
    return unchanged;
}

static unsigned unchanged_by_slide(probe *p, body b, unsigned v, unsigned w, residue amount) {
    const residue *from = p->moved.vertex[b][v], *towards = p->moved.vertex[b][w];
    residue to[3];
    for (int k = 0; k < 3; k++)
        to[k] = residue_add(from[k], residue_mul(amount, residue_sub(towards[k], from[k])));
    return unchanged_factors(p, b, v, to);
}

static void find_relation(probe *p, const vertex_indicators *vertices, body b, const random_point *at) {
    unsigned dependent[MOST_VERTICES]; /* sets of factors */
    for (unsigned v = 0; v < vertices->count[b]; v++) {
        dependent[v] = ((1U << p->count) - 1) & ~unchanged_factors(p, b, v, at->elsewhere);
        for (int i = 0; i < p->count; i++)
            p->factors[i].depends[b] |= (uint16_t)(((dependent[v] >> i) & 1U) << v);
    }
    for (unsigned v = 0; v < vertices->count[b]; v++)
        for (unsigned w = 0; w < vertices->count[b]; w++) {
            unsigned related = v == w ? 0 : dependent[v] & dependent[w];
            if (related && !slides_within_elements(vertices, b, v, w))
                related &= unchanged_by_slide(p, b, v, w, at->slide);
            for (int i = 0; i < p->count; i++)
                p->factors[i].slides[b][v] |= (uint16_t)(((related >> i) & 1U) << w);
        }
}

/* Colour refinement. Returns a hash of the multiset of colours. */
static uint64_t colour_body(factor_profile *f, body b, unsigned count) {
    uint64_t colour[MOST_VERTICES] = {0}, next[MOST_VERTICES], all = 0;
    for (int round = 0; round < REFINEMENTS; round++) {
        for (unsigned v = 0; v < count; v++)
            next[v] = scramble(colour[v] + 1);
        for (unsigned v = 0; v < count; v++)
            for (unsigned rest = f->slides[b][v]; rest; rest &= rest - 1) {
                int w = __builtin_ctz(rest);
                next[v] += scramble(colour[w] + 2);
                next[w] += scramble(colour[v] + 3);
            }
        memcpy(colour, next, count * sizeof *next);
    }
    for (unsigned v = 0; v < count; v++)
        if ((f->depends[b] >> v) & 1) {
            f->colour[b][v] = (uint16_t)colour[v];
            all += scramble(colour[v]);
        }
    return all;
}

int factor_profiles(factor_profile out[MOST_FACTORS], const apoly *f, const random_point *at) {
    probe p = {.moved = at->residues, .factors = out, .count = factor_at_point(out, f, at)};
    if (p.count <= 0)
        return p.count;
    formula_of(&p.formula, f);
    vertex_indicators vertices;
    indicators_of(&vertices, f);
    for (body b = OBSTACLE; b <= ROBOT; b++)
        find_relation(&p, &vertices, b, at);
    for (factor_profile *factor = out; factor < out + p.count; factor++) {
        factor->bucket = (uint64_t)factor->value.degree;
        for (body b = OBSTACLE; b <= ROBOT; b++)
            factor->bucket = scramble(factor->bucket + colour_body(factor, b, vertices.count[b]));
    }
    return p.count;
}
