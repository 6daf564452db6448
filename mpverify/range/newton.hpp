// An interval Newton step on the gradient (docs/bounds/intervals.md, "Refinement").
#pragma once

#include "mpverify/range/task.hpp"

namespace dcompute::detail {

/// Narrows a part of the box, and keeps each point of it where the formula has a local extremum on
/// the true box. Returns false if there is none.
template <class T>
bool narrow_to_extrema(const Formula<T>& formula, const FuzzyBox<T>& whole, Box<T>& part);

}  // namespace dcompute::detail
