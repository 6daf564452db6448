// A closed set of reals between two end points, set-based as in IEEE 1788.
#pragma once

#include <concepts>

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

    // These are NaN for the empty interval.

    /// The nearest double to the middle. That of all reals is 0, and that of a half-line the
    /// largest double toward its open end.
    [[nodiscard]] double mid() const;
    /// Rounded up.
    [[nodiscard]] double width() const;
    /// The greatest absolute value, rounded up, and the least, rounded down.
    [[nodiscard]] double magnitude() const;
    [[nodiscard]] double mignitude() const;

    // The tests of IEEE 1788, on the exact ends. In the strict ones, an infinite end is below
    // itself.

    [[nodiscard]] bool equals(const Interval& other) const;
    [[nodiscard]] bool is_disjoint_from(const Interval& other) const;
    [[nodiscard]] bool is_interior_to(const Interval& other) const;
    /// Each end is at most, or below, the same end of the other. Two empty intervals pass, and one
    /// does not.
    [[nodiscard]] bool is_less(const Interval& other) const;
    [[nodiscard]] bool is_strictly_less(const Interval& other) const;
    /// Each point is at most, or below, each point of the other.
    [[nodiscard]] bool precedes(const Interval& other) const;
    [[nodiscard]] bool strictly_precedes(const Interval& other) const;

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

namespace detail {

dcompute::Interval interval_floor(const dcompute::Interval& x);
dcompute::Interval interval_min(const dcompute::Interval& a, const dcompute::Interval& b);
dcompute::Interval interval_hypot(const dcompute::Interval& a, const dcompute::Interval& b);
dcompute::Interval interval_fma(const dcompute::Interval& a, const dcompute::Interval& b,
                                const dcompute::Interval& c);
dcompute::Interval interval_pown(const dcompute::Interval& x, std::int64_t n);
dcompute::Interval interval_rootn(const dcompute::Interval& x, std::int64_t n);

}  // namespace detail

// Each gives the tightest interval. They are templates, so that a program's own function of the
// same name comes first.

// clang-format off
template <std::same_as<Interval> T> T floor(const T& x) { return detail::interval_floor(x); }
template <std::same_as<Interval> T> T ceil(const T& x) { return -detail::interval_floor(-x); }
template <class = void> Interval min(const Interval& a, const Interval& b) { return detail::interval_min(a, b); }
template <class = void> Interval max(const Interval& a, const Interval& b) { return -detail::interval_min(-a, -b); }
template <class = void> Interval hypot(const Interval& a, const Interval& b) { return detail::interval_hypot(a, b); }
/// a b + c, rounded once.
template <class = void> Interval fma(const Interval& a, const Interval& b, const Interval& c) { return detail::interval_fma(a, b, c); }
template <class = void> Interval pown(const Interval& x, std::int64_t n) { return detail::interval_pown(x, n); }
/// x^(1/n), also of negative numbers if n is odd. Throws InputError if n is 0.
template <class = void> Interval rootn(const Interval& x, std::int64_t n) { return detail::interval_rootn(x, n); }
// clang-format on

}  // namespace dcompute
