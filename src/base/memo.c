#include "base/memo.h"

#include "base/memory.h"

void memo_grow(memo *m) {
    size_t size = m->size ? 2 * m->size : 256;
    struct memo_slot *slots = allocate(size, sizeof *slots);
    for (size_t old = 0; old < m->size; old++) {
        if (!m->slots[old].record)
            continue;
        size_t i = (size_t)m->slots[old].hash;
        while (slots[i & (size - 1)].record)
            i++;
        slots[i & (size - 1)] = m->slots[old];
    }
    free(m->slots);
    m->slots = slots;
    m->size = size;
}

void memo_reset(memo *m) {
    if (m->count)
        memset(m->slots, 0, m->size * sizeof *m->slots);
    m->count = 0;
}

void memo_clear(memo *m) {
    free(m->slots);
    *m = (memo){0};
}
