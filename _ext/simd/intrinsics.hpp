// The vector instructions of this build. CMakeLists.txt defines NXS_AVX2, with or without
// NXS_AVX512, or NXS_NEON, and none of them for the portable build.
#pragma once

#if defined(NXS_AVX2)
#include <immintrin.h>
#elif defined(NXS_NEON)
#include <arm_neon.h>
#endif

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The kernels address the parts of a word as on a little-endian processor."
#endif
