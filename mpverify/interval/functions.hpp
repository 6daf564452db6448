// Functions of `eval` on intervals (docs/bounds/intervals.md, "Functions"). All but si and j0
// give the tightest interval.
#pragma once

#include "mpverify/expression/expression.hpp"
#include "mpverify/interval/interval.hpp"

namespace dcompute::detail {

/// The operations from `negate` to `log1p`.
template <class T>
Interval<T> apply(Operation function, const Interval<T>& x);

/// Whether the function is defined, and continuous, on all of x.
template <class T>
bool is_defined_on(Operation function, const Interval<T>& x);

/// The closure of the part of x that is in the function's domain, poles aside.
template <class T>
Interval<T> in_domain(Operation function, const Interval<T>& x);

/// x^n for a whole number n; 0^0 is 1.
template <class T>
Interval<T> whole_power(const Interval<T>& x, const T& n);

/// IEEE 1788's pow, which is defined for x > 0, and for x = 0 with y > 0.
template <class T>
Interval<T> pow(const Interval<T>& x, const Interval<T>& y);

/// x^y as in `eval`, where also 0^0 and the whole powers of a negative x are defined.
template <class T>
Interval<T> general_power(const Interval<T>& x, const Interval<T>& y);

template <class T>
bool is_whole(const Interval<T>& x) {
    if constexpr (std::same_as<T, double>) {
        return x.is_point() && x.is_bounded() && x.lo == std::trunc(x.lo);
    } else {
        return x.is_point() && mpfr_integer_p(x.lo.get()) != 0;
    }
}

template <class T>
Interval<T> atan2(const Interval<T>& y, const Interval<T>& x);

}  // namespace dcompute::detail
