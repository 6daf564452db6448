// Guesses at the roots above the real axis. Nothing rests on them.
#pragma once

#include "mpverify/solve/roots/complex_roots.hpp"

namespace dcompute::detail {

/// One for each such root of a squarefree f, which is not zero at 0 and has these real roots.
std::vector<ComplexBall> starting_points(const Context& context, const ZPoly& f,
                                         std::span<const Ball> real);

}  // namespace dcompute::detail
