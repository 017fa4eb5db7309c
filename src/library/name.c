#include "library/name.h"

#include "apoly/notation.h"
#include "apoly/shape.h"
#include "library/call.h"

static bool import_vertices(uint32_t out[3], const uint32_t vertices[3], uint32_t count, problem *why) {
    if (count > 3)
        return problem_set(why, STATUS_BAD_INPUT, "an element has %u vertices of one body, and the most is 3",
                           count);
    for (uint32_t i = 0; i < 3; i++) {
        out[i] = i < count ? vertices[i] : NO_VERTEX;
        if (i < count && out[i] == NO_VERTEX)
            return problem_set(why, STATUS_BAD_INPUT, "a vertex number exceeds %u", NO_VERTEX - 1);
    }
    return true;
}

bool name_import(apoly *out, const apoly_name *f, problem *why) {
    if (!GIVEN(f, why))
        return false;
    if (f->element_count < 1 || f->element_count > 4)
        return problem_set(why, STATUS_BAD_INPUT, "an a-poly has 1 to 4 elements, not %u", f->element_count);
    *out = (apoly){.count = f->element_count};
    for (uint32_t i = 0; i < out->count; i++) {
        const apoly_element *e = &f->elements[i];
        if (!import_vertices(out->at[i].vertex[OBSTACLE], e->obstacle, e->obstacle_count, why) ||
            !import_vertices(out->at[i].vertex[ROBOT], e->robot, e->robot_count, why))
            return false;
    }
    apoly sorted = *out;
    apoly_sort(&sorted);
    /* The parser says what is wrong. */
    return apoly_is_name(&sorted) || apoly_parse(&sorted, apoly_text(out).text, why);
}

apoly_name name_export(const apoly *f) {
    apoly_name out = {.element_count = f->count};
    for (uint32_t i = 0; i < f->count; i++) {
        apoly_element *e = &out.elements[i];
        for (int k = 0; k < 3; k++) {
            if (f->at[i].vertex[OBSTACLE][k] != NO_VERTEX)
                e->obstacle[e->obstacle_count++] = f->at[i].vertex[OBSTACLE][k];
            if (f->at[i].vertex[ROBOT][k] != NO_VERTEX)
                e->robot[e->robot_count++] = f->at[i].vertex[ROBOT][k];
        }
    }
    return out;
}

bool apoly_name_parse(apoly_name *out, const char *text, apoly_error *error) {
    call c;
    call_begin(&c);
    apoly f;
    bool ok = CLEARED(out, &c.why) && GIVEN(text, &c.why) && apoly_parse_as_written(&f, text, &c.why);
    if (ok)
        *out = name_export(&f);
    return call_end(&c, ok, error);
}

bool apoly_name_format(char out[APOLY_TEXT_SIZE], const apoly_name *f, apoly_error *error) {
    _Static_assert(sizeof(notation) <= APOLY_TEXT_SIZE, "the caller's buffer holds any a-poly");
    call c;
    call_begin(&c);
    apoly internal;
    bool ok = CLEARED(out, &c.why) && name_import(&internal, f, &c.why);
    if (ok)
        memcpy(out, apoly_text(&internal).text, sizeof(notation));
    return call_end(&c, ok, error);
}
