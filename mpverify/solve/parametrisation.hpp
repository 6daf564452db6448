// All complex solutions as the roots of one polynomial: a rational univariate representation. It is
// found modulo primes, and then proved over the integers (docs/bounds/solving.md, "The fast
// method").
#pragma once

#include "mpverify/solve/roots/univariate.hpp"
#include "mpverify/solve/system.hpp"

namespace dcompute::detail {

/// At each root t of a factor there is one solution, with that factor's multiplicity and the
/// coordinates numerators[i](t) / denominator(t).
struct Parametrisation {
    /// Squarefree and coprime.
    std::vector<PolynomialFactor> factors;
    std::vector<ZPoly> numerators;
    ZPoly denominator;
};

/// Throws InputError if there are infinitely many complex solutions.
Parametrisation parametrise(const Context& context, const System& system);

/// Drops the points at which a polynomial is zero.
void remove_zeros(Parametrisation& points, const SystemPolynomial& divisor);

/// Whether the points at the roots of its one factor are solutions, and all different, as shown by
/// the linear form with these weights.
bool holds_distinct_solutions(const Context& context, const Parametrisation& points,
                              std::span<const mpq_class> weights, const System& system);

}  // namespace dcompute::detail
