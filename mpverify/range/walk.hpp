// One pass over a formula. It finds each node's natural interval, and beside that its value in an
// algebra: a gradient, a Taylor series or an affine form. The intervals decide the domains, and
// turn the general power, atan2 and the like into the few operations that an algebra has:
//
//     variable(index, range)   constant(range)   opaque(range): any function with those values
//     add, subtract, multiply, divide, negate, apply(curve, x)   and   narrow(cell).
#pragma once

#include "mpverify/interval/curve.hpp"
#include "mpverify/range/formula.hpp"

namespace dcompute::detail {

template <class T, class Value>
struct Cell {
    Interval<T> range;
    Value value{};
};

/// For each abs in turn, 1 or -1 if it is that multiple of its operand on a whole box, else 0. A
/// min or max counts as the abs of a difference.
using Branches = std::vector<int>;

template <class T, class Value>
struct Walked {
    /// Holds the formula's value wherever on the box it is defined.
    Cell<T, Value> cell;
    /// The first node that is nowhere defined, or else the first that may be undefined somewhere.
    const Node* doubt = nullptr;
    /// Whether the formula is defined and continuous on the whole box.
    bool is_continuous = true;
    Branches branches{};
};

template <class T, class Algebra>
class Walk {
public:
    using Value = typename Algebra::Value;
    using Part = Cell<T, Value>;

    Walk(const Formula<T>& formula, Algebra& algebra, const Branches& given)
        : formula_(formula), algebra_(algebra), given_(given) {}

    Walked<T, Value> over(const Box<T>& box) && {
        if (formula_.monitor != nullptr) formula_.monitor->advance(0);
        std::vector<Part> parts(formula_.nodes.size());
        for (std::size_t i = 0; i < parts.size(); ++i) {
            const auto& step = formula_.steps[i];
            node_ = &formula_.nodes[i];
            if (step.leaf) {
                parts[i] = constant(*step.leaf);
            } else if (node_->operation == Operation::variable) {
                parts[i] = {box[step.variable],
                            algebra_.variable(step.variable, box[step.variable])};
            } else {
                parts[i] = operate(parts[node_->left], parts[node_->right]);
                algebra_.narrow(parts[i]);
                for (const std::size_t operand : {node_->left, node_->right}) {
                    if (formula_.steps[operand].last_use == i) parts[operand].value = Value{};
                }
            }
            if (step.sign != 0) keep_sign(parts[i].range, step.sign);
            if (parts[i].range.is_empty()) return {opaque(parts[i].range), node_, false};
        }
        result_.cell = std::move(parts.back());
        return std::move(result_);
    }

    /// One node alone, given its operands.
    Walked<T, Value> at(std::size_t index, const Part& a, const Part& b) && {
        node_ = &formula_.nodes[index];
        result_.cell = operate(a, b);
        return std::move(result_);
    }

private:
    /// The values then no longer belong to all of the box, so no derivative may be used.
    void keep_sign(Interval<T>& range, int sign) {
        if (sign > 0 ? range.lo >= 0 : range.hi <= 0) return;
        const Interval<T> half = Interval<T>::between(formula_.model, 0, directed::infinity);
        range = intersection(range, sign > 0 ? half : -half);
        result_.is_continuous = false;
    }

    Part constant(const Interval<T>& x) { return {x, algebra_.constant(x)}; }
    Part opaque(const Interval<T>& x) { return {x, algebra_.opaque(x)}; }

    void require(bool is_defined) {
        if (is_defined) return;
        if (result_.doubt == nullptr) result_.doubt = node_;
        result_.is_continuous = false;
    }

    Part add(const Part& a, const Part& b) { return {a.range + b.range, algebra_.add(a, b)}; }
    Part negate(const Part& x) { return {-x.range, algebra_.negate(x)}; }

    Part multiply(const Part& a, const Part& b) {
        return {&a == &b ? a.range.squared() : a.range * b.range, algebra_.multiply(a, b)};
    }

    Part divide(const Part& a, const Part& b) {
        if (a.range.is_empty() || b.range.is_empty()) return opaque(Interval<T>::empty());
        require(!b.range.contains_zero());
        if (&a == &b && b.range.contains_zero() && !b.range.is_zero()) return whole(1);
        const Interval<T> range = a.range / b.range;
        return b.range.contains_zero() ? opaque(range) : Part{range, algebra_.divide(a, b)};
    }

    Part apply(const Curve<T>& f, const Part& x) {
        require(f.is_defined_on(x.range));
        const Interval<T> range = f(x.range);
        return range.is_empty() ? opaque(range) : Part{range, algebra_.apply(f, x)};
    }

