// Solutions whose coordinates can be had to any precision, and the methods that find them.
#pragma once

#include <functional>

#include "mpverify/certify/enclosure.hpp"
#include "mpverify/solve/parametrisation.hpp"
#include "mpverify/solve/roots/real_root.hpp"

namespace dcompute::detail {

/// Encloses a real number to a relative precision. A rational one becomes exact at some precision,
/// so that every rounding is decided. The numbers of one solution are for one thread at a time.
using LazyNumber = std::function<Enclosure(const Context&, std::int64_t precision_bits)>;

struct Solution {
    /// The coordinates; for a complex solution, the real and the imaginary part of each.
    std::vector<LazyNumber> numbers;
    std::uint64_t multiplicity = 1;
};

/// Of a polynomial that is not zero; the real ones in ascending order.
std::vector<Solution> real_roots(const Context& context, const ZPoly& f);
std::vector<Solution> complex_roots(const Context& context, const ZPoly& f);

/// In ascending order.
std::vector<Solution> real_solutions(const Context& context, const Parametrisation& points);
/// In any order.
std::vector<Solution> complex_solutions(const Context& context, const Parametrisation& points);

struct SphereStatistics {
    /// All combinations of the eliminants' real roots.
    mpz_class candidates = 0;
    std::uint64_t after_pruning = 0;
    /// The spheres whose centre had to move.
    std::uint64_t moved_centres = 0;
};

/// The real solutions in ascending order, by Sawada's circumscribed spheres.
std::vector<Solution> solve_by_spheres(const Context& context, const System& system,
                                       SphereStatistics& statistics);

}  // namespace dcompute::detail
