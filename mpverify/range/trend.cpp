#include "mpverify/range/trend.hpp"

namespace dcompute::detail {
namespace {

using Rule = std::optional<Trend>;

Trend with_sign(const Trend& x, int sign) {
    return x.grows ? Trend::to_infinity(sign) : Trend::to_zero(sign);
}

Trend negative(const Trend& x) {
    return {-x.sign, x.grows, -x.range};
}

/// The value is not near zero unless it vanishes.
Rule reciprocal(const Trend& x) {
    if (x.sign != 0) return x.grows ? Trend::to_zero(x.sign) : Trend::to_infinity(x.sign);
    return x.range.sign() == 0 ? Rule() : Trend{0, false, 1 / x.range};
}

// In these two the first operand decides, so both orders are tried.

Rule sum_led_by(const Trend& a, const Trend& b) {
    if (a.grows) return directed::is_finite(a.sign > 0 ? b.range.lo : b.range.hi) ? a : Rule();
    return a.vanishes() && ((b.vanishes() && b.sign == a.sign) || b.range.is_zero()) ? a : Rule();
}

Rule product_led_by(const Trend& a, const Trend& b) {
    const int factor_sign = a.vanishes() && b.vanishes() ? b.sign : b.range.sign();
    if (a.sign == 0 || factor_sign == 0 || !(a.grows || b.range.is_bounded())) return {};
    return with_sign(a, a.sign * factor_sign);
}

Rule either_order(Rule (*rule)(const Trend&, const Trend&), const Trend& a, const Trend& b) {
    const Rule first = rule(a, b);
    return first ? first : rule(b, a);
}

Rule exponential(const Rule& x) {
    if (!x || !x->grows) return {};
    return x->sign > 0 ? *x : Trend::to_zero(1);
}

Rule power_of(const Trend& base, const Trend& exponent) {
    if (base.sign == 0) {
        if (base.range.sign() <= 0) return {};
        return exponential(product_led_by(exponent, {0, false, apply(Operation::log, base.range)}));
    }
    if (exponent.range.sign() == 0 || (base.sign < 0 && !is_whole(exponent.range))) return {};
    const bool is_negative = base.sign < 0 && !is_whole(exponent.range / 2);
    const Trend same = with_sign(base, is_negative ? -1 : 1);
    return exponent.range.sign() > 0 ? same : reciprocal(same);
}

Rule function_of(Operation function, const Trend& x) {
    using enum Operation;
    if (x.sign == 0) return {};
    switch (function) {
        case negate:
            return negative(x);
        case abs:
            return with_sign(x, 1);
        case sqrt:
            return x.sign > 0 ? x : Rule();
        case cbrt:
        case sinh:
        case asinh:
            return x;
        case exp:
            return exponential(x);
        case cosh:
            return x.grows ? with_sign(x, 1) : Rule();
        case log:
        case log2:
        case log10:
            return x.sign > 0 ? Trend::to_infinity(x.grows ? 1 : -1) : Rule();
        default:
            if (x.grows) return x.sign > 0 && (function == expm1 || function == acosh) ? x : Rule();
            return keeps_zero(function) ? x : Rule();
    }
}

Rule by_rule(Operation operation, const Trend& a, const Trend& b) {
    switch (operation) {
        case Operation::add:
            return either_order(sum_led_by, a, b);
        case Operation::subtract:
            return either_order(sum_led_by, a, negative(b));
        case Operation::multiply:
            return either_order(product_led_by, a, b);
        case Operation::divide: {
            const Rule inverse = reciprocal(b);
            if (!inverse) return {};
            const Rule quotient = either_order(product_led_by, a, *inverse);
            return quotient ? quotient : Trend{0, false, a.range * inverse->range};
        }
        case Operation::power:
            return power_of(a, b);
        default:
            return operand_count(operation) == 1 ? function_of(operation, a) : Rule();
    }
}

}  // namespace

Trend Trend::to_zero(int sign) {
    return {sign, false, Interval<Real>::between(Real(), 0, 0x1p-200) * sign};
}

Trend Trend::to_infinity(int sign) {
    return {sign, true, Interval<Real>::between(Real(), 0x1p200, directed::infinity) * sign};
}

bool keeps_zero(Operation function) {
    using enum Operation;
    constexpr std::array all{cbrt, sin, tan, asin, atan, sinh, tanh, asinh, erf, si, expm1};
    return std::ranges::count(all, function) != 0;
}

int divergence(const Formula<Real>& formula, const Box<Real>& box, std::size_t source,
               const Trend& trend) {
    std::vector<Trend> trends(formula.nodes.size());
    for (std::size_t i = 0; i < trends.size(); ++i) {
        const Node& node = formula.nodes[i];
        const Trend& a = trends[node.left];
        const Trend& b = trends[node.right];
        if (i == source) {
            trends[i] = trend;
        } else if (const auto& leaf = formula.steps[i].leaf) {
            trends[i].range = *leaf;
        } else if (node.operation == Operation::variable) {
            trends[i].range = box[formula.steps[i].variable];
        } else if (const Rule known = by_rule(node.operation, a, b)) {
            trends[i] = *known;
        } else {
            const auto [range, doubt] = Forms<Real>{formula}.at_node(i, a.range, b.range);
            if (doubt != nullptr || range.is_empty()) return 0;
            trends[i].range = range;
        }
        trends[i].range = Interval<Real>::around(formula.model, trends[i].range);
    }
    return trends.back().grows ? trends.back().sign : 0;
}

}  // namespace dcompute::detail
