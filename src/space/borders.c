/* Decides which sub-edges of a facet have free boundary beside them.
 *
 * The open side of a sub-edge stays free or blocked for the sub-edge's whole life, unless a facet passes
 * through in the same plane, so lives are cut there. Pieces that follow each other around a face share their
 * fate. A class of them is blocked if one lies behind a facet that cuts it off, and otherwise one exact solid
 * test decides. */
#include "base/partition.h"
#include "base/sort.h"
#include "space/boundary.h"
#include "sweep/facet.h"

typedef struct {
    uint32_t sub_edge;
    stop_range life;
    uint32_t widest; /* for the first piece of a class, the piece with most room for a test */
    enum { UNKNOWN, FREE, BLOCKED } state;
} side_piece;

/* The end of a piece at a vertex. */
typedef struct {
    uint64_t vertex;
    stop_range life;
    uint32_t piece;
    bool arriving;
} dart;

struct border_work {
    ARRAY(side_piece) pieces;
    ARRAY(dart) darts, present;
    index_list parent, next_cut;
};

border_work *border_work_new(void) {
    return allocate(1, sizeof(border_work));
}

void border_work_free(border_work *work) {
    if (!work)
        return;
    ARRAY_FREE(work->pieces);
    ARRAY_FREE(work->darts);
    ARRAY_FREE(work->present);
    ARRAY_FREE(work->parent);
    ARRAY_FREE(work->next_cut);
    free(work);
}

void boundary_clear(boundary *b) {
    ARRAY_FREE(b->borders);
    ARRAY_FREE(b->faces);
    ARRAY_FREE(b->loops);
    ARRAY_FREE(b->loop_borders);
}

int subdivision_front(const subdivision *s, uint32_t stop) {
    const life_range *life = s->lives.at;
    while (life + 1 < s->lives.at + s->lives.count && life->range.end <= stop)
        life++;
    return life->front;
}

void pose_set_within(pose *p, angle_pool *pool, const subdivision *s, stop_range range) {
    arf_t t;
    arf_init(t);
    angle_between(pool, t, s->stops.at[range.begin].at, s->stops.at[range.end].at);
    pose_set_dyadic(p, t);
    arf_clear(t);
}

static void add_piece(border_work *work, const subdivision *s, uint32_t number, stop_range life) {
    const sub_edge *e = &s->sub_edges.at[number];
    uint32_t piece = (uint32_t)work->pieces.count;
    ARRAY_PUSH(work->pieces,
               (side_piece){number, life, piece, e->behind[0] || e->behind[1] ? BLOCKED : UNKNOWN});
    ARRAY_PUSH(work->parent, piece);
    for (int k = 0; k < 2; k++)
        if (!e->behind[k])
            ARRAY_PUSH(work->darts, (dart){vertex_key(s, e->row.line, k ? e->row.to : e->row.from), life,
                                           piece, k == (e->open_side > 0)});
}

static void cut_pieces(border_work *work, const subdivision *s) {
    ARRAY_RESIZE(work->next_cut, s->stops.count);
    for (uint32_t i = (uint32_t)s->stops.count, next = i; i-- > 0;) {
        work->next_cut.at[i] = next;
        next = s->stops.at[i].changes & CHANGE_COPLANAR ? i : next;
    }
    work->pieces.count = work->darts.count = work->parent.count = 0;
    for (uint32_t i = 0; i < s->sub_edges.count; i++) {
        const sub_edge *e = &s->sub_edges.at[i];
        stop_range rest = e->row.life;
        if (e->behind[0] && e->behind[1])
            continue;
        for (uint32_t cut; !e->behind[0] && !e->behind[1] && (cut = work->next_cut.at[rest.begin]) < rest.end;
             rest.begin = cut)
            add_piece(work, s, i, (stop_range){rest.begin, cut});
        add_piece(work, s, i, rest);
    }
}

static inline bool dart_before(const dart *a, const dart *b, void *context) {
    (void)context;
    return a->vertex != b->vertex ? a->vertex < b->vertex : a->life.begin < b->life.begin;
}

DEFINE_SORT(sort_darts, dart, dart_before)

