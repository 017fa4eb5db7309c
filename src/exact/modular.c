#include "exact/modular.h"

bool modular_polynomial_divides(const modular_polynomial *divisor, modular_polynomial dividend) {
    residue *rest = dividend.coefficient;
    int64_t top = dividend.degree;
    for (; top >= divisor->degree; top--)
        for (int64_t k = 0; k < divisor->degree; k++) {
            residue *term = &rest[top - divisor->degree + k];
            *term = residue_sub(*term, residue_mul(rest[top], divisor->coefficient[k]));
        }
    for (; top >= 0; top--)
        if (rest[top] != 0)
            return false;
    return true;
}
