// Exact division by a short odd number (docs/bounds/product.md, "Exact division").
#pragma once

#include "engine/product/ifma/multiply.hpp"

namespace dcompute::detail::ifma {

inline constexpr std::size_t max_quotient_limbs = 1024;
/// GMP is faster with a shorter divisor.
inline constexpr std::size_t min_divisor_limbs = 24;

/// out = -a / d modulo B^limbs, for an odd d; a has at least so many limbs. `inverse` is -1/d
/// modulo B^inverse_limbs.
inline constexpr std::size_t inverse_limbs = 7;
void negated_quotient(Limb* out, const Limb* a, std::size_t limbs, const Limb* d,
                      std::size_t d_limbs, const Limb* inverse);

}  // namespace dcompute::detail::ifma
