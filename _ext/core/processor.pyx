"""Asks the processor which builds of the kernels it can run."""

cdef extern from *:
    """
    #if defined(__x86_64__)
    #define NXS_HAS(feature) __builtin_cpu_supports(feature)
    #else
    #define NXS_HAS(feature) 0
    #endif
    #define NXS_AVX2 (NXS_HAS("avx2") && NXS_HAS("bmi") && NXS_HAS("bmi2") && NXS_HAS("popcnt"))
    #define NXS_AVX512 (NXS_HAS("avx512f") && NXS_HAS("avx512bw") && NXS_HAS("avx512dq") \\
                        && NXS_HAS("avx512vl") && NXS_HAS("avx512vpopcntdq") \\
                        && NXS_HAS("avx512vbmi") && NXS_HAS("avx512vbmi2"))
    #if defined(__aarch64__)
    #define NXS_NEON 1
    #else
    #define NXS_NEON 0
    #endif
    """
    bint NXS_AVX2
    bint NXS_AVX512
    bint NXS_NEON


def instruction_sets():
    """The names of the builds that run here, the best last."""
    if NXS_NEON:
        return ("portable", "neon")
    if not NXS_AVX2:
        return ("portable",)
    return ("portable", "avx2", "avx512") if NXS_AVX512 else ("portable", "avx2")
