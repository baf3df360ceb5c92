// Turns a small number into a constant, so that the loops over it are unrolled.
#pragma once

#include <type_traits>

#include "simd/intrinsics.hpp"

namespace nxs {

// Calls `use` with the std::integral_constant for a `value` from Least to Most.
template <int Most, int Least = 1, class Use>
NXS_INLINE inline void with_constant(int value, Use use) {
    if constexpr (Least < Most)
        if (value != Least) return with_constant<Most, Least + 1>(value, use);
    use(std::integral_constant<int, Least>{});
}

}  // namespace nxs
