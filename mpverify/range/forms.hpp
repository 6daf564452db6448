// Enclosures of any formula over a box (docs/bounds/intervals.md, "Forms"). Each holds the values
// at all points of the box where the formula is defined.
#pragma once

#include "dcompute/affine_options.hpp"
#include "mpverify/interval/jet.hpp"
#include "mpverify/range/formula.hpp"

namespace dcompute::detail {

/// Whether a grid cuts this side.
template <class T>
bool is_divisible(const Interval<T>& x) {
    return x.is_bounded() && !x.is_point();
}

/// One of `parts` nearly equal parts that cover x. Unless it is the only one, x is bounded.
template <class T>
Interval<T> grid_part(const Interval<T>& x, std::uint64_t index, std::uint64_t parts) {
    const auto point = [&](std::uint64_t i) -> T {
        if (i == 0 || i == parts) return i == 0 ? x.lo : x.hi;
        const T share = directed::like(x.lo, static_cast<double>(i)) / static_cast<double>(parts);
        return std::clamp<T>(x.lo * (1 - share) + x.hi * share, x.lo, x.hi);
    };
    const T first = point(index);
    const T last = point(index + 1);
    return {std::min(first, last), std::max(first, last)};
}

/// Holds f(x) - f(c) for all x in the box, and any c in a centre inside it.
template <class T>
Interval<T> change_from(const Box<T>& centre, const Box<T>& box, const Box<T>& gradient) {
    Interval<T> change;
    for (std::size_t i = 0; i < box.size(); ++i)
        change = change + gradient[i] * (box[i] - centre[i]);
    return change;
}

template <class T>
struct Forms {
    struct Enclosed {
        Interval<T> range;
        /// The node that is, or may be, undefined on part of the box; or null.
        const Node* doubt;
    };

    const Formula<T>& formula;

    [[nodiscard]] Enclosed natural(const Box<T>& box) const;
    /// The same for one node, given its operands.
    [[nodiscard]] Enclosed at_node(std::size_t index, const Interval<T>& a,
                                   const Interval<T>& b) const;
    /// Whether the formula is proved to be defined and continuous on all of the box.
    [[nodiscard]] bool is_continuous(const Box<T>& box) const;
    /// The hull of the natural intervals over a grid with so many parts on each axis.
    [[nodiscard]] Interval<T> subdivided(const Box<T>& box, std::uint64_t parts) const;

    /// The range of the affine form itself.
    [[nodiscard]] Interval<T> affine(const Box<T>& box, const AffineOptions& options) const;
    /// Affine forms and intervals, which narrow each other at every node.
    [[nodiscard]] Enclosed mixed(const Box<T>& box, const AffineOptions& options) const;

    struct Sloped {
        /// The natural interval.
        Interval<T> range;
        /// Unbounded unless the formula is continuous on the box.
        Box<T> gradient;
        bool is_continuous;
    };
    [[nodiscard]] Sloped sloped(const Box<T>& box) const;
    [[nodiscard]] Box<T> gradient(const Box<T>& box) const { return sloped(box).gradient; }
    [[nodiscard]] Interval<T> mean_value(const Box<T>& box, const Box<T>& gradient) const;
    /// Along one variable, with the remainder of the order after `order`.
    [[nodiscard]] Interval<T> taylor(const Box<T>& box, std::size_t along, std::size_t order) const;

    /// The coefficients in one variable, for a formula that is a polynomial of at most that degree.
    [[nodiscard]] Jet<T> coefficients(Box<T> box, std::size_t along, std::size_t degree) const;
};

extern template struct Forms<double>;
extern template struct Forms<Real>;

}  // namespace dcompute::detail
