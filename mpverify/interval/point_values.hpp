// A function's value at one point, as the tightest interval. A search asks for the same ends again
// and again, so each thread remembers recent values at doubles.
#pragma once

#include "mpverify/interval/interval.hpp"

namespace dcompute::detail {

/// The caller holds an MpfrScope. Both ends may be the same infinity.
Interval<double> value_at(MpfrUnary f, double x);
Interval<Real> value_at(MpfrUnary f, const Real& x);

}  // namespace dcompute::detail