    /// An operand that only touches zero has no side there. It takes that of the box around it.
    Part absolute(const Part& x) {
        const std::size_t index = result_.branches.size();
        const int own = x.range.lo >= 0 ? 1 : x.range.hi <= 0 ? -1 : 0;
        const int branch = index < given_.size() ? given_[index] : own;
        result_.branches.push_back(branch);
        if (branch == 0) return apply({Operation::abs}, x);
        return {abs(x.range), branch > 0 ? x.value : algebra_.negate(x)};
    }

    Part power(const Part& x, const Part& y) {
        if (!formula_.steps[node_->right].varies && (y.range.is_point() || x.range.lo <= 0)) {
            return apply({Operation::power, y.range}, x);
        }
        require(x.range.lo > 0 || (x.range.lo == 0 && y.range.lo >= 0));
        const Interval<T> range = general_power(x.range, y.range);
        if (x.range.lo <= 0) {
            // 0^y jumps at y = 0.
            result_.is_continuous = result_.is_continuous && y.range.lo > 0;
            return opaque(range);
        }
        return {range, apply({Operation::exp}, multiply(y, apply({Operation::log}, x))).value};
    }

    /// An arctangent, plus or minus a multiple of pi/2, on each half-plane that avoids the cut.
    Part angle(const Part& y, const Part& x) {
        require(!x.range.contains_zero() || !y.range.contains_zero());
        const Interval<T> range = atan2(y.range, x.range);
        const Interval<T> pi = Interval<T>::pi(formula_.model);
        if (y.range.sign() != 0 && x.range.sign() <= 0) {
            const Part from_axis = negate(apply({Operation::atan}, divide(x, y)));
            return {range, add(constant(pi * y.range.sign() / 2), from_axis).value};
        }
        if (x.range.sign() > 0 || (x.range.sign() < 0 && y.range.lo >= 0)) {
            const Part from_axis = apply({Operation::atan}, divide(y, x));
            return {range, add(constant(x.range.sign() > 0 ? 0 : pi), from_axis).value};
        }
        result_.is_continuous = false;
        return opaque(range);
    }

    /// (a + b +- |a - b|) / 2.
    Part extreme(const Part& a, const Part& b, bool is_max) {
        const Part gap = absolute({a.range - b.range, algebra_.subtract(a, b)});
        const Interval<T> range =
            is_max
                ? Interval<T>(std::max(a.range.lo, b.range.lo), std::max(a.range.hi, b.range.hi))
                : Interval<T>(std::min(a.range.lo, b.range.lo), std::min(a.range.hi, b.range.hi));
        if (const int branch = result_.branches.back(); branch != 0) {
            return {range, (branch > 0) == is_max ? a.value : b.value};
        }
        return {range, divide(add(add(a, b), is_max ? gap : negate(gap)), whole(2)).value};
    }

    Part whole(double value) {
        return constant(Interval<T>::between(formula_.model, value, value));
    }

    Part operate(const Part& a, const Part& b) {
        switch (node_->operation) {
            case Operation::add:
                return add(a, b);
            case Operation::subtract:
                return {a.range - b.range, algebra_.subtract(a, b)};
            case Operation::multiply:
                return multiply(a, b);
            case Operation::divide:
                return divide(a, b);
            case Operation::power:
                return power(a, b);
            case Operation::atan2:
                return angle(a, b);
            case Operation::min:
            case Operation::max:
                return extreme(a, b, node_->operation == Operation::max);
            case Operation::hypot:
                return apply({Operation::sqrt}, add(multiply(a, a), multiply(b, b)));
            case Operation::log_base:
                return divide(apply({Operation::log}, a), apply({Operation::log}, b));
            case Operation::sec:
                return divide(whole(1), apply({Operation::cos}, a));
            case Operation::csc:
                return divide(whole(1), apply({Operation::sin}, a));
            case Operation::cot:
                return divide(apply({Operation::cos}, a), apply({Operation::sin}, a));
            case Operation::negate:
                return negate(a);
            case Operation::abs:
                return absolute(a);
            default:
                return apply({node_->operation}, a);
        }
    }

    const Formula<T>& formula_;
    Algebra& algebra_;
    const Branches& given_;
    const Node* node_ = nullptr;
    Walked<T, Value> result_;
};

/// With the `branches` of a walk over a larger box, the derivatives are those within that box.
template <class T, class Algebra>
auto walk(const Formula<T>& formula, const Box<T>& box, Algebra algebra,
          const Branches& branches = {}) {
    return Walk<T, Algebra>(formula, algebra, branches).over(box);
}

}  // namespace dcompute::detail
