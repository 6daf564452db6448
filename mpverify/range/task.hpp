// An expression with its box, and both at one precision.
#pragma once

#include "mpverify/range/box.hpp"
#include "mpverify/range/forms.hpp"

namespace dcompute::detail {

/// A box whose ends are known only as intervals.
template <class T>
struct FuzzyBox {
    Box<T> lows;
    Box<T> highs;

    /// Holds the true box.
    [[nodiscard]] Box<T> outer() const {
        Box<T> box;
        for (std::size_t i = 0; i < lows.size(); ++i) box.push_back({lows[i].lo, highs[i].hi});
        return box;
    }

    /// A small box near the middle of `part` that holds a point of the true box.
    [[nodiscard]] Box<T> sample(Box<T> part) const {
        for (std::size_t i = 0; i < part.size(); ++i) {
            const T point = part[i].middle();
            part[i] = point < lows[i].hi ? lows[i] : point > highs[i].lo ? highs[i] : point;
        }
        return part;
    }
};

template <class T>
struct Prepared {
    Formula<T> formula;
    FuzzyBox<T> box;

    [[nodiscard]] Forms<T> forms() const { return {formula}; }
};

struct RangeTask {
    Context context;
    Expression expression;
    std::vector<Side> sides;
    const Inputs* inputs = nullptr;
    /// Empty, or one for each node: see `Formula::Step`.
    std::vector<int> signs{};

    [[nodiscard]] std::vector<std::string> names() const;
    /// It refers to the expression.
    template <class T>
    [[nodiscard]] Prepared<T> prepare(const T& model) const;
    /// A part of the expression with the sides that it uses.
    [[nodiscard]] RangeTask restricted_to(Expression part) const;

    /// The one side that is not a single number, if there is just one.
    [[nodiscard]] std::optional<std::size_t> only_variable() const;
    /// A bound on the degree in the only variable, if the expression is a polynomial in it.
    [[nodiscard]] std::optional<double> degree() const;
    /// About the time of one box, in operations on doubles' affine forms.
    [[nodiscard]] double box_work(std::int64_t bits) const;
    [[nodiscard]] std::uint64_t boxes_for(double work, std::int64_t bits) const {
        return 2 + static_cast<std::uint64_t>(work / box_work(bits));
    }
};

template <class T>
Interval<Real> widened(const Interval<T>& x) {
    return {directed::to_real(x.lo), directed::to_real(x.hi)};
}

}  // namespace dcompute::detail
