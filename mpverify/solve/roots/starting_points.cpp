#include "mpverify/solve/roots/starting_points.hpp"

#include <cmath>
#include <numbers>
#include <set>

#include "mpverify/solve/roots/root_isolation.hpp"
#include "series/constants/constants.hpp"
#include "series/elementary/elementary.hpp"

namespace dcompute::detail {
namespace {

/// The roots' sizes, as logarithms, from the upper hull of the coefficients' logarithms.
std::multiset<double> likely_sizes(const ZPoly& f) {
    const auto height = [&](std::int64_t i) {
        return Magnitude::above(to_integer(f->coeffs + i).limbs()).log2();
    };
    std::vector<std::int64_t> hull;
    const auto slope = [&](std::int64_t a, std::int64_t b) {
        return (height(b) - height(a)) / static_cast<double>(b - a);
    };
    for (std::int64_t i = 0; i < f->length; ++i) {
        if (fmpz_is_zero(f->coeffs + i) != 0) continue;
        while (hull.size() >= 2 &&
               slope(hull[hull.size() - 2], hull.back()) <= slope(hull.back(), i) + 0.01)
            hull.pop_back();
        hull.push_back(i);
    }
    std::multiset<double> sizes;
    for (std::size_t edge = 1; edge < hull.size(); ++edge) {
        for (std::int64_t k = hull[edge - 1]; k < hull[edge]; ++k)
            sizes.insert(-slope(hull[edge - 1], hull[edge]));
    }
    return sizes;
}

std::vector<ComplexBall> on_circles(const ZPoly& f, std::span<const Ball> real) {
    std::multiset<double> sizes = likely_sizes(f);
    for (const Ball& root : real) {
        const double size = root.midpoint_bound().log2();
        auto nearest = sizes.lower_bound(size);
        if (nearest == sizes.end() ||
            (nearest != sizes.begin() && size - *std::prev(nearest) < *nearest - size)) {
            --nearest;
        }
        sizes.erase(nearest);
    }
    std::vector<double> circles;
    for (auto size = sizes.begin(); size != sizes.end(); std::advance(size, 2)) {
        circles.push_back((*size + *std::next(size)) / 2);
    }
    std::vector<ComplexBall> points;
    for (auto first = circles.begin(); first != circles.end();) {
        const auto end = std::upper_bound(first, circles.end(), *first);
        // No two circles have the same angles, and no symmetry traps the points.
        const double offset =
            0.1 + 0.8 * std::fmod(std::numbers::phi * static_cast<double>(points.size() + 1), 1);
        const std::int64_t twos = std::llround(*first);
        const double radius = std::exp2(*first - static_cast<double>(twos));
        for (std::ptrdiff_t k = 0; k < end - first; ++k) {
            const double angle = std::numbers::pi * (static_cast<double>(k) + offset) /
                                 static_cast<double>(end - first);
            points.push_back({scaled(Ball::from_double(radius * std::cos(angle)), twos),
                              scaled(Ball::from_double(radius * std::sin(angle)), twos)});
        }
        first = end;
    }
    return points;
}

/// Adds `count` of the k-th roots of y, from that with the least angle above 0 on,
/// counterclockwise. One below the axis goes in as its conjugate.
void add_roots_of(const Arithmetic& at, const ComplexBall& y, std::int64_t k, std::int64_t count,
                  std::vector<ComplexBall>& points) {
    const auto on_circle = [&](const Ball& angle) {
        auto [sine, cosine] = sin_cos(at, at.divide(angle, k));
        return ComplexBall{std::move(cosine), std::move(sine)};
    };
    const Ball full_turn = scaled(constant(at, Constant::pi), 1);
    const ComplexBall step = on_circle(full_turn);
    const bool is_positive = y.im.is_zero() && y.re.sign() > 0;
    const Ball size = at.root(at.add(at.square(y.re), at.square(y.im)), 2 * k);
    ComplexBall z = multiply(at, is_positive ? step : on_circle(atan2(at, y.im, y.re)), {size, 0});
    for (; count > 0; --count, z = multiply(at, z.midpoint(), step.midpoint())) {
        points.push_back(cut_to_unit({z.re, abs(z.im)}, size.top_bits() - at.precision_bits));
    }
}

/// For f(x) = g(x^k).
std::vector<ComplexBall> from_deflated(const Context& context, const ZPoly& g, std::int64_t k) {
    constexpr std::int64_t guard_bits = 96;
    std::vector<ComplexBall> points;
    std::vector<RealRoot> real = isolate_by_descartes(context, g);
    for (ComplexRoot& root : isolate_upper_roots(context, g, real)) {
        const Arithmetic at{context, root.telling_bits() + guard_bits};
        add_roots_of(at, root.enclose(context, at.precision_bits).midpoint(), k, k, points);
    }
    for (RealRoot& root : real) {
        // Its interval tells it from the other real roots.
        const Ball rough = root.enclose_relative(context, 2);
        const std::int64_t bits =
            rough.is_exact() ? rough.mantissa().bits() : rough.accuracy_bits();
        const std::int64_t count = rough.sign() > 0 ? (k - 1) / 2 : k / 2;
        if (count == 0) continue;
        const Arithmetic at{context, bits + guard_bits};
        add_roots_of(at, {root.enclose_relative(context, at.precision_bits).midpoint(), 0}, k,
                     count, points);
    }
    return points;
}

}  // namespace

std::vector<ComplexBall> starting_points(const Context& context, const ZPoly& f,
                                         std::span<const Ball> real) {
    const std::int64_t k = common_exponent(f);
    return k > 1 ? from_deflated(context, deflated(f, k), k) : on_circles(f, real);
}

}  // namespace dcompute::detail
