// Eight runs of a series' terms at once, one in each lane (docs/bounds/series.md, "Lanes").
#pragma once

#include "engine/runtime/limbs.hpp"

namespace dcompute::detail::ifma {

inline constexpr std::size_t runs = 8;
inline constexpr int value_digit_bits = 52;
inline constexpr int max_value_digits = 5;
inline constexpr std::size_t max_run_limbs = 160;

/// At every k in use, the size of its value is below 2^bits, and bits < 52 * digits.
struct RunPolynomial {
    /// From the leading one down, each in so many digits of two's complement.
    const std::uint64_t* coefficients;
    int degree;
    int digits;
    std::int64_t bits;
};

/// Run i has `terms` terms from first + i * terms on, all below 2^52. From its last term to its
/// first, (p, q, r) goes from (0, 1, 1) to (P q + R p, Q q, R r), or with P q - R p.
struct Runs {
    RunPolynomial p, q, r;
    bool subtracts;
    std::uint64_t first;
    std::int64_t terms;
};

/// Holds p with its sign, or q, or r, after so many terms.
constexpr std::int64_t run_bits(const Runs& job, std::int64_t terms) {
    const std::int64_t step = job.q.bits > job.r.bits ? job.q.bits : job.r.bits;
    const std::int64_t p_bits = job.p.bits + 65 - __builtin_clzll(terms);
    return (terms - 1) * step + (p_bits > step ? p_bits : step);
}

/// Limb j of each run.
struct alignas(64) RunLimbs {
    Limb of[runs];
};

/// Writes `limbs` limbs of each p, in two's complement, then of q, and then of r. They must hold
/// `run_bits`, and be at most `max_run_limbs`. Returns false if a polynomial has a negative value.
#if defined(__x86_64__)
bool sum_runs(RunLimbs* out, std::size_t limbs, const Runs& job);
#else
inline bool sum_runs(RunLimbs* /*out*/, std::size_t /*limbs*/, const Runs& /*job*/) {
    return false;
}
#endif

}  // namespace dcompute::detail::ifma
