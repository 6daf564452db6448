// The search for one end of one summand's range.
#pragma once

#include <numeric>

#include "mpverify/range/newton.hpp"
#include "mpverify/range/piece.hpp"
#include "mpverify/range/search.hpp"

namespace dcompute::detail {

/// Rounded up. Two ends that are the same infinity have none.
template <class T>
T gap_between(const T& bound, const T& attained) {
    return bound == attained ? T(0) : Interval<T>(bound, attained).width();
}

/// Both are those of the negative for the greatest end.
template <class T>
void record(Findings& found, RangeEnd end, const T& bound, const T& attained) {
    const Interval<Real> place = widened(Interval<T>(bound, attained));
    if (end == RangeEnd::least) {
        found.outer.lo = std::max(found.outer.lo, place.lo);
        found.inner.lo = place.hi;
    } else {
        found.outer.hi = std::min(found.outer.hi, -place.lo);
        found.inner.hi = -place.hi;
    }
}

/// Each bounded side is replaced by its point with the fewest bits, if that has but few.
template <class T>
Box<T> roundest(Box<T> box) {
    constexpr std::int64_t max_bits = 12;
    for (Interval<T>& side : box) {
        if (side.contains_zero()) side = directed::like(side.lo, 0);
        for (std::int64_t bits = 1; bits <= max_bits && is_divisible(side); ++bits) {
            const T point = directed::narrowed(
                side.lo, directed::to_real(side.lo).rounded(bits, Toward::up), Toward::up);
            if (point <= side.hi) side = point;
        }
    }
    return box;
}

/// The search for the least value of the formula, or of its negative.
template <class T>
class Descent {
public:
    Descent(const Prepared<T>& prepared, Summand& summand, const AffineOptions& affine,
            RangeEnd end)
        : forms_(prepared.forms()),
          box_(prepared.box),
          affine_(affine),
          summand_(summand),
          end_(end),
          attained_(oriented(Interval<T>::around(
                                 prepared.formula.model,
                                 Interval<Real>(summand.found.inner.hi, summand.found.inner.lo)))
                        .hi) {
        const Box<T> outer = box_.outer();
        if (const auto [whole, doubt] = forms_.mixed(outer, affine); doubt == nullptr)
            attain(oriented(whole), box_.sample(outer));
        const T known_bound =
            oriented(Interval<T>::around(forms_.formula.model, summand.found.outer)).lo;
        for (const Face& face : summand.faces) {
            Piece<T> piece{outer, std::vector<std::int64_t>(outer.size())};
            for (std::size_t i = 0; i < face.size(); ++i) {
                if (face[i] != 0) piece.box[i] = face[i] < 0 ? box_.lows[i] : box_.highs[i];
            }
            add(std::move(piece), known_bound);
        }
    }

    /// No value is below this. Infinite if the formula is nowhere defined.
    [[nodiscard]] T bound() const {
        return std::min(parked_bound_,
                        open_.empty() ? attained_ : std::min(open_.front().bound, attained_));
    }
    /// Some value is at most this.
    [[nodiscard]] const T& attained() const { return attained_; }

    /// Some value is at least this.
    [[nodiscard]] const T& highest() const { return highest_; }
    [[nodiscard]] T gap() const { return gap_between(bound(), attained_); }

    void report() const {
        record(summand_.found, end_, bound(), attained_);
        summand_.found.furthest[static_cast<std::size_t>(end_)] = directed::to_real(highest_);
        if (point_.empty()) return;
        Box<Real>& point = summand_.found.points[static_cast<std::size_t>(end_)];
        point.resize(point_.size());
        std::ranges::transform(point_, point.begin(), widened<T>);
    }

    /// Halves the most promising box, or parks it if only more precision can improve on it. A few
    /// others may then still find a value near its bound. Returns false when they have not.
    bool step() {
        if (open_.empty() || (parked_bound_ != directed::infinity &&
                              ++steps_since_parking_ > max_steps_since_parking)) {
            return false;
        }
        std::ranges::pop_heap(open_, is_later);
        Candidate top = std::move(open_.back());
        open_.pop_back();
        if (top.bound >= attained_) return true;
        if (!top.axis) {
            parked_bound_ = std::min(parked_bound_, top.bound);
            return directed::is_finite(top.bound);
        }
        if (is_due_for_newton(top.piece)) {
            const T width = top.piece.box[*top.axis].width();
            if (!narrow_to_extrema(forms_.formula, box_, top.piece.box)) return true;
            if (top.piece.box[*top.axis].width() * 2 < width) {
                add(std::move(top.piece), top.bound);
                return true;
            }
        }
        for (Piece<T>& half : top.piece.halves(*top.axis)) add(std::move(half), top.bound);
        return true;
    }

private:
    static constexpr std::size_t taylor_order = 5;
    static constexpr int max_steps_since_parking = 100;

