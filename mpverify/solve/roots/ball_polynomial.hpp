// The values of a polynomial with whole coefficients (docs/bounds/solving.md, "Values").
#pragma once

#include "mpverify/solve/roots/complex_ball.hpp"
#include "mpverify/solve/roots/univariate.hpp"

namespace dcompute::detail {

/// By Horner's rule. A precision is relative to the largest term, and at some precision the value
/// at an exact point is exact.
class BallPolynomial {
public:
    explicit BallPolynomial(const ZPoly& f);

    [[nodiscard]] Ball operator()(const Arithmetic& at, const Ball& x) const;
    [[nodiscard]] ComplexBall operator()(const Arithmetic& at, const ComplexBall& x) const;

private:
    struct Term {
        Ball coefficient;
        /// The exponent, less that of the next term.
        std::uint64_t gap;
    };

    class FixedPoint;

    /// On balls, a run of zero coefficients is one power, and long products are cut short.
    [[nodiscard]] bool suits_fixed_point(const Arithmetic& at, const Ball& x) const;

    std::vector<Term> terms_;
    std::int64_t degree_;
};

}  // namespace dcompute::detail
