// A ball's value, rounded as MPFR would round it (docs/bounds/certification.md, "MPFR's results").
#pragma once

#include <optional>

#include "dcompute/gmp.hpp"
#include "engine/runtime/function_ref.hpp"

namespace dcompute::detail {

/// Calls `compute` with a few rising precisions. If a ball decides the rounding, it stores that in
/// the current range of exponents, sets MPFR's flags and returns the ternary value. Otherwise, and
/// after any exception, nothing has changed.
std::optional<int> round_correctly(
    mpfr_ptr result, mpfr_rnd_t rounding,
    FunctionRef<dcompute::Ball(std::int64_t precision_bits)> compute) noexcept;

}  // namespace dcompute::detail
