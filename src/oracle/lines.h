/* The sub-edges of a contact facet at a row of samples, straight from their definition. */
#ifndef ORACLE_LINES_H
#define ORACLE_LINES_H

#include "oracle/contacts.h"

/* As in a sub_edge_row, with sorted elements for the feature numbers. */
typedef struct {
    element line, from, to;
} segment_name;

typedef struct {
    segment_name name;
    sample_range range;
} segment;

typedef ARRAY(segment) segment_list;

/* The same sub-edge, in the one of its two directions that is chosen for comparing. */
segment_name segment_undirected(segment_name name);

int segment_name_compare(const segment_name *a, const segment_name *b);

/* Sorts by name and range, and joins segments of which one begins where the other ends. */
void segments_tidy(segment_list *list);

/* Scratch space. */
typedef struct tracer tracer;

tracer *tracer_new(signs *s, const contact_set *contacts);
void tracer_free(tracer *w);

/* Appends the contact's sub-edges to `all`, undirected. Appends to `open` those that may be borders, in the
 * direction that they would have: the ones that lie behind no facet that makes or ends them. Returns false if
 * the subdivision is degenerate at the sample s->now, as it is only at an event. */
bool trace_contact(tracer *w, segment_list *all, segment_list *open, const contact *c);

#endif
