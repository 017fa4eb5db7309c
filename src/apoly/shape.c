#include "apoly/shape.h"

enum {
    THREE_CONTACT = KIND(1, 1),
    TWO_CONTACT = KIND(1, 2) | KIND(2, 1),
    ONE_CONTACT = KIND(1, 3) | KIND(2, 2) | KIND(3, 1),
    EDGE_AND_FACET = KIND(2, 3) | KIND(3, 2),
    EDGE = KIND(0, 2) | KIND(2, 0),
    NORMAL = KIND(0, 3) | KIND(2, 2) | KIND(3, 0),
};

const apoly_shape apoly_shapes[SHAPE_COUNT] = {
    {"3-contact, 1-contact", 2, {THREE_CONTACT, ONE_CONTACT}},
    {"two 2-contacts", 2, {TWO_CONTACT, TWO_CONTACT}},
    {"2-contact, two 1-contacts", 3, {TWO_CONTACT, ONE_CONTACT, ONE_CONTACT}},
    {"four 1-contacts", 4, {ONE_CONTACT, ONE_CONTACT, ONE_CONTACT, ONE_CONTACT}},
    {"edge parallel to facet", 1, {EDGE_AND_FACET}},
    {"three edges parallel to a plane", 3, {EDGE, EDGE, EDGE}},
    {"3-by-3 minor", 3, {NORMAL, NORMAL, NORMAL}},
};

const apoly_shape *shape_of(const apoly *f) {
    for (const apoly_shape *s = apoly_shapes; s < apoly_shapes + SHAPE_COUNT; s++) {
        bool fits = s->count == f->count;
        for (uint32_t i = 0; fits && i < f->count; i++)
            fits = s->kinds[i] & KIND(element_count(&f->at[i], OBSTACLE), element_count(&f->at[i], ROBOT));
        if (fits)
            return s;
    }
    return NULL;
}

static bool increases(const uint32_t v[3]) {
    return (v[0] < v[1] || v[1] == NO_VERTEX) && (v[1] < v[2] || v[2] == NO_VERTEX);
}

bool apoly_is_name(const apoly *f) {
    if (!shape_of(f))
        return false;
    for (uint32_t i = 0; i < f->count; i++)
        if (!increases(f->at[i].vertex[OBSTACLE]) || !increases(f->at[i].vertex[ROBOT]) ||
            (i > 0 && element_compare(&f->at[i - 1], &f->at[i]) > 0))
            return false;
    return true;
}

bool apoly_repeats_element(const apoly *f) {
    for (uint32_t i = 1; i < f->count; i++)
        for (uint32_t j = 0; j < i; j++)
            if (element_equal(&f->at[i], &f->at[j]))
                return true;
    return false;
}

bool apoly_has_one_body(const apoly *f) {
    unsigned obstacle = 0, robot = 0;
    for (uint32_t i = 0; i < f->count; i++) {
        obstacle += element_count(&f->at[i], OBSTACLE);
        robot += element_count(&f->at[i], ROBOT);
    }
    return obstacle == 0 || robot == 0;
}
