// The limit of a formula along a path, from that of one node (docs/bounds/intervals.md, "Poles").
#pragma once

#include "mpverify/range/forms.hpp"

namespace dcompute::detail {

/// A value near the end of a path.
struct Trend {
    /// 1 or -1 if it tends to zero or to infinity, with that sign and without being zero.
    int sign = 0;
    bool grows = false;
    /// It is defined, and stays in this.
    Interval<Real> range{};

    static Trend to_zero(int sign);
    static Trend to_infinity(int sign);

    [[nodiscard]] bool vanishes() const { return sign != 0 && !grows; }
};

/// Whether a function tends to zero with its argument, and has its sign there.
bool keeps_zero(Operation function);

/// 1 or -1 if the formula tends to that infinity along every path in the box on which the node
/// `source` has the given trend; 0 if that is not proved.
int divergence(const Formula<Real>& formula, const Box<Real>& box, std::size_t source,
               const Trend& trend);

}  // namespace dcompute::detail
