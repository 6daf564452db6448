// The real roots of a squarefree polynomial, in ascending order. Its signs at sample points show
// some, and Descartes' rule shows that there are no more (docs/bounds/solving.md, "Real roots").
#pragma once

#include "mpverify/solve/roots/real_root.hpp"

namespace dcompute::detail {

std::vector<RealRoot> isolate_by_descartes(const Context& context, const ZPoly& f);

}  // namespace dcompute::detail
