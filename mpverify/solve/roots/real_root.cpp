// Abbott's quadratic interval refinement. The secant picks one of 2^n parts of the interval, and
// two signs confirm it. A success doubles n and a failure halves it, so the convergence is
// quadratic in the end and never worse than bisection. Only proved signs move an end.
#include "mpverify/solve/roots/real_root.hpp"

namespace dcompute::detail {
namespace {

constexpr std::int64_t secant_guard_bits = 4;

}  // namespace

const Arithmetic& exact_arithmetic() {
    static const Arithmetic arithmetic{{}, exact_precision};
    return arithmetic;
}

bool is_below(const Ball& a, const Ball& b) {
    return exact_arithmetic().subtract(a, b).sign() < 0;
}

Ball halfway(const Ball& a, const Ball& b) {
    return scaled(exact_arithmetic().add(a, b), -1);
}

Sample sample_at(const Context& context, const BallPolynomial& f, Ball x,
                 std::int64_t accuracy_bits, std::int64_t lost_bits) {
    constexpr std::int64_t spare_bits = 32;
    const std::int64_t length_bits = x.mantissa().bits() - x.mantissa().trailing_zeros();
    for (;; lost_bits = 2 * lost_bits + spare_bits) {
        context.check_stop();
        Ball value = f({context, length_bits + accuracy_bits + lost_bits}, x);
        if (!value.is_exact()) {
            if (value.sign() == 0 || value.accuracy_bits() < accuracy_bits) continue;
            const std::int64_t surplus_bits = value.accuracy_bits() - accuracy_bits - spare_bits;
            lost_bits = std::max(lost_bits - std::min(surplus_bits, lost_bits / 8), spare_bits);
        }
        return {std::move(x), std::move(value), lost_bits};
    }
}

mpq_class to_mpq(const Ball& x) {
    const mpq_class mantissa{mpz_class(x.mantissa().mpz().get())};
    return x.exponent() >= 0 ? mpq_class(mantissa << x.exponent())
                             : mpq_class(mantissa >> -x.exponent());
}

Ball nearest_whole(const Ball& x) {
    const Ball half_more = exact_arithmetic().add(abs(x.midpoint()), scaled(1, -1));
    const Ball whole(shifted(half_more.mantissa(), half_more.exponent()));
    return x.mantissa().is_negative() ? -whole : whole;
}

RealRoot::RealRoot(const Context& context, std::shared_ptr<const RootPolynomial> f, Sample low,
                   Sample high)
    : f_(std::move(f)), low_(std::move(low)), high_(std::move(high)), low_sign_(low_.value.sign()) {
    // An end may be a neighbouring root, where the polynomial leaves zero along its derivative.
    if (low_sign_ == 0 && is_below(low_.x, high_.x)) {
        low_sign_ = sample_at(context, f_->slope, low_.x, 1).value.sign();
    }
}

Ball RealRoot::ball() const {
    return widened(halfway(low_.x, high_.x),
                   exact_arithmetic().subtract(high_.x, low_.x).upper_bound().scaled(-1));
}

bool RealRoot::cut_at(const Context& context, Ball x, std::int64_t accuracy_bits) {
    Sample end = sample_at(context, f_->value, std::move(x), accuracy_bits,
                           std::max(low_.lost_bits, high_.lost_bits));
    const bool is_low = end.value.sign() == low_sign_;
    if (end.value.is_zero()) low_ = end;
    (is_low ? low_ : high_) = std::move(end);
    return is_low;
}

void RealRoot::step(const Context& context, std::int64_t missing_bits) {
    const std::int64_t gain = std::min(gain_bits_, missing_bits);
    const std::int64_t next_accuracy =
        std::min(2 * gain, missing_bits - gain) + 2 * secant_guard_bits;
    const Ball width = exact_arithmetic().subtract(high_.x, low_.x);
    Ball share = scaled(1, -1);
    if (gain > 1) {
        for (Sample* end : {&low_, &high_}) {
            if (end->value.accuracy_bits() < gain + secant_guard_bits)
                *end =
                    sample_at(context, f_->value, end->x, gain + secant_guard_bits, end->lost_bits);
        }
        const Arithmetic at{context, gain + secant_guard_bits};
        const Ball secant = at.divide(low_.value, at.subtract(low_.value, high_.value));
        if (secant.is_finite())
            share = exact_arithmetic().add(secant.midpoint(), scaled(1, -gain - 1));
    }
    // The grid is a power of two, so that the ends stay as short as they can be.
    const std::int64_t unit = width.top_bits() - 1 - gain;
    const Ball part = scaled(1, unit);
    const Ball guess =
        exact_arithmetic().add(low_.x, Arithmetic{context, exact_precision}.multiply(share, width));
    Ball x(shifted(guess.mantissa(), guess.exponent() - unit), unit);
    while (!is_below(low_.x, x)) x = exact_arithmetic().add(x, part);
    while (!is_below(x, high_.x)) x = exact_arithmetic().subtract(x, part);
    Ball next = exact_arithmetic().add(x, cut_at(context, x, next_accuracy) ? part : -part);
    if (is_below(low_.x, next) && is_below(next, high_.x))
        cut_at(context, std::move(next), next_accuracy);
    const bool has_hit = !is_below(part, exact_arithmetic().subtract(high_.x, low_.x));
    gain_bits_ = has_hit ? std::max(gain_bits_, 2 * gain) : std::max<std::int64_t>(gain / 2, 1);
}

Ball RealRoot::enclose(const Context& context, std::int64_t bits) {
    for (;;) {
        const Ball width = exact_arithmetic().subtract(high_.x, low_.x);
        if (width.is_zero() || width.top_bits() <= -bits) return ball();
        step(context, width.top_bits() + bits);
    }
}

Ball RealRoot::enclose_relative(const Context& context, std::int64_t bits) {
    Ball root = ball();
    for (std::int64_t more_bits = 2; !root.is_exact() && root.accuracy_bits() < 2; more_bits *= 2) {
        root = enclose(context, more_bits - root.radius().top_bits());
    }
    return root.is_exact() ? root : enclose(context, bits + 1 - root.top_bits());
}

std::optional<mpq_class> RealRoot::rational(const Context& context) {
    if (!is_below(low_.x, high_.x)) return to_mpq(low_.x);
    // The leading coefficient times a rational root is whole.
    const Ball lead(to_integer(fmpz_poly_lead(f_->exact)));
    const Arithmetic at{context, exact_precision};
    const Ball multiple = at.multiply(enclose(context, lead.top_bits() + 2 * limb_bits), lead);
    const Ball whole = nearest_whole(multiple);
    if (!at.subtract(multiple, whole).contains_zero()) return std::nullopt;
    const mpq_class candidate = to_mpq(whole) / to_mpq(lead);
    const mpq_class low = to_mpq(low_.x);
    const mpq_class high = to_mpq(high_.x);
    if (low == high) return low;
    if (low < candidate && candidate < high && sign_at(f_->exact, candidate) == 0) return candidate;
    return std::nullopt;
}

}  // namespace dcompute::detail
