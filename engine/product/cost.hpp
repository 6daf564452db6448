// A model of what products cost, in the time of one step of GMP's schoolbook method. It only
// chooses among exact methods.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/product/fft/shape.hpp"
#include "engine/product/ifma/multiply.hpp"
#include "engine/runtime/limbs.hpp"

namespace dcompute::detail::cost {

/// No balanced product with a shorter factor is worth a transform.
inline constexpr std::size_t min_transform_limbs = 32;

/// One transform, with its part of the splitting and the recombination.
inline double transform(const Context& context, std::size_t reach_limbs) {
    const auto levels = static_cast<double>(std::bit_width(reach_limbs));
    const auto limbs = static_cast<double>(reach_limbs);
    if (2 * reach_limbs < fft::length_limit(context)) return 0.55 * limbs * (levels + 3) + 100;
    const double level = context.instruction_set >= InstructionSet::avx512 ? 0.45
                         : context.instruction_set == InstructionSet::avx2 ? 0.7
                                                                           : 0.5;
    return level * (std::max(limbs, 128.0) * (levels + 6) + 900);
}

/// The methods without a transform take about shorter^1.5 steps for each such part of the longer.
inline double direct(const Context& context, std::size_t longer, std::size_t shorter) {
    const auto size = static_cast<double>(shorter);
    const double steps = ifma::pays(context, longer, shorter)
                             ? std::min(0.19 * size + 2.7, 2.65 * std::sqrt(size))
                             : std::min(size, 6 * std::sqrt(size));
    return static_cast<double>(longer) * steps;
}

/// A long factor is cut into pieces, each about this many times as long as the short one.
inline constexpr std::size_t piece_ratio = 7;

/// With a very short factor they are longer, since each has a fixed cost.
constexpr std::size_t piece_limbs(std::size_t shorter) {
    return std::max<std::size_t>(piece_ratio * shorter, 400);
}

inline double pieces(const Context& context, std::size_t longer, std::size_t shorter) {
    const std::size_t count = ceil_div(longer, piece_limbs(shorter));
    return static_cast<double>(2 * count + 1) * transform(context, longer / count + shorter) +
           0.5 * static_cast<double>(longer);
}

}  // namespace dcompute::detail::cost
