// Outward conversion between decimals and intervals.
#pragma once

#include <string>
#include <string_view>

#include "dcompute/format.hpp"
#include "engine/runtime/context.hpp"
#include "mpverify/interval/interval.hpp"

namespace dcompute::detail {

/// The tightest interval of this precision around digits * 10^exponent.
Interval<Real> enclose_decimal(std::string_view digits, std::int64_t exponent, std::int64_t bits);

/// The significant decimals that tell apart any two numbers of this precision: 17 for a double.
std::uint64_t decimal_digits_for(std::int64_t precision_bits);

/// At most so many significant digits, without trailing zeros: `0.25`, `1e+30` or `-inf`.
std::string write_end(const Real& x, std::uint64_t digits, Toward way);
std::string write_nearest(const Real& x, std::uint64_t digits);

/// `[lo, hi]` with such ends, rounded outward; or `[empty]`.
std::string write_interval(const Interval<Real>& x, std::uint64_t digits);

/// The same with each finite end in a format, whose rounding is ignored.
std::string write_interval(const Context& context, const Interval<Real>& x, Format format);

}  // namespace dcompute::detail
