#include "dcompute/interval.hpp"

#include "dcompute/gmp.hpp"
#include "mpverify/api/access.hpp"
#include "mpverify/interval/decimal.hpp"
#include "mpverify/range/range.hpp"

namespace dcompute {
namespace {

using detail::Access;
using detail::ends_of;
using detail::MpfrScope;
using detail::Real;
using detail::directed::double_bits;
using detail::directed::infinity;

std::int64_t common_bits(const Interval& a, const Interval& b) {
    return std::max(a.precision_bits(), b.precision_bits());
}

/// `operate` on what the intervals hold, in one type. Arithmetic on doubles looks after MPFR
/// itself.
template <class Operate>
Interval combine(const Interval& a, const Interval& b, Operate operate) {
    if (!Access::is_wide(a) && !Access::is_wide(b)) {
        return Access::wrap(operate(detail::Interval<double>(a.lower(), a.upper()),
                                    detail::Interval<double>(b.lower(), b.upper())));
    }
    const MpfrScope scope;
    const Real model = Real::with_precision(common_bits(a, b));
    return Access::wrap(operate(Access::value(a, model), Access::value(b, model)),
                        model.precision_bits());
}

Interval parsed(std::string_view text, std::int64_t bits) {
    const MpfrScope scope;
    detail::Parser parser;
    const detail::Side side = detail::parse_side({}, parser, {}, "x=" + std::string(text));
    detail::checked_precision(bits, detail::min_range_bits);
    const auto [low, high] = detail::enclose_ends({}, side, {}, bits);
    return Access::wrap(detail::Interval<Real>(low.lo, high.hi), bits);
}

Interval around(const Ball& x) {
    const MpfrScope scope;
    const std::int64_t bits = std::max(x.precision_bits(), detail::min_range_bits);
    return Access::wrap(
        detail::Interval<Real>::around(Real::with_precision(bits), Access::value(x)), bits);
}

}  // namespace

Interval::Interval(double lower, double upper) : lower_(lower), upper_(upper) {
    if (!(lower <= upper) || lower == infinity || upper == -infinity)
        throw InputError("the interval is reversed, or holds no real number");
}

Interval::Interval(std::string_view text, std::int64_t precision_bits)
    : Interval(parsed(text, precision_bits)) {}
Interval::Interval(const Ball& x) : Interval(around(x)) {}

Interval Interval::empty() {
    return Access::wrap(detail::Interval<double>::empty());
}

std::int64_t Interval::precision_bits() const {
    return wide_ ? wide_->precision_bits : double_bits;
}

Ball Interval::lower_end() const {
    const MpfrScope scope;
    return from_mpfr(ends_of(*this).lo.get()).with_precision(precision_bits());
}

Ball Interval::upper_end() const {
    return -(-*this).lower_end();
}

bool Interval::contains(const Interval& other) const {
    const MpfrScope scope;
    return hull(ends_of(*this), ends_of(other)) == ends_of(*this);
}

std::string Interval::to_string(std::uint64_t digits) const {
    const MpfrScope scope;
    if (digits != 0) detail::direct_precision_bits({digits});  // Checks them.
    return detail::write_interval(
        ends_of(*this), digits != 0 ? digits : detail::decimal_digits_for(precision_bits()));
}

Ball Interval::to_ball() const {
    const MpfrScope scope;
    return Access::wrap(detail::ball_around(ends_of(*this)), precision_bits());
}

Interval Interval::apply(Function function) const {
    const MpfrScope scope;
    return combine(*this, *this, [&](const auto& x, const auto&) {
        return detail::apply(detail::operation_of(function), x);
    });
}

Interval operator-(const Interval& x) {
    return combine(x, x, [](const auto& a, const auto&) { return -a; });
}
Interval operator+(const Interval& a, const Interval& b) {
    return combine(a, b, std::plus());
}
Interval operator-(const Interval& a, const Interval& b) {
    return combine(a, b, std::minus());
}
Interval operator*(const Interval& a, const Interval& b) {
    return combine(a, b, std::multiplies());
}
Interval operator/(const Interval& a, const Interval& b) {
    return combine(a, b, std::divides());
}

Interval pow(const Interval& base, const Interval& exponent) {
    const MpfrScope scope;
    return combine(base, exponent,
                   [](const auto& x, const auto& y) { return detail::general_power(x, y); });
}

Interval atan2(const Interval& y, const Interval& x) {
    const MpfrScope scope;
    return combine(y, x, [](const auto& a, const auto& b) { return detail::atan2(a, b); });
}

Interval hull(const Interval& a, const Interval& b) {
    return combine(a, b, [](const auto& x, const auto& y) { return hull(x, y); });
}

Interval intersection(const Interval& a, const Interval& b) {
    return combine(a, b, [](const auto& x, const auto& y) { return intersection(x, y); });
}

}  // namespace dcompute
