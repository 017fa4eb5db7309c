/* A-polys as text: (o0-r0r1,o0o1-r2r3,o0o1o2-r4). */
#ifndef APOLY_NOTATION_H
#define APOLY_NOTATION_H

#include "apoly/apoly.h"
#include "base/problem.h"

typedef struct {
    char text[200];
} notation;

/* Vertices and elements appear in the order given. */
notation element_text(const element *e);
notation apoly_text(const apoly *f);

/* Reads an a-poly of one of the seven shapes, sorted. Order, spaces and the brackets are free. */
bool apoly_parse(apoly *out, const char *text, problem *why);

/* The same without sorting, which keeps the polynomial's sign. */
bool apoly_parse_as_written(apoly *out, const char *text, problem *why);

#endif
