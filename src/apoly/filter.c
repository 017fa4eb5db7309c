#include "apoly/filter.h"

#define PLACES places

/* A value, and the same formula with every term made positive. One vector operation computes both. */
typedef double sized __attribute__((vector_size(16)));

static inline sized sized_neg(sized a) {
    return a * (sized){-1, 1};
}

static inline sized sized_add(sized a, sized b) {
    return a + b;
}

static inline sized sized_sub(sized a, sized b) {
    return a + sized_neg(b);
}

static inline sized sized_mul(sized a, sized b) {
    return a * b;
}

static inline void sized_edge(sized out[3], const places *at, body b, uint32_t from, uint32_t to) {
    for (int k = 0; k < 3; k++) {
        double x = from == to ? 0 : at->vertex[b][to][k] - at->vertex[b][from][k];
        out[k] = (sized){x, fabs(x)};
    }
}

#define NUMBER sized
#define NAMED(name) sized_##name
#include "apoly/triple_template.h"

#include "apoly/determinant_template.h"
#undef NUMBER
#undef NAMED

/* No term of a triple product passes through more than nine roundings, those of its edge vectors included. */
enum { TRIPLE_ROUNDINGS = 9 };

static inline ball ball_of_sized(sized x, int roundings, double underflow) {
    return (ball){x[0], roundings * ROUNDOFF * x[1] + underflow};
}

static void ball_row(ball out[][3], const places *at, const triple *entry, int count) {
    sized coefficient[3][3];
    sized_row(coefficient, at, entry, count);
    for (int column = 0; column < count; column++)
        for (int i = 0; i < 3; i++)
            out[column][i] = ball_of_sized(coefficient[column][i], TRIPLE_ROUNDINGS, UNDERFLOW);
}

#define NUMBER ball
#define NAMED(name) ball_##name
#include "apoly/determinant_template.h"
#undef NUMBER
#undef NAMED

static inline void wide_edge(wide out[3], const places *at, body b, uint32_t from, uint32_t to) {
    for (int k = 0; k < 3; k++)
        out[k] = from == to ? wide_of(0) : wide_sum(at->vertex[b][to][k], -at->vertex[b][from][k]);
}

#define NUMBER wide
#define NAMED(name) wide_##name
#include "apoly/triple_template.h"

#include "apoly/determinant_template.h"

int apoly_rough_polynomial(ball out[7], const apoly *f, const places *at) {
    formula x;
    sized coefficient[7];
    formula_of(&x, f);
    int degree = sized_polynomial(coefficient, at, &x);
    /* Each further row adds its own roundings and at most five more. It also multiplies what underflow has
     * lost, by at most 2^200 for coordinates within the limit. */
    static const double underflow[] = {0, UNDERFLOW, 0x1p-700, 0x1p-500};
    for (int i = 0; i <= degree; i++)
        out[i] = ball_of_sized(coefficient[i], (TRIPLE_ROUNDINGS + 5) * x.order - 5, underflow[x.order]);
    return degree;
}

int apoly_ball_polynomial(ball out[7], const apoly *f, const places *at) {
    formula x;
    formula_of(&x, f);
    return ball_polynomial(out, at, &x);
}

int apoly_wide_polynomial(wide out[7], const apoly *f, const places *at) {
    formula x;
    formula_of(&x, f);
    return wide_polynomial(out, at, &x);
}