/* While just one open side arrives at a vertex and just one leaves, they bound the same face. */
static void join_around_faces(border_work *work) {
    sort_darts(work->darts.at, work->darts.count, NULL);
    for (size_t i = 0; i < work->darts.count;) {
        const dart *first = &work->darts.at[i];
        size_t kept = 0;
        for (size_t j = 0; j < work->present.count && i > 0; j++)
            if (work->present.at[j].vertex == first->vertex &&
                work->present.at[j].life.end > first->life.begin)
                work->present.at[kept++] = work->present.at[j];
        work->present.count = kept;
        for (; i < work->darts.count && !dart_before(first, &work->darts.at[i], NULL); i++)
            ARRAY_PUSH(work->present, work->darts.at[i]);
        const dart *both = work->present.at;
        if (work->present.count == 2 && both[0].arriving != both[1].arriving)
            partition_join(work->parent.at, both[0].piece, both[1].piece);
    }
}

static double room(const subdivision *s, const side_piece *piece) {
    turn_range turns =
        turns_of(&(span){s->stops.at[piece->life.begin].at, s->stops.at[piece->life.end].at, 1});
    return turns.high - turns.low;
}

static bool is_blocked(const side_piece *piece, const subdivision *s, angle_pool *pool, collider *c,
                       pose *p) {
    const sub_edge_row *row = &s->sub_edges.at[piece->sub_edge].row;
    facet_row facet;
    history names = subdivision_names(&facet, s);
    apoly from = history_vertex(&names, row->line, row->from),
          to = history_vertex(&names, row->line, row->to);
    pose_set_within(p, pool, s, piece->life);
    if (angle_pool_failed(pool))
        return true;
    probe place = {site_between(p, site_of_vertex(p, &from), site_of_vertex(p, &to), 0.5), facet.pair,
                   history_feature(&names, row->line), NULL};
    if (row->line < FIRST_CORNER)
        place.inward =
            site_of_corner(p, facet_corner(&facet.pair, (row->line + 2) % facet_corner_count(&facet.pair)));
    pool->stats.count[COUNT_SOLID_TESTS]++;
    return collider_blocks(c, p, &place);
}

static inline bool border_before(const border_row *a, const border_row *b, void *context) {
    (void)context;
    return a->side.life.begin < b->side.life.begin;
}

DEFINE_SORT(sort_borders, border_row, border_before)

static void add_border(boundary *out, const subdivision *s, const side_piece *piece) {
    const sub_edge *e = &s->sub_edges.at[piece->sub_edge];
    bool forward = e->open_side == subdivision_front(s, piece->life.begin);
    ARRAY_PUSH(out->borders, (border_row){{e->row.line, forward ? e->row.from : e->row.to,
                                           forward ? e->row.to : e->row.from, piece->life},
                                          0});
}

void borders_find(boundary *out, border_work *work, const subdivision *s, angle_pool *pool, collider *c,
                  pose *p) {
    cut_pieces(work, s);
    join_around_faces(work);
    side_piece *pieces = work->pieces.at;
    for (uint32_t i = 0; i < work->pieces.count; i++) {
        side_piece *first = &pieces[partition_find(work->parent.at, i)];
        if (pieces[i].state == BLOCKED)
            first->state = BLOCKED;
        else if (first->state == UNKNOWN && room(s, &pieces[i]) > room(s, &pieces[first->widest]))
            first->widest = i;
    }
    out->borders.count = 0;
    for (uint32_t i = 0; i < work->pieces.count; i++) {
        side_piece *first = &pieces[partition_find(work->parent.at, i)];
        if (first->state == UNKNOWN)
            first->state = is_blocked(&pieces[first->widest], s, pool, c, p) ? BLOCKED : FREE;
        pieces[i].state = first->state;
        if (pieces[i].state == BLOCKED)
            continue;
        if (i > 0 && pieces[i - 1].state == FREE && pieces[i - 1].sub_edge == pieces[i].sub_edge)
            out->borders.at[out->borders.count - 1].side.life.end = pieces[i].life.end;
        else
            add_border(out, s, &pieces[i]);
    }
    sort_borders(out->borders.at, out->borders.count, NULL);
}
