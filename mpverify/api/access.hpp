// What the public types hold, and how the library's own types get in and out of them.
#pragma once

#include <atomic>

#include "dcompute/affine.hpp"
#include "mpverify/expression/expression.hpp"
#include "mpverify/interval/interval.hpp"

namespace dcompute {

/// A short midpoint is aligned (engine/number/aligned.hpp), and its limbs follow the state in one
/// block.
struct Ball::State {
    /// The value is made in place from its parts.
    template <class... Parts>
    State(std::size_t size, std::int64_t bits, Parts&&... parts)
        : size_class(size), value(std::forward<Parts>(parts)...), precision_bits(bits) {}

    mutable std::atomic<std::size_t> owners = 1;
    std::size_t size_class;
    detail::Ball value;
    std::int64_t precision_bits;
};

struct Interval::Wide {
    detail::Interval<detail::Real> value;
    std::int64_t precision_bits;
};

namespace detail {

struct Access {
    using AffineState = dcompute::Affine::State;

    static const Ball& value(const dcompute::Ball& x) { return x.state_->value; }
    static dcompute::Ball wrap(Ball x, std::int64_t precision_bits);
    class BallBlock;

    static bool is_wide(const dcompute::Interval& x) { return x.wide_ != nullptr; }
    /// In the type and precision of `model`.
    template <class T>
    static Interval<T> value(const dcompute::Interval& x, const T& model) {
        return x.wide_ ? Interval<T>::around(model, x.wide_->value)
                       : Interval<T>::around(model, Interval<double>(x.lower_, x.upper_));
    }
    static dcompute::Interval wrap(const Interval<double>& x) {
        dcompute::Interval result;
        result.lower_ = x.lo;
        result.upper_ = x.hi;
        return result;
    }
    static dcompute::Interval wrap(const Interval<double>& x, std::int64_t /*precision_bits*/) {
        return wrap(x);
    }
    static dcompute::Interval wrap(Interval<Real> x, std::int64_t precision_bits) {
        dcompute::Interval result = wrap(Interval<double>::around(0, x));
        if (precision_bits == directed::double_bits) return result;
        result.wide_ = std::make_shared<const dcompute::Interval::Wide>(
            dcompute::Interval::Wide{std::move(x), precision_bits});
        return result;
    }

    static const AffineState& state(const dcompute::Affine& x) { return *x.state_; }
    static dcompute::Affine wrap(std::shared_ptr<const AffineState> state) {
        return dcompute::Affine(std::move(state));
    }
};

inline Interval<Real> ends_of(const dcompute::Interval& x) {
    return Access::value(x, Real::with_precision(x.precision_bits()));
}

inline Operation operation_of(Function function) {
    static_assert(static_cast<int>(Operation::log1p) - static_cast<int>(Operation::abs) ==
                  static_cast<int>(Function::log1p));
    if (function < Function::abs || function > Function::log1p)
        throw InputError("unknown function");
    return static_cast<Operation>(static_cast<int>(Operation::abs) + static_cast<int>(function));
}

/// Throws InputError below `least`, and LimitError past the limit of a result.
inline std::int64_t checked_precision(std::int64_t bits, std::int64_t least) {
    if (bits < least)
        throw InputError("the precision must be at least " + std::to_string(least) + " bits");
    if (bits > bits_in_limbs(max_gmp_limbs) / 2)
        throw LimitError("the precision is limited to 2^36 bits");
    return bits;
}

}  // namespace detail
}  // namespace dcompute
