// The range of an expression over a box: by one method, or refined to a tolerance.
#pragma once

#include "dcompute/affine_options.hpp"
#include "mpverify/range/methods.hpp"
#include "mpverify/range/task.hpp"

namespace dcompute::detail {

inline constexpr std::int64_t min_range_bits = 16;
inline constexpr std::int64_t max_range_bits = 1 << 16;
inline constexpr std::size_t max_range_degree = 100;
inline constexpr std::size_t max_taylor_order = 40;
inline constexpr std::uint64_t max_grid_parts = 10'000'000;

enum class RangeEnd { least, greatest };

struct RangeOptions {
    /// 53 takes doubles. A refinement starts here.
    std::int64_t precision_bits = directed::double_bits;
    AffineOptions affine{};
    /// On each axis of a subdivision; 0 chooses them, for about 4,096 boxes.
    std::uint64_t parts = 0;
    std::size_t taylor_order = 4;
    /// Of each end of a refinement, relative to the larger end.
    Real tolerance = 0x1.0c6f7a0b5ed8dp-20;
    /// The work limit of a refinement; 0 stands for a few seconds' worth.
    std::uint64_t max_boxes = 0;
    /// Of those few seconds.
    double work_share = 1;
    /// Refines that end alone, and the tolerance is then relative to it.
    std::optional<RangeEnd> only{};
};

struct RefinedRange {
    /// With `only`, it holds that end; both of its own ends are infinite if that one is proved so.
    Interval<Real> range;
    /// Empty if both ends are within the tolerance; otherwise it says why not.
    std::string shortfall;
    std::uint64_t boxes = 0;
    std::int64_t precision_bits = 0;
    /// With `only`: for each side, a coordinate of a point whose value is in the range. Empty if
    /// none is known.
    std::vector<std::string> point{};
};

// For a task that is a polynomial in its only variable.

struct ExpandedPolynomial {
    Jet<Real> coefficients;
    Interval<Real> x;
};
ExpandedPolynomial expanded_polynomial(const RangeTask& task, std::int64_t bits);
Interval<Real> bisected_range(const RangeTask& task, std::int64_t bits);

class RangeProblem {
public:
    /// Throws InputError for a variable without a side, a side without a variable, or a repeated
    /// one.
    RangeProblem(const Context& context, Expression expression, std::vector<Side> sides,
                 Inputs inputs);

    /// Why the method does not apply, or nothing.
    [[nodiscard]] std::string obstacle(RangeMethod method) const;
    /// Throws InputError if the method does not apply.
    [[nodiscard]] Interval<Real> enclose(RangeMethod method, const RangeOptions& options) const;
    [[nodiscard]] RefinedRange refine(const RangeOptions& options) const;

    /// Says where the expression is or may be undefined on the box, or nothing. Throws InputError
    /// if it is nowhere defined.
    [[nodiscard]] std::string domain_doubt(std::int64_t precision_bits) const;

    [[nodiscard]] std::optional<std::size_t> only_variable() const { return task_.only_variable(); }
    [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

    /// For a plot: enclosures on equal parts of the only variable's bounded side.
    struct Strip {
        Interval<Real> x;
        Interval<Real> y;
    };
    [[nodiscard]] std::vector<Strip> strips(std::size_t count, std::int64_t precision_bits) const;

private:
    template <class T>
    [[nodiscard]] Interval<T> enclose(RangeMethod method, const RangeOptions& options,
                                      const T& model) const;

    std::shared_ptr<const Inputs> inputs_;
    RangeTask task_;
    std::vector<std::string> names_;
};

}  // namespace dcompute::detail
