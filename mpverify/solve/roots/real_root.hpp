// One real root of a squarefree polynomial, between two points that hold no other.
#pragma once

#include <memory>

#include "mpverify/solve/roots/ball_polynomial.hpp"

namespace dcompute::detail {

/// A polynomial at an exact point.
struct Sample {
    Ball x;
    /// Exactly zero, or of one sign.
    Ball value;
    /// About what it loses to cancellation there, beyond the length of x.
    std::int64_t lost_bits = 32;
};

/// The value gets so many right bits. `lost_bits` is a guess.
Sample sample_at(const Context& context, const BallPolynomial& f, Ball x,
                 std::int64_t accuracy_bits, std::int64_t lost_bits = 32);

/// Made once for all of its roots.
struct RootPolynomial {
    explicit RootPolynomial(ZPoly f)
        : exact(std::move(f)), value(exact), slope(derivative_of(exact)) {}

    ZPoly exact;
    BallPolynomial value;
    BallPolynomial slope;
};

class RealRoot {
public:
    /// Either both ends are the root, or it is the only one strictly between them.
    RealRoot(const Context& context, std::shared_ptr<const RootPolynomial> f, Sample low,
             Sample high);

    /// Narrows the root to a width of at most 2^-bits, and returns its ball.
    Ball enclose(const Context& context, std::int64_t bits);
    /// The same, relative to the root's size.
    Ball enclose_relative(const Context& context, std::int64_t bits);
    /// The root, if it is rational.
    std::optional<mpq_class> rational(const Context& context);

    [[nodiscard]] Ball ball() const;

private:
    /// Moves one end to a point strictly between them. Returns whether that was the lower end.
    bool cut_at(const Context& context, Ball x, std::int64_t accuracy_bits);
    void step(const Context& context, std::int64_t missing_bits);

    std::shared_ptr<const RootPolynomial> f_;
    Sample low_;
    Sample high_;
    /// The polynomial's sign just below the root.
    int low_sign_ = 0;
    /// What the next step tries to gain.
    std::int64_t gain_bits_ = 2;
};

/// For exact balls.
const Arithmetic& exact_arithmetic();
bool is_below(const Ball& a, const Ball& b);
Ball halfway(const Ball& a, const Ball& b);

/// An exact ball as a fraction.
mpq_class to_mpq(const Ball& x);
/// The whole number nearest to the midpoint.
Ball nearest_whole(const Ball& x);

}  // namespace dcompute::detail
