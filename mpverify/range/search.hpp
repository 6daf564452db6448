// Branch and bound at one precision (docs/bounds/intervals.md, "Refinement").
#pragma once

#include "mpverify/range/range.hpp"
#include "mpverify/range/structure.hpp"

namespace dcompute::detail {

/// What is known about a range, carried from one precision to the next.
struct Findings {
    /// Holds the range.
    Interval<Real> outer = Interval<Real>::entire();
    /// Some value is at most `lo`, and some value at least `hi`. An end that is infinite on its own
    /// side is proved to be unbounded.
    Interval<Real> inner = Interval<Real>::empty();
    /// For each `RangeEnd`, a small box that holds a point with such a value, if one is known.
    std::array<Box<Real>, 2> points{};
    /// For each `RangeEnd`, some value is at least this far toward the other end.
    std::array<Real, 2> furthest{-directed::infinity, -directed::infinity};
};

/// A part of a sum, which shares no variable with the others.
struct Summand {
    RangeTask task;
    /// The Taylor form along it joins in.
    std::optional<std::size_t> along;
    /// It takes all of its values on these.
    std::vector<Face> faces;
    Findings found{};
};

struct SumSearch {
    std::vector<Summand> summands;
    /// Of the sum, without points.
    Findings found{};
    std::uint64_t boxes = 0;
};

enum class SearchEnd { within_tolerance, needs_precision, out_of_work };

/// The options' tolerance, precision and work limit are taken as they are.
SearchEnd search_range(SumSearch& search, const RangeOptions& options);

}  // namespace dcompute::detail
