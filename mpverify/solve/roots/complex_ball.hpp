// A rectangle in the complex plane.
#pragma once

#include "engine/number/arithmetic.hpp"

namespace dcompute::detail {

struct ComplexBall {
    Ball re;
    Ball im;

    [[nodiscard]] Magnitude upper_bound() const { return re.upper_bound() + im.upper_bound(); }
    [[nodiscard]] Magnitude lower_bound() const {
        return std::max(re.lower_bound(), im.lower_bound());
    }
    [[nodiscard]] Magnitude radius() const { return re.radius() + im.radius(); }
    [[nodiscard]] bool is_exact() const { return radius().is_zero(); }
    [[nodiscard]] bool has_accuracy(std::int64_t bits) const {
        return radius().scaled(bits) <= lower_bound();
    }
    [[nodiscard]] ComplexBall midpoint() const { return {re.midpoint(), im.midpoint()}; }
};

ComplexBall subtract(const Arithmetic& at, const ComplexBall& a, const ComplexBall& b);
ComplexBall multiply(const Arithmetic& at, const ComplexBall& a, const ComplexBall& b);
ComplexBall divide(const Arithmetic& at, const ComplexBall& a, const ComplexBall& b);

/// The midpoint, cut toward zero to multiples of 2^unit.
ComplexBall cut_to_unit(const ComplexBall& z, std::int64_t unit);

}  // namespace dcompute::detail
