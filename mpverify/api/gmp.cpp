#include "dcompute/gmp.hpp"

#include <gmpxx.h>

#include "engine/number/arithmetic.hpp"
#include "engine/number/exponent_range.hpp"
#include "mpverify/api/access.hpp"

namespace dcompute {
namespace {

using detail::Access;

/// GMP would abort on a longer number.
mpq_class exact_value(const detail::Ball& x) {
    if (std::abs(x.exponent()) + x.mantissa().bits() >
        detail::bits_in_limbs(detail::max_gmp_limbs) / 2) {
        throw LimitError("an exact value is limited to 2^36 bits");
    }
    const mpq_class mantissa{mpz_class(x.mantissa().mpz().get())};
    return x.exponent() >= 0 ? mpq_class(mantissa << x.exponent())
                             : mpq_class(mantissa >> -x.exponent());
}

/// Rounds the midpoint times 2^scale_bits.
void store(mpfr_ptr result, const detail::Ball& x, std::int64_t scale_bits, mpfr_rnd_t rounding) {
    mpfr_set_z_2exp(result, x.mantissa().mpz().get(), x.exponent() + scale_bits, rounding);
}

}  // namespace

Ball from_mpz(mpz_srcptr value) {
    return from_mpz_2exp(value, 0);
}

Ball from_mpz_2exp(mpz_srcptr value, std::int64_t exponent) {
    detail::Integer whole(value);
    const std::int64_t bits = std::max<std::int64_t>(whole.bits(), detail::limb_bits);
    // Further out, a value is past the limit or part of the radius all the same.
    exponent = std::clamp(exponent, -3 * detail::max_exponent / 2, 3 * detail::max_exponent / 2);
    return Access::wrap(detail::Ball(std::move(whole), exponent), bits);
}

std::int64_t to_mpz_2exp(mpz_ptr result, const Ball& x) {
    const detail::Ball& value = Access::value(x);
    const std::int64_t twos = value.mantissa().trailing_zeros();
    mpz_tdiv_q_2exp(result, value.mantissa().mpz().get(), twos);
    return value.mantissa().is_zero() ? 0 : value.exponent() + twos;
}

Ball from_mpfr(mpfr_srcptr value) {
    const std::int64_t bits = std::max<std::int64_t>(mpfr_get_prec(value), 2);
    if (mpfr_regular_p(value) == 0)
        return Access::wrap(mpfr_zero_p(value) ? detail::Ball() : detail::Ball::unbounded(), bits);
    mpz_class mantissa;
    const std::int64_t exponent = mpfr_get_z_2exp(mantissa.get_mpz_t(), value);
    return Access::wrap(detail::Ball(detail::Integer(mantissa.get_mpz_t()), exponent), bits);
}

Ball from_mpq(mpq_srcptr value, std::int64_t precision_bits) {
    return from_mpz(mpq_numref(value)).with_precision(precision_bits) /
           from_mpz(mpq_denref(value)).with_precision(precision_bits);
}

bool to_mpq(mpq_ptr lower, mpq_ptr upper, const Ball& x) {
    if (!x.is_bounded()) return false;
    const mpq_class middle = exact_value(Access::value(x));
    const mpq_class radius = exact_value(Access::value(x.radius()));
    mpq_sub(lower, middle.get_mpq_t(), radius.get_mpq_t());
    mpq_add(upper, middle.get_mpq_t(), radius.get_mpq_t());
    return true;
}

bool to_mpz(mpz_ptr result, const Ball& x) {
    const detail::Ball& value = Access::value(x);
    if (value.radius() >= detail::Magnitude::above(1)) return false;
    // Tiny parts are not spelled out. A radius below 1 is at most 1 - 2^-32.
    if (value.midpoint_bound().top_bits() < -detail::limb_bits) {
        if (value.contains_zero()) mpz_set_ui(result, 0);
        return value.contains_zero();
    }
    const bool reaches_no_other_integer =
        value.radius().top_bits() < std::min<std::int64_t>(value.exponent(), 0);
    mpq_class lower;
    mpq_class upper;
    to_mpq(lower.get_mpq_t(), upper.get_mpq_t(), reaches_no_other_integer ? x.midpoint() : x);
    mpz_class first;
    mpz_cdiv_q(first.get_mpz_t(), lower.get_num_mpz_t(), lower.get_den_mpz_t());
    if (first > upper || first + 1 <= upper) return false;
    mpz_set(result, first.get_mpz_t());
    return true;
}

bool to_mpfr(mpfr_ptr result, const Ball& x, mpfr_rnd_t rounding) {
    const detail::Ball& value = Access::value(x);
    store(result, value, 0, rounding);
    if (value.is_exact() || value.contains_zero()) return value.is_exact();
    // Rounding is monotone, so it is enough that the ends round alike. A tiny radius is taken
    // larger, which keeps them short, and they are formed near 1, where nothing underflows.
    const std::int64_t top = value.top_bits();
    const detail::Arithmetic exactly{{}, detail::exact_precision};
    const std::int64_t bits = mpfr_get_prec(result) + value.mantissa().bits() + detail::limb_bits;
    const detail::Ball reach = detail::Ball::from_magnitude(
        std::max(value.radius(), value.midpoint_bound().scaled(-bits)).scaled(-top));
    detail::Real end = detail::Real::with_precision(mpfr_get_prec(result));
    for (const detail::Ball& step : {-reach, reach}) {
        store(end.get(), exactly.add(detail::midpoint_over(value, top), step), top, rounding);
        if (mpfr_equal_p(end.get(), result) == 0) return false;
    }
    return true;
}

}  // namespace dcompute
