/* Signs and zeros in a ball arithmetic NUMBER, whose operations are NAMED(add) and so on, and whose relative
 * precision is EPSILON. Only ball operations decide anything; the search for a zero may be as rough as it
 * likes. */

static inline NUMBER NAMED(value)(const NUMBER *p, int degree, NUMBER x) {
    NUMBER sum = p[degree];
    for (int i = degree - 1; i >= 0; i--)
        sum = NAMED(add)(NAMED(mul)(sum, x), p[i]);
    return sum;
}

static inline void NAMED(derive)(NUMBER *out, const NUMBER *p, int degree) {
    for (int i = 1; i <= degree; i++)
        out[i - 1] = i == 1 ? p[1] : NAMED(mul)(p[i], NAMED(of)(i));
}

static inline bool NAMED(has_sign)(NUMBER x, int wanted) {
    int sign;
    return NAMED(sign)(&sign, x) && sign == wanted;
}

static inline bool NAMED(below)(NUMBER a, NUMBER b) {
    return NAMED(has_sign)(NAMED(sub)(b, a), 1);
}

bool NAMED(sign_at)(int *out, const NUMBER *p, int degree, int order, NUMBER at) {
    NUMBER derived[MAX_DEGREE + 1];
    if (order > degree)
        return false;
    for (; order > 0; order--, p = derived)
        NAMED(derive)(derived, p, degree--);
    if (NAMED(sign)(out, NAMED(value)(p, degree, at)))
        return true;
    if (degree <= 0)
        return false;
    /* The mean value form is far tighter where the slope is small, as it is in a cluster of zeros. */
    NUMBER slope[MAX_DEGREE] = {0};
    NAMED(derive)(slope, p, degree);
    NUMBER steepest = NAMED(value)(slope, degree - 1, at);
    return NAMED(sign)(out, NAMED(widen)(NAMED(value)(p, degree, NAMED(middle)(at)),
                                         at.radius * (fabs(NAMED(estimate)(steepest)) + steepest.radius)));
}

/* A Newton step from x, and how far from x + step the zero may be, given the error in the value. */
typedef struct {
    double value, step, noise;
} NAMED(newton);

static inline NAMED(newton) NAMED(newton_at)(const NUMBER *p, const NUMBER *slope, int degree, NUMBER x) {
    NUMBER value = NAMED(value)(p, degree, x);
    double inverse = 1 / NAMED(estimate)(NAMED(value)(slope, degree - 1, x));
    return (NAMED(newton)){NAMED(estimate)(value), -NAMED(estimate)(value) * inverse,
                           value.radius * fabs(inverse) + EPSILON * fabs(NAMED(estimate)(x))};
}

static inline NUMBER NAMED(moved)(NUMBER x, double step) {
    return NAMED(middle)(NAMED(add)(x, NAMED(of)(step)));
}

/* Whether p goes from `before` to the other sign within `reach` of x. If so, *zero is a ball that shows it.
 */
static bool NAMED(brackets)(NUMBER *zero, const NUMBER *p, int degree, NUMBER x, double reach, int before) {
    *zero = NAMED(widen)(x, reach + 4 * EPSILON * (fabs(NAMED(estimate)(x)) + reach));
    return NAMED(has_sign)(NAMED(value)(p, degree, NAMED(moved)(x, -reach)), before) &&
           NAMED(has_sign)(NAMED(value)(p, degree, NAMED(moved)(x, reach)), -before);
}

/* Roughly how far from the stationary point x, in `direction`, p reaches zero: the least distance at which
 * one term of the Taylor series cancels the constant. */
static double NAMED(first_guess)(const NUMBER *p, int degree, NUMBER x, int direction) {
    NUMBER taylor[MAX_DEGREE + 1];
    memcpy(taylor, p, (size_t)(degree + 1) * sizeof *p);
    for (int i = 0; i < degree; i++)
        for (int k = degree - 1; k >= i; k--)
            taylor[k] = NAMED(middle)(NAMED(add)(taylor[k], NAMED(mul)(taylor[k + 1], x)));
    double least = INFINITY, scale = -NAMED(estimate)(taylor[0]) * direction;
    for (int k = 2; k <= degree; k++) {
        scale *= direction;
        double ratio = scale / NAMED(estimate)(taylor[k]);
        double distance = ratio > 0 ? rough_root(ratio, k) : INFINITY;
        least = distance < least ? distance : least;
    }
    return least;
}

/* The zero of p, which is monotonic from the exact point `start` for `length` (perhaps infinite) in
 * `direction`, and has the sign `first` there. */
