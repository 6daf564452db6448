#include "dcompute/ball.hpp"

#include "engine/number/exponent_range.hpp"
#include "mpverify/api/ball_block.hpp"
#include "mpverify/api/run.hpp"
#include "mpverify/certify/rounding.hpp"
#include "mpverify/expression/functions.hpp"
#include "mpverify/range/box.hpp"
#include "series/constants/constants.hpp"
#include "series/elementary/elementary.hpp"
#include "series/elementary/tabled/repeated.hpp"

namespace dcompute {
namespace {

using detail::Access;
using detail::Arithmetic;
using detail::BallStep;

constexpr std::int64_t least_precision_bits = 2;

Arithmetic arithmetic_at(std::int64_t bits) {
    return {detail::scoped_context(), bits};
}

/// `operate(arithmetic, a, b)` on what the balls hold.
template <class Operate>
[[gnu::noinline]] Ball operate_on(const Ball& a, const Ball& b, int lengths, Operate operate) {
    const std::int64_t bits = std::max(a.precision_bits(), b.precision_bits());
    const BallStep step(bits, lengths);
    return Access::wrap(
        std::invoke(operate, arithmetic_at(bits), Access::value(a), Access::value(b)), bits);
}

/// `quickly(a, b, precision_bits, block)` on aligned balls, or else `operate` as above.
template <class Quickly, class Operate>
[[gnu::flatten]] Ball combine(const Ball& a, const Ball& b, Quickly quickly, Operate operate) {
    const std::int64_t bits = std::max(a.precision_bits(), b.precision_bits());
    Access::BallBlock block;
    const auto result =
        quickly(Access::BallBlock::view(a), Access::BallBlock::view(b), bits, block);
    return result ? block.finish(*result, bits)
                  : operate_on(a, b, BallStep::arithmetic_lengths, operate);
}

Ball add(const Ball& a, const Ball& b, bool subtract) {
    return combine(
        a, b,
        [subtract](const auto& x, const auto& y, std::int64_t bits, Access::BallBlock& block) {
            return detail::aligned::add(x, y, subtract, bits, block);
        },
        subtract ? &Arithmetic::subtract : &Arithmetic::add);
}

detail::Ball evaluate(const Arithmetic& at, Function function, const detail::Ball& x) {
    using detail::tabled::Basic;
    using detail::tabled::repeated;
    switch (function) {
        case Function::abs:
            return detail::abs(x);
        case Function::exp:
            return repeated(at, Basic::exp, x);
        case Function::log:
            return repeated(at, Basic::log, x);
        case Function::log2:
            return at.divide(repeated(at, Basic::log, x),
                             detail::constant(at, detail::Constant::log2));
        case Function::log10:
            return at.divide(repeated(at, Basic::log, x),
                             detail::constant(at, detail::Constant::log10));
        case Function::sin:
            return repeated(at, Basic::sin, x);
        case Function::cos:
            return repeated(at, Basic::cos, x);
        case Function::atan:
            return repeated(at, Basic::atan, x);
        default:
            return detail::facts_of(detail::operation_of(function)).evaluate(at, x);
    }
}

/// An upper bound that is exact for a radius, so that a ball can be rebuilt from its parts.
detail::Magnitude size_of(const detail::Ball& x) {
    const std::int64_t twos = x.mantissa().trailing_zeros();
    if (x.mantissa().bits() - twos > detail::limb_bits) return x.upper_bound();
    const detail::Limb odd = detail::limb_at_bit(x.mantissa().limbs(), twos);
    return detail::Magnitude::above(odd, x.exponent() + twos) + x.radius();
}

Ball value_of(std::string_view text, std::int64_t bits) {
    const detail::Expression expression = detail::parse_expression(text);
    const BallStep step(detail::checked_precision(bits, least_precision_bits), 1);
    return Access::wrap(detail::evaluate_precisely(detail::scoped_context(), expression, {}, bits,
                                                   detail::require_scoped_memory)
                            .ball,
                        bits);
}

/// A ball that lacks so many bits is wider than the last place, in any base.
constexpr std::int64_t hopeless_missing_bits = 16;

std::optional<std::string> digits_of_narrow(const detail::Ball& value, const Format& format) {
    const detail::Context context = arithmetic_at(0).context;
    if (detail::Rounder{context, format}.missing_bits(value) > 0) return std::nullopt;
    // The ball stays as it is, so a higher precision serves only to round it.
    detail::Effort effort{.max_precision_digits = format.digits + value.mantissa().bits() + 1};
    if (detail::scoped_watch != nullptr) effort.require_memory = detail::require_scoped_memory;
    try {
        const detail::Certified result =
            detail::certify(context, format, effort, [&](std::int64_t) { return value; });
        if (result.doubt.empty()) return std::string(result.text.view());
    } catch (const UndecidedError&) {
        return std::nullopt;
    }
    return std::nullopt;
}

}  // namespace

Ball::Ball(std::uint64_t magnitude, bool is_negative)
    : Ball(Access::wrap(
          detail::Ball(detail::Integer::borrowing(detail::trimmed({&magnitude, 1}), is_negative)),
          detail::limb_bits)) {}

Ball Ball::from_double(double value) {
    if (!std::isfinite(value)) throw InputError("a ball cannot be made of an infinity or a NaN");
    return Access::wrap(detail::Ball::from_double(value), detail::limb_bits);
}

Ball::Ball(std::string_view expression, std::int64_t precision_bits)
    : Ball(value_of(expression, precision_bits)) {}

std::int64_t Ball::precision_bits() const {
    return state_->precision_bits;
}

Ball Ball::with_precision(std::int64_t bits) const {
    return Access::wrap(state_->value, detail::checked_precision(bits, least_precision_bits));
}

Ball Ball::midpoint() const {
    return Access::wrap(state_->value.midpoint(), precision_bits());
}
Ball Ball::radius() const {
    return Access::wrap(
        is_bounded() ? detail::exact_above(state_->value.radius()) : detail::Ball::unbounded(),
        precision_bits());
}

Ball Ball::widened(const Ball& error) const {
    return Access::wrap(detail::widened(state_->value, size_of(error.state_->value)),
                        precision_bits());
}

bool Ball::is_exact() const {
    return state_->value.is_exact();
}
bool Ball::is_bounded() const {
    return state_->value.is_finite();
}
int Ball::sign() const {
    return state_->value.sign();
}
double Ball::to_double() const {
    return state_->value.to_double();
}

std::optional<std::string> Ball::digits(const Format& format) const {
    detail::direct_precision_bits(format);  // Checks the format.
    const detail::Ball& value = state_->value;
    if (!value.is_finite()) return std::nullopt;
    if (format.significant && value.contains_zero() && !value.is_zero()) return std::nullopt;
    const std::int64_t missing_bits = detail::Rounder{{}, format}.missing_bits(value);
    if (missing_bits == 0) return digits_of_narrow(value, format);
    if (missing_bits > hopeless_missing_bits) return std::nullopt;
    // Rounding is monotone, so the ends decide.
    const Arithmetic at = arithmetic_at(value.mantissa().bits() + 4 * detail::limb_bits);
    const detail::Ball reach = detail::Ball::from_magnitude(value.radius());
    const auto lower = digits_of_narrow(at.subtract(value.midpoint(), reach), format);
    return lower == digits_of_narrow(at.add(value.midpoint(), reach), format) ? lower
                                                                              : std::nullopt;
}

Ball Ball::apply(Function function) const {
    const std::int64_t bits = precision_bits();
    const BallStep step(bits, function <= Function::sqrt ? BallStep::arithmetic_lengths
                                                         : BallStep::function_lengths);
    return Access::wrap(evaluate(arithmetic_at(bits), function, state_->value), bits);
}

Ball operator-(const Ball& x) {
    return Access::wrap(-Access::value(x), x.precision_bits());
}
Ball operator+(const Ball& a, const Ball& b) {
    return add(a, b, false);
}
Ball operator-(const Ball& a, const Ball& b) {
    return add(a, b, true);
}
Ball operator*(const Ball& a, const Ball& b) {
    return combine(
        a, b, [](auto&&... all) { return detail::aligned::multiply(all...); },
        &Arithmetic::multiply);
}
Ball operator/(const Ball& a, const Ball& b) {
    return combine(
        a, b, [](auto&&... all) { return detail::aligned::divide(all...); }, &Arithmetic::divide);
}

Ball pow(const Ball& base, const Ball& exponent) {
    return operate_on(
        base, exponent, BallStep::function_lengths,
        [](const Arithmetic& at, const detail::Ball& x, const detail::Ball& y) {
            const bool is_whole = y.is_exact() && y.exponent() + y.mantissa().trailing_zeros() >= 0;
            if (!is_whole) return detail::pow(at, x, y);
            if (y.top_bits() >= detail::limb_bits) {
                const bool is_odd = y.exponent() + y.mantissa().trailing_zeros() == 0;
                const detail::Ball size = detail::pow(at, detail::abs(x), y);
                return is_odd && x.sign() < 0 ? -size : size;
            }
            const std::uint64_t count = detail::limb_at_bit(y.mantissa().limbs(), -y.exponent());
            if (y.sign() >= 0) return at.power(x, count);
            const std::uint64_t bits_each = std::abs(x.top_bits()) + 1;
            if (count < detail::max_exponent / bits_each) return at.reciprocal(at.power(x, count));
            // Inverted first, since the result's reciprocal may be out of range.
            return at.power(at.with_guard(detail::limb_bits).reciprocal(x), count);
        });
}

Ball atan2(const Ball& y, const Ball& x) {
    return operate_on(y, x, BallStep::function_lengths,
                      [](const Arithmetic& at, const detail::Ball& a, const detail::Ball& b) {
                          return detail::atan2(at, a, b);
                      });
}

}  // namespace dcompute
