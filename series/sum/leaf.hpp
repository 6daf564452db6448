// The leaves of a series: a few terms, added one after the other.
#pragma once

#include "engine/tournament.hpp"
#include "series/sum/series.hpp"

namespace dcompute::detail {

/// A number without high zero limbs, times 2^exponent. Its factors of two move to the exponent.
Ball odd_ball(Limbs magnitude, bool is_negative, std::int64_t exponent);

/// The exact block of a range. The series' constants are odd. Unless `needs_r`, r is left as 1.
SeriesBlock sum_leaf(const Series& series, TermRange range, bool needs_r = true);

}  // namespace dcompute::detail