static bool NAMED(solve)(NUMBER *zero, const NUMBER *p, const NUMBER *slope, int degree, NUMBER start,
                         int direction, double length, int first) {
    double near = 0, far = length, distance = NAMED(first_guess)(p, degree, start, direction);
    if (!(distance < length))
        distance = 0.5 * length;
    NUMBER x = NAMED(moved)(start, direction * distance);
    for (int round = 0; round < 80; round++) {
        NAMED(newton) n = NAMED(newton_at)(p, slope, degree, x);
        if (fabs(n.step) <= n.noise)
            return NAMED(brackets)(zero, p, degree, NAMED(moved)(x, n.step), 2 * n.noise, first * direction);
        *(n.value * first > 0 ? &near : &far) = distance;
        double next = distance + direction * n.step;
        if (fabs(n.step) < 0x1p-20 * distance || (next > near && next < far && next < 4 * distance)) {
            x = NAMED(moved)(x, n.step);
        } else {
            next = far < 8 * distance ? 0.5 * (near + far) : 4 * distance;
            x = NAMED(moved)(start, direction * next);
        }
        distance = next;
    }
    return false;
}

static bool NAMED(isolate_quadratic)(NUMBER *zeros, int *count, const NUMBER *p) {
    NUMBER twice_lead = NAMED(add)(p[2], p[2]), twice_constant = NAMED(add)(p[0], p[0]);
    NUMBER discriminant = NAMED(sub)(NAMED(mul)(p[1], p[1]), NAMED(mul)(twice_lead, twice_constant));
    int sign;
    if (!NAMED(sign)(&sign, discriminant))
        return false;
    *count = sign + 1;
    if (sign < 0)
        return true;
    /* Adding terms of one sign loses nothing. */
    NUMBER root = NAMED(sqrt)(discriminant);
    NUMBER q = NAMED(estimate)(p[1]) > 0 ? NAMED(neg)(NAMED(add)(p[1], root)) : NAMED(sub)(root, p[1]);
    NUMBER a = NAMED(div)(q, twice_lead), b = NAMED(div)(twice_constant, q);
    if (!NAMED(sign)(&sign, NAMED(sub)(b, a)))
        return false;
    zeros[0] = sign > 0 ? a : b;
    zeros[1] = sign > 0 ? b : a;
    return true;
}

/* The zero between two consecutive stationary points, of which either or both may be missing. */
static bool NAMED(zero_between)(NUMBER *zero, const NUMBER *p, const NUMBER *slope, int degree,
                                const NUMBER *left, const NUMBER *right, int left_sign) {
    if (!left && !right) {
        NUMBER origin = NAMED(of)(0);
        int first = NAMED(estimate)(p[0]) > 0 ? 1 : -1;
        return NAMED(solve)(zero, p, slope, degree, origin, first * left_sign, INFINITY, first);
    }
    double length = left && right ? NAMED(estimate)(NAMED(sub)(*right, *left)) : INFINITY;
    /* Start at the end where p is nearer to zero: if the other end is far away, it has no digits to spare. */
    bool from_left = !right || (left && fabs(NAMED(estimate)(NAMED(value)(p, degree, *left))) <
                                            fabs(NAMED(estimate)(NAMED(value)(p, degree, *right))));
    int direction = from_left ? 1 : -1;
    return NAMED(solve)(zero, p, slope, degree, NAMED(middle)(from_left ? *left : *right), direction, length,
                        direction * left_sign) &&
           (!left || NAMED(below)(*left, *zero)) && (!right || NAMED(below)(*zero, *right));
}

/* Between two zeros of the derivative, p has one zero if its sign changes and none otherwise. */
bool NAMED(isolate)(NUMBER *zeros, int *count, const NUMBER *p, int degree) {
    int lead, turns;
    *count = 0;
    if (!NAMED(sign)(&lead, p[degree]))
        return false;
    if (degree <= 1) {
        if (degree == 1)
            zeros[(*count)++] = NAMED(neg)(NAMED(div)(p[0], p[1]));
        return true;
    }
    if (degree == 2)
        return NAMED(isolate_quadratic)(zeros, count, p);

    NUMBER slope[MAX_DEGREE] = {0}, turn[MAX_DEGREE];
    NAMED(derive)(slope, p, degree);
    if (!NAMED(isolate)(turn, &turns, slope, degree - 1))
        return false;
    int before = degree % 2 ? -lead : lead;
    for (int i = 0; i <= turns; i++) {
        int after = lead;
        if (i < turns && !NAMED(sign_at)(&after, p, degree, 0, turn[i]))
            return false;
        if (after != before &&
            !NAMED(zero_between)(&zeros[(*count)++], p, slope, degree, i ? &turn[i - 1] : NULL,
                                 i < turns ? &turn[i] : NULL, before))
            return false;
        before = after;
    }
    return true;
}
