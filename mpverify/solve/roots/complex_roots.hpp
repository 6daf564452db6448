// The roots of a squarefree polynomial that lie above the real axis (docs/bounds/solving.md,
// "Complex roots").
#pragma once

#include "mpverify/solve/roots/real_root.hpp"

namespace dcompute::detail {

/// Newton's method converges quadratically from a centre whose disc is this many times the degree
/// smaller than the distance to the next root.
inline constexpr std::uint64_t isolation_ratio = 16;

/// Some root lies within this of a point, given f / f' there.
inline Magnitude disc_radius(const RootPolynomial& f, const ComplexBall& step) {
    return step.upper_bound() * Magnitude::above(degree_of(f.exact));
}

class ComplexRoot {
public:
    /// The root is within `radius` of the exact centre, and every other root far beyond that.
    ComplexRoot(std::shared_ptr<const RootPolynomial> f, const ComplexBall& centre,
                Magnitude radius, std::int64_t lost_bits);

    /// To this precision, relative to the root's size.
    ComplexBall enclose(const Context& context, std::int64_t bits);

    /// The bits that tell it from the other roots.
    [[nodiscard]] std::int64_t telling_bits() const;

private:
    std::shared_ptr<const RootPolynomial> f_;
    ComplexBall first_centre_;
    Magnitude first_radius_;
    ComplexBall centre_;
    Magnitude radius_;
    std::int64_t lost_bits_;
};

/// f is not zero at 0, and has just these real roots.
std::vector<ComplexRoot> isolate_upper_roots(const Context& context, const ZPoly& f,
                                             std::vector<RealRoot> real);

}  // namespace dcompute::detail
