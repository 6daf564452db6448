#include "mpverify/api/c/rounding.hpp"

#include "mpverify/api/access.hpp"

namespace dcompute::detail {
namespace {

/// A ball that is not decided with this many bits to spare most likely holds a short exact value.
constexpr std::int64_t ample_spare_bits = 200;
constexpr int max_attempts = 4;

/// Rounds without a limit on the exponent. An exact ball always decides.
std::optional<int> round_unlimited(mpfr_ptr result, const Ball& x, mpfr_rnd_t rounding) {
    const MpfrScope scope;
    mpfr_set_emin(mpfr_get_emin_min());
    mpfr_set_emax(mpfr_get_emax_max());
    Real middle = Real::with_precision(std::max(x.mantissa().bits(), mpfr_get_prec(result) + 2));
    mpfr_set_z_2exp(middle.get(), x.mantissa().mpz().get(), x.exponent(), MPFR_RNDN);
    // With one more bit, a tie is a place like any other. No place may lie within the radius.
    const bool is_decided =
        x.is_exact() || mpfr_can_round(middle.get(), x.top_bits() - x.radius().top_bits(),
                                       MPFR_RNDN, MPFR_RNDZ, mpfr_get_prec(result) + 1) != 0;
    return is_decided ? std::optional(mpfr_set(result, middle.get(), rounding)) : std::nullopt;
}

}  // namespace

std::optional<int> round_correctly(mpfr_ptr result, mpfr_rnd_t rounding,
                                   FunctionRef<dcompute::Ball(std::int64_t)> compute) noexcept try {
    const std::int64_t wanted_bits = mpfr_get_prec(result);
    std::int64_t bits = wanted_bits + 32;
    for (int attempt = 0; attempt < max_attempts; ++attempt) {
        const dcompute::Ball ball = compute(bits);
        const Ball& x = Access::value(ball);
        if (!x.is_finite() || x.is_zero()) break;
        if (x.contains_zero()) {
            bits *= 2;
            continue;
        }
        if (const auto ternary = round_unlimited(result, x, rounding)) {
            return mpfr_check_range(result, *ternary, rounding);
        }
        const std::int64_t spare_bits = x.accuracy_bits() - wanted_bits;
        if (spare_bits >= ample_spare_bits) break;
        bits += ample_spare_bits + limb_bits - spare_bits;
    }
    return std::nullopt;
} catch (...) {
    return std::nullopt;
}

}  // namespace dcompute::detail
