"""Asks the processor which builds of the kernels it can run."""

cdef extern from *:
    """
    #if defined(__x86_64__)
    #include <cpuid.h>
    // Not __builtin_cpu_supports, which finds nothing with the runtime that zig links on Windows.
    static bool nxs_has(unsigned registers, unsigned in_ebx, unsigned in_ecx) {
        const unsigned basics = bit_OSXSAVE | bit_AVX | bit_POPCNT;
        unsigned a, b, c, d;
        if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basics) != basics) return false;
        __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));  // those that the system saves
        if ((a & registers) != registers || !__get_cpuid_count(7, 0, &a, &b, &c, &d)) return false;
        return (b & in_ebx) == in_ebx && (c & in_ecx) == in_ecx;
    }
    #define NXS_AVX2 nxs_has(0x06, bit_AVX2 | bit_BMI | bit_BMI2, 0)
    #define NXS_AVX512 nxs_has(0xe6, bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL, \\
                               bit_AVX512VPOPCNTDQ | bit_AVX512VBMI | bit_AVX512VBMI2)
    #else
    #define NXS_AVX2 0
    #define NXS_AVX512 0
    #endif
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
