// The signs of a polynomial at ascending points, which show a lower bound on its roots.
#pragma once

#include "mpverify/solve/roots/real_root.hpp"

namespace dcompute::detail {

using Samples = std::vector<Sample>;
/// Both ends are a root, or the polynomial has other signs at them.
using Bracket = std::pair<Sample, Sample>;

/// The right bits of a sample's value.
inline constexpr std::int64_t sample_accuracy_bits = 8;

/// The roots that show strictly between the first sample and the last.
std::int64_t count_seen_roots(const Samples& samples);
std::vector<Bracket> seen_roots(const Samples& samples);

/// From 0, which is no root, to beyond all roots. They are made denser where signs change, until
/// `most_roots` show or no more turn up.
Samples sample_positive_axis(const Context& context, const RootPolynomial& f,
                             std::int64_t most_roots);

}  // namespace dcompute::detail
