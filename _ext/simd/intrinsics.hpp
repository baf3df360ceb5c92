// The vector instructions of this build. CMakeLists.txt defines NXS_AVX2, with or without
// NXS_AVX512, or NXS_NEON, and none of them for the portable build.
#pragma once

#include <cstdint>

#if defined(NXS_AVX2)
#include <immintrin.h>
#elif defined(NXS_NEON)
#include <arm_neon.h>
#endif

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The kernels address the parts of a word as on a little-endian processor."
#endif

// Also keeps GCC from dropping a function that only prefetches.
#define NXS_INLINE __attribute__((always_inline))

namespace nxs {

#ifdef NXS_AVX512
using Shorts = uint16_t __attribute__((vector_size(64)));
#endif

// Prefetches `count` cache lines, from `skipped` lines after `start`. They need not exist.
NXS_INLINE inline void fetch_lines(const void* start, int count, int64_t skipped = 0) {
    for (int line = 0; line < count; ++line)
        __builtin_prefetch((const void*)(uintptr_t(start) + 64 * (skipped + line)));
}

}  // namespace nxs
