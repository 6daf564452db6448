// A closed set of reals between two end points, set-based as in IEEE 1788.
#pragma once

#include "dcompute/ball.hpp"

namespace dcompute {

/// It may be empty or unbounded. A result holds the operation's values at all points of its
/// operands where that is defined, and has the precision of the more precise one. At 53 bits the
/// ends are doubles, and at any other precision MPFR numbers.
class Interval {
public:
    /// Throws InputError if the ends are reversed or hold no real number.
    Interval(double lower, double upper);
    Interval(double point = 0) : Interval(point, point) {}
    /// The tightest interval around "[0.1, 0.2]", "[-inf, pi]" or "1/3".
    explicit Interval(std::string_view text, std::int64_t precision_bits = 53);
    /// Around a ball, in its precision.
    explicit Interval(const Ball& x);
    static Interval empty();

    [[nodiscard]] std::int64_t precision_bits() const;
    /// Rounded outward, and infinite for an open end. Of the empty interval they are +inf and -inf.
    [[nodiscard]] double lower() const { return lower_; }
    [[nodiscard]] double upper() const { return upper_; }
    /// The same exactly, or an unbounded ball.
    [[nodiscard]] Ball lower_end() const;
    [[nodiscard]] Ball upper_end() const;
    [[nodiscard]] bool is_empty() const { return lower_ > upper_; }
    [[nodiscard]] bool contains(const Interval& other) const;
    /// `[lower, upper]`, rounded outward to so many significant digits, or with 0 to the
    /// precision's.
    [[nodiscard]] std::string to_string(std::uint64_t digits = 0) const;
    /// A ball that holds it.
    [[nodiscard]] Ball to_ball() const;

    [[nodiscard]] Interval apply(Function function) const;

    friend Interval operator-(const Interval& x);
    friend Interval operator+(const Interval& a, const Interval& b);
    friend Interval operator-(const Interval& a, const Interval& b);
    friend Interval operator*(const Interval& a, const Interval& b);
    friend Interval operator/(const Interval& a, const Interval& b);

private:
    friend struct detail::Access;
    struct Wide;

    double lower_;
    double upper_;
    /// Null where the doubles are the ends.
    std::shared_ptr<const Wide> wide_;
};

/// Also the whole powers of negative numbers; 0^0 is 1.
Interval pow(const Interval& base, const Interval& exponent);
Interval atan2(const Interval& y, const Interval& x);
Interval hull(const Interval& a, const Interval& b);
Interval intersection(const Interval& a, const Interval& b);

}  // namespace dcompute
