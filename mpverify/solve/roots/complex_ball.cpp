#include "mpverify/solve/roots/complex_ball.hpp"

namespace dcompute::detail {

ComplexBall subtract(const Arithmetic& at, const ComplexBall& a, const ComplexBall& b) {
    return {at.subtract(a.re, b.re), at.subtract(a.im, b.im)};
}

ComplexBall multiply(const Arithmetic& at, const ComplexBall& a, const ComplexBall& b) {
    static constexpr std::array<Term, 2> real_terms{{{0, 2}, {1, 3, true}}};
    static constexpr std::array<Term, 2> imaginary_terms{{{0, 3}, {1, 2}}};
    ComplexBall product;
    multiply_sums(at.context, std::array{&a.re, &a.im, &b.re, &b.im},
                  std::array{BallSum{&product.re, real_terms, at.precision_bits},
                             BallSum{&product.im, imaginary_terms, at.precision_bits}});
    return product;
}

ComplexBall divide(const Arithmetic& at, const ComplexBall& a, const ComplexBall& b) {
    const Ball inverse = at.reciprocal(at.add(at.square(b.re), at.square(b.im)));
    const ComplexBall above = multiply(at, a, {b.re, -b.im});
    return {at.multiply(above.re, inverse), at.multiply(above.im, inverse)};
}

ComplexBall cut_to_unit(const ComplexBall& z, std::int64_t unit) {
    const auto cut = [unit](const Ball& x) {
        return x.exponent() >= unit ? x.midpoint()
                                    : Ball(shifted(x.mantissa(), x.exponent() - unit), unit);
    };
    return {cut(z.re), cut(z.im)};
}

}  // namespace dcompute::detail
