#include "mpverify/interval/functions.hpp"

#include <array>

#include "mpverify/expression/functions.hpp"
#include "mpverify/interval/point_values.hpp"
#include "mpverify/interval/waves.hpp"

namespace dcompute::detail {
namespace {

using directed::infinity;

/// Past this many bits before the point, an angle is not reduced.
constexpr std::int64_t max_reduced_bits = 1 << 16;

struct Monotone {
    Operation operation;
    MpfrUnary function;
};

constexpr auto monotone_functions = [] {
    using enum Operation;
    return std::to_array<Monotone>({{cbrt, mpfr_cbrt},
                                    {exp, mpfr_exp},
                                    {expm1, mpfr_expm1},
                                    {log1p, mpfr_log1p},
                                    {log, mpfr_log},
                                    {log2, mpfr_log2},
                                    {log10, mpfr_log10},
                                    {asin, mpfr_asin},
                                    {acos, mpfr_acos},
                                    {atan, mpfr_atan},
                                    {sinh, mpfr_sinh},
                                    {tanh, mpfr_tanh},
                                    {asinh, mpfr_asinh},
                                    {acosh, mpfr_acosh},
                                    {atanh, mpfr_atanh},
                                    {erf, mpfr_erf},
                                    {erfc, mpfr_erfc}});
}();

template <class T>
Interval<T> from_ends(MpfrUnary f, const T& lowest_at, const T& highest_at) {
    if (lowest_at == highest_at) return value_at(f, lowest_at);
    return {value_at(f, lowest_at).lo, value_at(f, highest_at).hi};
}

/// floor(x / (pi/2)) modulo 4, from the signs of sine and cosine, which MPFR has exactly.
int quadrant(const Real& x) {
    Real sine = Real::with_precision(2);
    Real cosine = Real::with_precision(2);
    mpfr_sin_cos(sine.get(), cosine.get(), x.get(), MPFR_RNDA);
    return sine >= 0 ? (cosine > 0 ? 0 : 1) : (cosine > 0 ? 3 : 2);
}

int quadrant(double x) {
    const bool is_right = value_at(mpfr_cos, x).hi > 0;
    return value_at(mpfr_sin, x).lo >= 0 ? (is_right ? 0 : 1) : (is_right ? 3 : 2);
}

/// Bit j is set if a multiple k pi/2 with k = j modulo 4 lies in (lo, hi].
template <class T>
unsigned crossings(const Interval<T>& x) {
    constexpr unsigned all = 0b1111;
    if (x.width() > 7) return all;
    if constexpr (std::same_as<T, Real>) {
        if (x.magnitude().top_bits() > max_reduced_bits) return all;
    }
    if (x.is_point()) return 0;
    const int first = quadrant(x.lo);
    const int count = (quadrant(x.hi) - first) & 3;
    // With `count` crossings the width is below (count + 1) pi/2; with four more, above (count + 3)
    // pi/2.
    if (x.width() > 1.57 * (count + 2)) return all;
    unsigned set = 0;
    for (int i = 1; i <= count; ++i) set |= 1U << ((first + i) & 3);
    return set;
}

/// A wave whose peaks are at the multiples k pi/2 with k = `peak` modulo 4.
template <class T>
Interval<T> wave(MpfrUnary f, int peak, const Interval<T>& x) {
    const unsigned crossed = crossings(x);
    const bool has_top = (crossed >> peak & 1) != 0;
    const bool has_bottom = (crossed >> (peak + 2) & 1) != 0;
    if (has_top && has_bottom) return Interval<T>::between(x.lo, -1, 1);
    Interval<T> result = value_at(f, x.lo);
    if (!x.is_point()) result = hull(result, value_at(f, x.hi));
    if (has_bottom) result.lo = directed::like(x.lo, -1);
    if (has_top) result.hi = directed::like(x.lo, 1);
    return result;
}

template <class T>
bool holds_pole_of_tan(const Interval<T>& x) {
    return (crossings(x) & 0b1010) != 0;
}

/// The hull of f's values at the corners, for an f that is monotone in each argument.
template <class T>
Interval<T> over_corners(MpfrBinary f, const Interval<T>& a, const Interval<T>& b) {
    Interval<T> result = Interval<T>::empty();
    for (const T* left : {&a.lo, &a.hi}) {
        for (const T* right : {&b.lo, &b.hi}) {
            result = hull(result, {directed::call(f, *left, *right, Toward::down),
                                   directed::call(f, *left, *right, Toward::up)});
            if (b.is_point()) break;
        }
        if (a.is_point()) break;
    }
    return result;
}

/// The part from +0 on. MPFR tells -0 apart.
template <class T>
Interval<T> non_negative_part(const Interval<T>& x) {
    if (x.hi < 0) return Interval<T>::empty();
    const T zero = directed::like(x.lo, 0);
    return {x.lo > 0 ? x.lo : zero, x.hi > 0 ? x.hi : zero};
}

/// The angles of the points with y >= 0.
template <class T>
Interval<T> upper_angles(const Interval<T>& y, const Interval<T>& x) {
    const auto angle = [](const T& height, const T& across, Toward way) {
        if (across != 0) return directed::call(mpfr_atan2, height, across, way);
        return directed::call(mpfr_atan2, directed::like(across, 1), across, way);
    };
    if (y.hi == 0) {
        return hull(x.hi > 0 ? y : Interval<T>::empty(),
                    x.lo < 0 ? Interval<T>::pi(x.lo) : Interval<T>::empty());
    }
    return {angle(x.hi > 0 ? y.lo : y.hi, x.hi, Toward::down),
            angle(x.lo < 0 ? y.lo : y.hi, x.lo, Toward::up)};
}

}  // namespace

template <class T>
Interval<T> in_domain(Operation function, const Interval<T>& x) {
    if (function == Operation::negate || function == Operation::abs) return x;
    const Domain& domain = facts_of(function).domain;
    const double low = domain.low ? *domain.low : -infinity;
    const double high = domain.high ? *domain.high : infinity;
    if (!domain.has_ends && (x.hi <= low || x.lo >= high)) return Interval<T>::empty();
    return intersection(x, Interval<T>::between(x.lo, low, high));
}

template <class T>
bool is_defined_on(Operation function, const Interval<T>& x) {
    if (function == Operation::negate || function == Operation::abs) return true;
    if (function == Operation::tan) return !holds_pole_of_tan(x);
    const auto& [low, high, has_ends, words] = facts_of(function).domain;
    return (!low || x.lo > *low || (has_ends && x.lo == *low)) &&
           (!high || x.hi < *high || (has_ends && x.hi == *high));
}

template <class T>
Interval<T> apply(Operation function, const Interval<T>& argument) {
    Interval<T> x = in_domain(function, argument);
    if (x.is_empty()) return x;
    switch (function) {
        case Operation::negate:
            return -x;
        case Operation::abs:
            return abs(x);
        case Operation::sqrt:
            return {directed::square_root(x.lo, Toward::down),
                    directed::square_root(x.hi, Toward::up)};
        case Operation::cosh:
            return from_ends(mpfr_cosh, x.mignitude(), x.magnitude());
        case Operation::sin:
            return wave(mpfr_sin, 1, x);
        case Operation::cos:
            return wave(mpfr_cos, 0, x);
        case Operation::tan:
            return holds_pole_of_tan(x) ? Interval<T>::between(x.lo, -infinity, infinity)
                                        : from_ends(mpfr_tan, x.lo, x.hi);
        case Operation::si:
        case Operation::j0:
            return Interval<T>::around(
                x.lo, damped_wave(function, {directed::to_real(x.lo), directed::to_real(x.hi)}));
        default:
            break;
    }
    const MpfrUnary f =
        std::ranges::find(monotone_functions, function, &Monotone::operation)->function;
    return facts_of(function).shape == Shape::falls ? from_ends(f, x.hi, x.lo)
                                                    : from_ends(f, x.lo, x.hi);
}

template <class T>
Interval<T> pow(const Interval<T>& x, const Interval<T>& y) {
    if (x.is_empty() || y.is_empty() || x.hi < 0) return Interval<T>::empty();
    if (x.hi == 0) return y.hi > 0 ? Interval<T>::between(x.lo, 0, 0) : Interval<T>::empty();
    return over_corners(mpfr_pow, non_negative_part(x), y);
}

template <class T>
Interval<T> whole_power(const Interval<T>& x, const T& n) {
    if (x.is_empty() || n == 1) return x;
    if (n == 0) return Interval<T>::between(x.lo, 1, 1);
    if (n == 2) return x.squared();
    if (n == -1) return 1 / x;
    const Interval<T> of_negative = pow(-x, Interval<T>(n));
    return hull(pow(x, Interval<T>(n)), is_whole(Interval<T>(n / 2)) ? of_negative : -of_negative);
}

template <class T>
Interval<T> general_power(const Interval<T>& x, const Interval<T>& y) {
    if (x.is_empty() || y.is_empty()) return Interval<T>::empty();
    if (is_whole(y)) return whole_power(x, y.lo);
    Interval<T> result = pow(x, y);
    if (x.contains_zero() && y.contains_zero())
        result = hull(result, Interval<T>::between(x.lo, 1, 1));
    const Interval<T> whole(directed::call(mpfr_rint_ceil, y.lo, Toward::down),
                            directed::call(mpfr_rint_floor, y.hi, Toward::up));
    if (x.lo >= 0 || whole.is_empty()) return result;
    if (whole.is_point()) return hull(result, whole_power(x, whole.lo));
    const Interval<T> size = pow(-x, whole);
    return hull(result, hull(size, -size));
}

template <class T>
Interval<T> atan2(const Interval<T>& y, const Interval<T>& x) {
    if (x.is_empty() || y.is_empty()) return Interval<T>::empty();
    return hull(y.hi >= 0 ? upper_angles(non_negative_part(y), x) : Interval<T>::empty(),
                y.lo < 0 ? -upper_angles(non_negative_part(-y), x) : Interval<T>::empty());
}

template Interval<double> apply(Operation, const Interval<double>&);
template Interval<Real> apply(Operation, const Interval<Real>&);
template bool is_defined_on(Operation, const Interval<double>&);
template bool is_defined_on(Operation, const Interval<Real>&);
template Interval<double> in_domain(Operation, const Interval<double>&);
template Interval<Real> in_domain(Operation, const Interval<Real>&);
template Interval<double> whole_power(const Interval<double>&, const double&);
template Interval<Real> whole_power(const Interval<Real>&, const Real&);
template Interval<double> pow(const Interval<double>&, const Interval<double>&);
template Interval<Real> pow(const Interval<Real>&, const Interval<Real>&);
template Interval<double> general_power(const Interval<double>&, const Interval<double>&);
template Interval<Real> general_power(const Interval<Real>&, const Interval<Real>&);
template Interval<double> atan2(const Interval<double>&, const Interval<double>&);
template Interval<Real> atan2(const Interval<Real>&, const Interval<Real>&);

}  // namespace dcompute::detail
