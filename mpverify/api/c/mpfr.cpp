// Stand-ins for MPFR's functions. A ball decides the usual case. MPFR itself has the conventions
// for zeros, infinities and NaN, and finds the results that lie on or extremely near a rounding
// boundary.
#include <array>

#include "dcompute.h"
#include "dcompute/special.hpp"
#include "mpverify/api/c/rounding.hpp"

namespace dcompute {
namespace {

using detail::round_correctly;

enum class Cached { pi, log2, euler, catalan };

thread_local std::array<std::optional<Ball>, 4> cache;

int constant(mpfr_ptr result, mpfr_rnd_t rounding, Cached which, int (*own)(mpfr_ptr, mpfr_rnd_t)) {
    static constexpr std::array names{"pi", "log2", "euler", "catalan"};
    const auto index = static_cast<std::size_t>(which);
    const auto ternary = round_correctly(result, rounding, [&](std::int64_t bits) {
        std::optional<Ball>& kept = cache.at(index);
        if (!kept || kept->precision_bits() < bits) kept = Ball(names.at(index), bits);
        // The product cuts it to the precision.
        return kept->with_precision(bits) * Ball(1).with_precision(bits);
    });
    return ternary ? *ternary : own(result, rounding);
}

/// Whether it is neither zero, infinite nor NaN, and a ball holds it exactly.
bool is_usual(mpfr_srcptr x) {
    constexpr mpfr_exp_t max_exponent = mpfr_exp_t{1} << 58;
    return mpfr_regular_p(x) && std::abs(mpfr_get_exp(x)) < max_exponent;
}

int unary(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding, Ball (*function)(const Ball&),
          int (*own)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t)) {
    const auto compute = [&](std::int64_t bits) {
        return function(from_mpfr(x).with_precision(bits));
    };
    const auto ternary = is_usual(x) ? round_correctly(result, rounding, compute) : std::nullopt;
    return ternary ? *ternary : own(result, x, rounding);
}

int binary(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding,
           Ball (*function)(const Ball&, const Ball&),
           int (*own)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t)) {
    const auto compute = [&](std::int64_t bits) {
        return function(from_mpfr(a).with_precision(bits), from_mpfr(b).with_precision(bits));
    };
    const auto ternary =
        is_usual(a) && is_usual(b) ? round_correctly(result, rounding, compute) : std::nullopt;
    return ternary ? *ternary : own(result, a, b, rounding);
}

/// MPFR's has no value where gamma is negative.
Ball log_of_gamma(const Ball& x) {
    if (x.sign() > 0) return lgamma(x);
    const Ball parity = mod(floor(x), 2);
    return parity.is_exact() && parity.sign() == 0 ? lgamma(x) : Ball(1) / 0;
}

Ball product(const Ball& a, const Ball& b) {
    return a * b;
}

Ball quotient(const Ball& a, const Ball& b) {
    return a / b;
}

}  // namespace
}  // namespace dcompute

using namespace dcompute;

void dcompute_mpfr_free_cache() {
    cache = {};
    mpfr_free_cache();
}

// clang-format off
int dcompute_mpfr_const_pi(mpfr_ptr result, mpfr_rnd_t rounding) { return constant(result, rounding, Cached::pi, mpfr_const_pi); }
int dcompute_mpfr_const_log2(mpfr_ptr result, mpfr_rnd_t rounding) { return constant(result, rounding, Cached::log2, mpfr_const_log2); }
int dcompute_mpfr_const_euler(mpfr_ptr result, mpfr_rnd_t rounding) { return constant(result, rounding, Cached::euler, mpfr_const_euler); }
int dcompute_mpfr_const_catalan(mpfr_ptr result, mpfr_rnd_t rounding) { return constant(result, rounding, Cached::catalan, mpfr_const_catalan); }

int dcompute_mpfr_sqrt(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::sqrt, mpfr_sqrt); }
int dcompute_mpfr_cbrt(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::cbrt, mpfr_cbrt); }
int dcompute_mpfr_exp(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::exp, mpfr_exp); }
int dcompute_mpfr_expm1(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::expm1, mpfr_expm1); }
int dcompute_mpfr_log(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::log, mpfr_log); }
int dcompute_mpfr_log2(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::log2, mpfr_log2); }
int dcompute_mpfr_log10(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::log10, mpfr_log10); }
int dcompute_mpfr_log1p(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::log1p, mpfr_log1p); }
int dcompute_mpfr_sin(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::sin, mpfr_sin); }
int dcompute_mpfr_cos(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::cos, mpfr_cos); }
int dcompute_mpfr_tan(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::tan, mpfr_tan); }
int dcompute_mpfr_sec(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::sec, mpfr_sec); }
int dcompute_mpfr_csc(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::csc, mpfr_csc); }
int dcompute_mpfr_cot(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::cot, mpfr_cot); }
int dcompute_mpfr_asin(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::asin, mpfr_asin); }
int dcompute_mpfr_acos(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::acos, mpfr_acos); }
int dcompute_mpfr_atan(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::atan, mpfr_atan); }
int dcompute_mpfr_sinh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::sinh, mpfr_sinh); }
int dcompute_mpfr_cosh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::cosh, mpfr_cosh); }
int dcompute_mpfr_tanh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::tanh, mpfr_tanh); }
int dcompute_mpfr_asinh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::asinh, mpfr_asinh); }
int dcompute_mpfr_acosh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::acosh, mpfr_acosh); }
int dcompute_mpfr_atanh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::atanh, mpfr_atanh); }
int dcompute_mpfr_erf(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::erf, mpfr_erf); }
int dcompute_mpfr_erfc(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::erfc, mpfr_erfc); }
int dcompute_mpfr_eint(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::ei, mpfr_eint); }
int dcompute_mpfr_gamma(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::gamma, mpfr_gamma); }
int dcompute_mpfr_lngamma(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, log_of_gamma, mpfr_lngamma); }
int dcompute_mpfr_zeta(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::zeta, mpfr_zeta); }
int dcompute_mpfr_j0(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) { return unary(result, x, rounding, dcompute::j0, mpfr_j0); }

int dcompute_mpfr_mul(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) { return binary(result, a, b, rounding, product, mpfr_mul); }
int dcompute_mpfr_div(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) { return binary(result, a, b, rounding, quotient, mpfr_div); }
int dcompute_mpfr_pow(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) { return binary(result, a, b, rounding, dcompute::pow, mpfr_pow); }
int dcompute_mpfr_atan2(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) { return binary(result, a, b, rounding, dcompute::atan2, mpfr_atan2); }
int dcompute_mpfr_hypot(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) { return binary(result, a, b, rounding, dcompute::hypot, mpfr_hypot); }
int dcompute_mpfr_agm(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding) { return binary(result, a, b, rounding, dcompute::agm, mpfr_agm); }
// clang-format on
