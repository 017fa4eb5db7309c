#include "base/digest.h"

#include <inttypes.h>
#include <stdio.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Digests and files take numbers to be little-endian."
#endif

void digest_add(digest *d, const void *data, size_t size) {
    XXH128_hash_t added = XXH3_128bits(data, size);
    uint64_t both[4] = {d->word[0], d->word[1], added.low64, added.high64};
    XXH128_hash_t next = XXH3_128bits(both, sizeof both);
    *d = (digest){{next.low64, next.high64}};
}

digest_hex digest_text(digest d) {
    digest_hex hex;
    snprintf(hex.text, sizeof hex.text, "%016" PRIx64 "%016" PRIx64, d.word[1], d.word[0]);
    return hex;
}

uint64_t checksum(const void *data, size_t size, uint64_t seed) {
    return XXH3_64bits_withSeed(data, size, seed);
}
