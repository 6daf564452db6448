// Proofs that an expression is unbounded on its box (docs/bounds/intervals.md, "Poles").
#pragma once

#include "mpverify/range/task.hpp"

namespace dcompute::detail {

/// Whether it is proved to have no lower bound, and no upper one. Where a pole lies just at an end
/// that no binary number is, the task also learns on which side of it the box is.
std::array<bool, 2> examine_poles(RangeTask& task);

}  // namespace dcompute::detail
