/* Equivalence classes of a-polys: those that a renaming of each body's vertices maps to each other.
 *
 * A vertex's indicator has the bit 8 >> k if the vertex is in element k. An element list is determined, up to
 * renaming, by how many vertices have each indicator: its label. A class's representative has the greatest
 * label among the orders that keep the kinds sorted, and its vertices numbered by decreasing indicator. */
#ifndef APOLY_REPRESENTATIVE_H
#define APOLY_REPRESENTATIVE_H

#include "apoly/apoly.h"

enum { MOST_VERTICES = 12, INDICATORS = 16, ORDER_COUNT = 24 };

/* Two bits for each body and indicator, so that labels compare like their lists of decreasing indicators. */
typedef uint64_t label;

static inline unsigned label_shift(body b, unsigned indicator) {
    return (b == OBSTACLE ? 32U : 0U) + 2 * indicator;
}

static inline unsigned label_count(label l, body b, unsigned indicator) {
    return (unsigned)(l >> label_shift(b, indicator)) & 3U;
}

/* The vertices that have each indicator, from place 4 × indicator on. Place 0 holds NO_VERTEX. */
typedef struct {
    uint32_t vertex[2][4 * INDICATORS];
} indicated_vertices;

/* The label of f with its elements sorted by kind, and otherwise in the order given. */
label apoly_label(indicated_vertices *out, const apoly *f);

/* The list with this label whose vertices are numbered by decreasing indicator. */
void apoly_of_label(apoly *out, label l);

/* Order n moves element k to place element_orders[n][k]. Order 0 moves nothing. */
extern const uint8_t element_orders[ORDER_COUNT][4];

/* Lists the orders that move elements of a sorted a-poly only within their kind, and returns how many. */
int orders_within_kinds(uint8_t out[ORDER_COUNT], const apoly *f);

unsigned indicator_reorder(unsigned indicator, unsigned order);
label label_reorder(label l, unsigned order);

/* Takes canonical vertex v of body b to vertex[b][v], for v below count[b]. */
typedef struct {
    unsigned count[2];
    uint32_t vertex[2][MOST_VERTICES];
} vertex_map;

/* The representative of f's class, and a map that takes it to f. */
void apoly_representative(apoly *out, vertex_map *map, const apoly *f);

/* The name that f has under the map, which must cover its vertices. */
void apoly_rename(apoly *out, const apoly *f, const vertex_map *map);

/* A representative's vertices. Twins have one indicator, so exchanging them changes nothing. */
typedef struct {
    unsigned count[2];
    uint8_t indicator[2][MOST_VERTICES];
} vertex_indicators;

void indicators_of(vertex_indicators *out, const apoly *representative);

static inline bool is_twin_of_previous(const vertex_indicators *v, body b, unsigned vertex) {
    return vertex > 0 && v->indicator[b][vertex] == v->indicator[b][vertex - 1];
}

/* Whether every element that has v also has w. Sliding v along the line vw then moves no element. */
static inline bool slides_within_elements(const vertex_indicators *at, body b, unsigned v, unsigned w) {
    return (at->indicator[b][v] & ~at->indicator[b][w]) == 0;
}

#endif
