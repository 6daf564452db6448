// The sizes of one floating-point transform, and the bound that makes it exact
// (docs/bounds/product.md, "The FFT").
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "engine/runtime/context.hpp"

namespace dcompute::detail::fft {

inline constexpr int min_digit_bits = 14;
inline constexpr int max_digit_bits = 22;
inline constexpr int max_odd = 7;
inline constexpr int min_levels = 5;
inline constexpr int max_levels = 15;
/// Longer arrays leave the caches and gain little on the NTT's denser ones, but need long tables.
inline constexpr std::size_t max_length = std::size_t{1} << max_levels;
/// Balanced digits wrap around a little more than their number would.
inline constexpr int wrap_margin_bits = 4;

/// A convolution of `length()` complex points, which hold twice as many digits.
struct Shape {
    int odd = 1;
    int levels = min_levels;
    int digit_bits = min_digit_bits;

    [[nodiscard]] constexpr std::size_t length() const {
        return static_cast<std::size_t>(odd) << levels;
    }
    /// The longest reach that it serves.
    [[nodiscard]] constexpr std::int64_t capacity_bits() const {
        return 2 * static_cast<std::int64_t>(length()) * digit_bits - wrap_margin_bits;
    }
};

/// A sum comes out exact if the products of its factors' Euclidean norms add up to at most this.
double max_norm(const Shape& shape);

struct Demand {
    std::int64_t reach_bits = 0;
    /// The largest total, over the terms of one sum, of the geometric mean of the factors' lengths.
    double mean_bits = 0;
    int arrays = 2;
};

/// The longest transform that the context allows, which is 0 if it allows none.
inline std::size_t length_limit(const Context& context) {
    if (context.instruction_set < InstructionSet::avx2 ||
        context.multiplier != Multiplier::automatic)
        return 0;
    // The NTT's wider vectors catch up sooner, and far jobs have little room for tables.
    if (context.instruction_set >= InstructionSet::avx512 && !splits_wide_vectors()) return 2048;
    return context.home != nullptr ? 8192 : max_length;
}

/// The shortest shape in which factors with random digits stay within `max_norm`, if there is one.
std::optional<Shape> choose_shape(const Context& context, const Demand& demand);

}  // namespace dcompute::detail::fft
