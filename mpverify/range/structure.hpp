// What an expression's shape says about its range (docs/bounds/intervals.md, "Structure").
#pragma once

#include "mpverify/range/task.hpp"

namespace dcompute::detail {

/// At least one. They add up to the expression, and no two share a variable.
std::vector<Expression> independent_summands(const RangeTask& task);

/// For each side: -1 for its lower end, 1 for its upper end, or 0 for all of it.
using Face = std::vector<int>;

/// Faces of the box on which the expression takes all of its values.
std::vector<Face> sufficient_faces(const RangeTask& task);

}  // namespace dcompute::detail
