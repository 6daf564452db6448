// Where one part of an expression is zero on the true box.
#pragma once

#include "mpverify/range/task.hpp"

namespace dcompute::detail {

/// A point of the true box. A coordinate that is no single number stands for an end of its side.
struct SignedPoint {
    Box<Real> place;
    /// Of the part there; 0 if it is exactly zero.
    int sign = 0;
};

/// The part is not zero at the first point, and has another sign at the second.
using Crossing = std::array<SignedPoint, 2>;

/// Points that are worth a try: the centre, that nearest to the origin, and two corners.
std::vector<Box<Real>> landmarks(const FuzzyBox<Real>& box);

class Zeros {
public:
    /// Refers to the task and the box.
    Zeros(const RangeTask& task, const Prepared<Real>& whole, std::size_t node);
    Zeros(const Zeros&) = delete;
    Zeros& operator=(const Zeros&) = delete;

    /// A few.
    [[nodiscard]] std::vector<Crossing> crossings() const;
    /// To about half its length. Returns false if it finds no sign between the points.
    bool shorten(Crossing& crossing) const;
    /// Holds the segment between the points, if the part is continuous there.
    [[nodiscard]] std::optional<Box<Real>> continuous_hull(const Crossing& crossing) const;

    /// For a part in one variable that is zero at an inexact end: 1 or -1 if it nowhere has the
    /// other sign. Otherwise 0.
    [[nodiscard]] int sign_beside_end() const;

private:
    /// Nothing if the interval holds zero.
    [[nodiscard]] std::optional<SignedPoint> signed_point(Box<Real> place) const;
    [[nodiscard]] bool is_zero_at(const Box<Real>& place) const;
    void add_crossings_at_zeros(std::vector<Crossing>& found,
                                const std::vector<Box<Real>>& places) const;

    const RangeTask& task_;
    const FuzzyBox<Real>& box_;
    Expression part_;
    Formula<Real> formula_;
    Forms<Real> forms_{formula_};
    /// The sides that the part uses.
    std::vector<std::size_t> axes_;
};

}  // namespace dcompute::detail
