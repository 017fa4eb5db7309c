#include "mesh/box_tree.h"

/* Below SPATIAL_DEPTH nodes are halved by count, which takes at most 32 more levels. */
enum { LEAF_SIZE = 6, SPATIAL_DEPTH = 64, MAX_DEPTH = 128 };

static double twice_center(const box_item *item, int axis) {
    return item->box.low[axis] + item->box.high[axis];
}

/* Moves to the front the items before the middle of the centers' longest side, and counts them. */
static uint32_t partition(box_item *items, uint32_t count) {
    bounds centers = bounds_empty();
    for (uint32_t i = 0; i < count; i++)
        bounds_add(&centers, (double[3]){twice_center(&items[i], 0), twice_center(&items[i], 1),
                                         twice_center(&items[i], 2)});
    int axis = 0;
    for (int k = 1; k < 3; k++)
        if (centers.high[k] - centers.low[k] > centers.high[axis] - centers.low[axis])
            axis = k;
    double middle = (centers.low[axis] + centers.high[axis]) / 2;
    uint32_t front = 0, back = count;
    while (true) {
        while (front < back && twice_center(&items[front], axis) < middle)
            front++;
        while (front < back && !(twice_center(&items[back - 1], axis) < middle))
            back--;
        if (front == back)
            return front;
        box_item moved = items[front];
        items[front] = items[back - 1];
        items[back - 1] = moved;
    }
}

static uint32_t build_node(box_tree *tree, uint32_t first, uint32_t count, int depth) {
    uint32_t at = (uint32_t)tree->nodes.count;
    box_node node = {bounds_empty(), first, count, 0};
    ARRAY_PUSH(tree->nodes, node);
    if (count <= LEAF_SIZE) {
        for (uint32_t i = first; i < first + count; i++)
            bounds_join(&node.box, &tree->items[i].box);
    } else {
        uint32_t front = depth < SPATIAL_DEPTH ? partition(tree->items + first, count) : 0;
        if (front == 0 || front == count)
            front = count / 2;
        build_node(tree, first, front, depth + 1);
        node.second = build_node(tree, first + front, count - front, depth + 1);
        node.box = tree->nodes.at[at + 1].box;
        bounds_join(&node.box, &tree->nodes.at[node.second].box);
    }
    tree->nodes.at[at] = node;
    return at;
}

void box_tree_build(box_tree *out, const bounds *boxes, uint32_t count) {
    *out = (box_tree){.items = allocate(count, sizeof *out->items)};
    for (uint32_t i = 0; i < count; i++)
        out->items[i] = (box_item){boxes[i], i};
    if (count)
        build_node(out, 0, count, 0);
}

void box_tree_clear(box_tree *tree) {
    ARRAY_FREE(tree->nodes);
    free(tree->items);
    tree->items = NULL;
}

void box_tree_find(index_list *out, const box_tree *tree, const bounds *query) {
    uint32_t stack[MAX_DEPTH];
    stack[0] = 0;
    out->count = 0;
    for (int size = tree->nodes.count > 0; size > 0;) {
        uint32_t at = stack[--size];
        const box_node *node = &tree->nodes.at[at];
        if (!bounds_meet(&node->box, query))
            continue;
        if (node->second) {
            stack[size++] = node->second;
            stack[size++] = at + 1;
            continue;
        }
        for (uint32_t i = node->first; i < node->first + node->count; i++)
            if (bounds_meet(&tree->items[i].box, query))
                ARRAY_PUSH(*out, tree->items[i].index);
    }
}

typedef struct {
    const box_tree *first, *second;
    box_pair_visitor *visit;
    void *context;
} pair_search;

static bool visit_leaves(const pair_search *search, const box_node *a, const box_node *b) {
    for (uint32_t i = a->first; i < a->first + a->count; i++) {
        const box_item *item = &search->first->items[i];
        if (!bounds_meet(&item->box, &b->box))
            continue;
        for (uint32_t j = a == b ? i + 1 : b->first; j < b->first + b->count; j++) {
            const box_item *other = &search->second->items[j];
            if (bounds_meet(&item->box, &other->box) &&
                !search->visit(search->context, item->index, other->index))
                return false;
        }
    }
    return true;
}

static bool visit_nodes(const pair_search *search, uint32_t i, uint32_t j) {
    const box_node *a = &search->first->nodes.at[i], *b = &search->second->nodes.at[j];
    if (!bounds_meet(&a->box, &b->box))
        return true;
    if (!a->second && !b->second)
        return visit_leaves(search, a, b);
    if (a == b)
        return visit_nodes(search, i + 1, i + 1) && visit_nodes(search, i + 1, a->second) &&
               visit_nodes(search, a->second, a->second);
    if (a->count > b->count)
        return visit_nodes(search, i + 1, j) && visit_nodes(search, a->second, j);
    return visit_nodes(search, i, j + 1) && visit_nodes(search, i, b->second);
}

bool box_tree_pairs(const box_tree *first, const box_tree *second, box_pair_visitor *visit, void *context) {
    pair_search search = {first, second, visit, context};
    return !first->nodes.count || !second->nodes.count || visit_nodes(&search, 0, 0);
}
