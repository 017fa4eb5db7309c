/* A hash table of pointers to records that begin with their key. */
#ifndef BASE_MEMO_H
#define BASE_MEMO_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Starts as {0}. */
typedef struct {
    struct memo_slot {
        uint64_t hash;
        void *record;
    } * slots;
    size_t count, size;
} memo;

void memo_grow(memo *m);

/* Keys have no padding, and their size is a multiple of 4. */
static inline uint64_t memo_hash(const void *key, size_t size) {
    uint64_t hash = 0;
    for (size_t i = 0; i < size; i += 8) {
        uint64_t word = 0;
        if (size - i >= 8)
            memcpy(&word, (const char *)key + i, 8);
        else
            memcpy(&word, (const char *)key + i, 4);
        hash = (hash ^ (hash >> 29) ^ word) * 0x9e3779b97f4a7c15U;
    }
    return hash ^ (hash >> 32);
}

/* Where the record with this key is kept. If that holds NULL, store the new record there before the table is
 * used again. */
static inline void **memo_place(memo *m, const void *key, size_t size) {
    if (2 * m->count >= m->size)
        memo_grow(m);
    uint64_t hash = memo_hash(key, size);
    for (size_t i = (size_t)hash;; i++) {
        struct memo_slot *slot = &m->slots[i & (m->size - 1)];
        if (!slot->record) {
            slot->hash = hash;
            m->count++;
            return &slot->record;
        }
        if (slot->hash == hash && memcmp(slot->record, key, size) == 0)
            return &slot->record;
    }
}

/* Forgets the records but keeps the memory. */
void memo_reset(memo *m);
void memo_clear(memo *m);

#endif
