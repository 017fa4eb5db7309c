#include "apoly/notation.h"

#include <stdio.h>

#include "apoly/shape.h"

static const char body_letter[2] = {'o', 'r'};

static void append(notation *out, const char *text) {
    size_t length = strlen(out->text);
    snprintf(out->text + length, sizeof out->text - length, "%s", text);
}

notation element_text(const element *e) {
    notation out = {""};
    for (body b = OBSTACLE; b <= ROBOT; b++) {
        append(&out, b == ROBOT ? "-" : "");
        for (int i = 0; i < 3 && e->vertex[b][i] != NO_VERTEX; i++) {
            char vertex[16];
            snprintf(vertex, sizeof vertex, "%c%u", body_letter[b], (unsigned)e->vertex[b][i]);
            append(&out, vertex);
        }
    }
    return out;
}

notation apoly_text(const apoly *f) {
    notation out = {"("};
    for (uint32_t i = 0; i < f->count; i++) {
        append(&out, i ? "," : "");
        append(&out, element_text(&f->at[i]).text);
    }
    append(&out, ")");
    return out;
}

typedef struct {
    const char *start, *at;
} cursor;

/* The next character that is not a space. */
static char peek(cursor *c) {
    c->at += strspn(c->at, " \t\r\n");
    return *c->at;
}

static bool accept(cursor *c, char wanted) {
    bool found = peek(c) == wanted;
    c->at += found;
    return found;
}

static bool expected(const cursor *c, const char *what, problem *why) {
    if (!*c->at)
        return problem_set(why, STATUS_BAD_INPUT, "expected %s at the end", what);
    return problem_set(why, STATUS_BAD_INPUT, "expected %s at character %td", what, c->at - c->start + 1);
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool parse_index(uint32_t *out, cursor *c, problem *why) {
    if (!is_digit(peek(c)))
        return expected(c, "a vertex number", why);
    uint64_t index = 0;
    for (; is_digit(*c->at); c->at++) {
        index = 10 * index + (uint64_t)(*c->at - '0');
        if (index >= NO_VERTEX)
            return problem_set(why, STATUS_BAD_INPUT, "a vertex number exceeds %u", NO_VERTEX - 1);
    }
    *out = (uint32_t)index;
    return true;
}

static bool parse_vertices(uint32_t out[3], body b, cursor *c, problem *why) {
    out[0] = out[1] = out[2] = NO_VERTEX;
    for (int i = 0; accept(c, body_letter[b]); i++) {
        if (i == 3)
            return problem_set(why, STATUS_BAD_INPUT, "an element has more than three vertices of one body");
        if (!parse_index(&out[i], c, why))
            return false;
        for (int j = 0; j < i; j++)
            if (out[j] == out[i])
                return problem_set(why, STATUS_BAD_INPUT, "an element repeats the vertex %c%u",
                                   body_letter[b], (unsigned)out[i]);
    }
    return true;
}

/* Either body may come before the dash. */
static bool parse_element(element *out, cursor *c, problem *why) {
    cursor ahead = *c;
    bool robot_first = accept(&ahead, '-') ? peek(&ahead) == 'o' : peek(&ahead) == 'r';
    body first = robot_first ? ROBOT : OBSTACLE, second = robot_first ? OBSTACLE : ROBOT;
    if (!parse_vertices(out->vertex[first], first, c, why))
        return false;
    if (!accept(c, '-'))
        return expected(c, element_count(out, first) ? "'-'" : "an element such as o0o1-r2r3", why);
    return parse_vertices(out->vertex[second], second, c, why);
}

static bool parse_list(apoly *out, cursor *c, problem *why) {
    bool bracketed = accept(c, '(');
    do {
        if (out->count == 4)
            return problem_set(why, STATUS_BAD_INPUT, "it has more than four elements");
        if (!parse_element(&out->at[out->count++], c, why))
            return false;
    } while (accept(c, ','));
    if (bracketed && !accept(c, ')'))
        return expected(c, "',' or ')'", why);
    if (peek(c))
        return expected(c, bracketed ? "nothing more" : "','", why);
    apoly sorted = *out;
    apoly_sort(&sorted);
    return shape_of(&sorted) ||
           problem_set(why, STATUS_BAD_INPUT,
                       "its elements are not contacts that add up to four, an edge and a facet, three edges, "
                       "or three normals");
}

bool apoly_parse_as_written(apoly *out, const char *text, problem *why) {
    enum { MOST_QUOTED = 200 };
    *out = (apoly){0};
    return parse_list(out, &(cursor){text, text}, why) ||
           problem_prefix(why, "'%.*s%s' is not an a-poly", MOST_QUOTED, text,
                          strlen(text) > MOST_QUOTED ? "..." : "");
}

bool apoly_parse(apoly *out, const char *text, problem *why) {
    if (!apoly_parse_as_written(out, text, why))
        return false;
    apoly_sort(out);
    return true;
}