    struct Candidate {
        Piece<T> piece;
        T bound;
        T sample;
        std::optional<std::size_t> axis;
        std::uint64_t age;
    };

    /// Among equal bounds the lowest sample goes first, and then the newest box. That runs straight
    /// into a pole or a jump.
    static bool is_later(const Candidate& a, const Candidate& b) {
        return a.bound != b.bound     ? a.bound > b.bound
               : a.sample != b.sample ? a.sample > b.sample
                                      : a.age < b.age;
    }

    [[nodiscard]] Interval<T> oriented(const Interval<T>& x) const {
        return end_ == RangeEnd::least ? x : -x;
    }

    /// A step costs as much as several boxes, and only helps on a small one.
    static bool is_due_for_newton(const Piece<T>& piece) {
        constexpr std::int64_t max_variables = 16;
        const std::int64_t variables = std::ssize(piece.box);
        const std::int64_t depth = std::reduce(piece.halvings.begin(), piece.halvings.end());
        return variables >= 2 && variables <= max_variables && depth >= 3 * variables &&
               depth % (variables / 2 + 1) == 0;
    }

    void attain(const Interval<T>& value, const Box<T>& point) {
        highest_ = std::max(highest_, value.lo);
        if (value.hi >= attained_) return;
        attained_ = value.hi;
        point_ = point;
    }

    typename Forms<T>::Enclosed try_point(const Box<T>& point) {
        auto value = forms_.natural(point);
        if (value.doubt == nullptr) attain(oriented(value.range), point);
        return value;
    }

    [[nodiscard]] bool may_improve(const Interval<T>& range) const {
        return !range.is_empty() && oriented(range).lo < attained_;
    }

    /// Where the formula is monotone in a variable, its least value is on one face.
    typename Forms<T>::Sloped shrink_to_faces(Box<T>& box) const {
        for (;;) {
            auto sloped = forms_.sloped(box);
            bool has_shrunk = false;
            for (std::size_t i = 0; i < box.size() && may_improve(sloped.range); ++i) {
                const Interval<T> slope = oriented(sloped.gradient[i]);
                const T face = slope.lo >= 0 ? box[i].lo : box[i].hi;
                if (box[i].is_point() || (slope.lo < 0 && slope.hi > 0) ||
                    !directed::is_finite(face))
                    continue;
                box[i] = face;
                has_shrunk = true;
            }
            if (!has_shrunk) return sloped;
        }
    }

    /// The forms come in the order of their cost.
    void add(Piece<T> piece, const T& known_bound) {
        if (known_bound >= attained_) return;
        auto [range, gradient, is_continuous] = shrink_to_faces(piece.box);
        if (!may_improve(range)) return;
        const Box<T> point = box_.sample(piece.box);
        const auto [sample, doubt] = try_point(point);
        // A least value of zero is only proved at its very place, which is often a round number.
        if (oriented(range).lo == 0 || known_bound == 0)
            try_point(box_.sample(roundest(piece.box)));
        if (is_continuous) {
            const bool is_inside = std::ranges::equal(
                point, piece.box, [](const auto& a, const auto& b) { return hull(a, b) == b; });
            range = intersection(range, is_inside ? sample + change_from(point, piece.box, gradient)
                                                  : forms_.mean_value(piece.box, gradient));
        }
        if (may_improve(range)) range = intersection(range, forms_.mixed(piece.box, affine_).range);
        if (summand_.along && is_continuous && may_improve(range))
            range = intersection(range, forms_.taylor(piece.box, *summand_.along, taylor_order));
        const T lowest = std::max(oriented(range).lo, known_bound);
        if (range.is_empty() || lowest >= attained_) return;
        const bool is_rounding = doubt == nullptr && directed::is_finite(lowest) &&
                                 sample.width() * 2 >= oriented(sample).hi - lowest;
        const auto axis = is_rounding ? std::nullopt : piece.axis_to_halve(gradient);
        open_.push_back({std::move(piece), lowest, oriented(sample).lo, axis, ++age_});
        std::ranges::push_heap(open_, is_later);
    }

    Forms<T> forms_;
    const FuzzyBox<T>& box_;
    const AffineOptions& affine_;
    Summand& summand_;
    RangeEnd end_;
    T attained_;
    Box<T> point_;
    T highest_ =
        directed::narrowed(forms_.formula.model,
                           summand_.found.furthest[static_cast<std::size_t>(end_)], Toward::down);
    std::vector<Candidate> open_;
    std::uint64_t age_ = 0;
    T parked_bound_ = directed::infinity;
    int steps_since_parking_ = 0;
};

}  // namespace dcompute::detail
