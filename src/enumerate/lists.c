#include "enumerate/lists.h"

#include "apoly/shape.h"

typedef struct {
    apoly list;
    unsigned size[4][2];
    void (*visit)(void *context, const apoly *f);
    void *context;
} walk;

static uint32_t kind_choices(const apoly_shape *s) {
    uint32_t choices = 1;
    for (uint32_t k = 0; k < s->count; k++)
        choices *= (uint32_t)__builtin_popcount(s->kinds[k]);
    return choices;
}

uint32_t list_block_count(void) {
    uint32_t count = 0;
    for (int i = 0; i < SHAPE_COUNT; i++)
        count += kind_choices(&apoly_shapes[i]);
    return count;
}

/* Chooses vertex i of element k in body b, and all after it. Vertices below `used` have appeared. */
static void choose(walk *w, body b, uint32_t k, unsigned i, uint32_t used) {
    if (k == w->list.count) {
        if (b == OBSTACLE)
            choose(w, ROBOT, 0, 0, 0);
        else if (!apoly_repeats_element(&w->list) && !apoly_has_one_body(&w->list))
            w->visit(w->context, &w->list);
        return;
    }
    if (i == w->size[k][b]) {
        choose(w, b, k + 1, 0, used);
        return;
    }
    uint32_t *vertex = w->list.at[k].vertex[b];
    for (vertex[i] = i ? vertex[i - 1] + 1 : 0; vertex[i] <= used; vertex[i]++)
        choose(w, b, k, i + 1, used + (vertex[i] == used));
}

void lists_visit(uint32_t block, void (*visit)(void *context, const apoly *f), void *context) {
    const apoly_shape *s = apoly_shapes;
    for (; block >= kind_choices(s); s++)
        block -= kind_choices(s);
    walk w = {.list.count = s->count, .visit = visit, .context = context};
    memset(w.list.at, 0xff, sizeof w.list.at);
    for (uint32_t k = 0; k < s->count; k++) {
        unsigned kinds = s->kinds[k], choices = (unsigned)__builtin_popcount(kinds);
        for (unsigned skip = block % choices; skip > 0; skip--)
            kinds &= kinds - 1;
        block /= choices;
        w.size[k][OBSTACLE] = (unsigned)__builtin_ctz(kinds) / 4;
        w.size[k][ROBOT] = (unsigned)__builtin_ctz(kinds) % 4;
        if (k > 0 && kind_rank(w.size[k][OBSTACLE], w.size[k][ROBOT]) <
                         kind_rank(w.size[k - 1][OBSTACLE], w.size[k - 1][ROBOT]))
            return;
    }
    choose(&w, OBSTACLE, 0, 0, 0);
}
