// Short products in digits of 52 bits, by AVX-512's integer multiply-add
// (docs/bounds/product.md, "IFMA").
#pragma once

#include "engine/runtime/context.hpp"
#include "engine/runtime/limbs.hpp"

namespace dcompute::detail::ifma {

inline constexpr std::size_t max_longer_limbs = 1024;
inline constexpr std::size_t max_shorter_limbs = 512;

inline bool is_allowed(const Context& context) {
    return context.instruction_set == InstructionSet::ifma &&
           context.multiplier == Multiplier::automatic;
}

/// Whether it is also faster than GMP's product, which converts nothing.
inline bool pays(const Context& context, std::size_t longer, std::size_t shorter) {
    return shorter >= 3 && shorter <= max_shorter_limbs && longer * shorter >= 100 &&
           is_allowed(context);
}

/// out = a * b, with a_limbs >= b_limbs >= 1, both within their limits. One number passed twice is
/// squared.
#if defined(__x86_64__)
void multiply(Limb* out, const Limb* a, std::size_t a_limbs, const Limb* b, std::size_t b_limbs);
#else
inline void multiply(Limb* out, const Limb* a, std::size_t a_limbs, const Limb* b,
                     std::size_t b_limbs) {
    mpn_mul(out, a, a_limbs, b, b_limbs);
}
#endif

}  // namespace dcompute::detail::ifma
