// A range to a tolerance: what the expression's structure gives, then searches at rising
// precisions.
#include "mpverify/interval/decimal.hpp"
#include "mpverify/range/poles.hpp"
#include "mpverify/range/search.hpp"

namespace dcompute::detail {
namespace {

/// The default work limit.
constexpr double refinement_work = 6e6;
/// A refinement stops once it has raised the precision by this; sooner while an end has no bound.
constexpr std::int64_t max_raise_bits = 1 << 13;
constexpr std::int64_t max_unbounded_raise_bits = 1 << 8;
/// Up to this degree a refinement starts from the roots of the derivative.
constexpr double max_bisected_degree = 24;

Summand summand_of(RangeTask task, std::int64_t bits) {
    Findings found;
    if (const auto degree = task.degree();
        degree && *degree <= max_bisected_degree && bits < max_raise_bits)
        found.outer = bisected_range(task, bits);
    if (!found.outer.is_bounded()) {
        const auto [is_unbounded_below, is_unbounded_above] = examine_poles(task);
        if (is_unbounded_below) found.inner.lo = -directed::infinity;
        if (is_unbounded_above) found.inner.hi = directed::infinity;
    }
    return {task, task.only_variable(), sufficient_faces(task), std::move(found)};
}

/// Without the Taylor form, most of a box's functions of doubles are remembered.
double work_of(const Summand& summand, std::int64_t bits) {
    return summand.task.box_work(bits) / (bits == directed::double_bits && !summand.along ? 10 : 1);
}

/// Holds the true end.
Interval<Real> place_of(const Findings& found, RangeEnd end) {
    if (end == RangeEnd::least) return {found.outer.lo, found.inner.lo};
    return {found.inner.hi, found.outer.hi};
}

/// Whether neither a bound is known, nor that there is none.
bool is_open(const Findings& found, RangeEnd end) {
    const Interval<Real> place = place_of(found, end);
    return !place.is_point() && !directed::is_finite(end == RangeEnd::least ? place.lo : place.hi);
}

std::string describe_shortfall(const Findings& found, std::span<const RangeEnd> ends,
                               SearchEnd limit) {
    std::string text = "the tolerance was not reached at the ";
    text += limit == SearchEnd::out_of_work ? "work limit" : "precision limit";
    for (const RangeEnd end : ends) {
        const std::string name = end == RangeEnd::least ? "lower" : "upper";
        const Interval<Real> place = place_of(found, end);
        text += end == ends[0] ? ": " : "; ";
        text += is_open(found, end) ? "no " + name + " bound was found, and there may be none"
                : place.is_point() && !place.is_bounded()
                    ? "there is no " + name + " bound"
                    : "the true " + name + " end lies in " + write_interval(place, 9);
    }
    return text;
}

/// A binary number has no more decimals than it has bits from the point, so only one far beyond the
/// doubles is rounded.
std::uint64_t exact_digits_of(const Real& x) {
    return x.precision_bits() + std::min<std::int64_t>(std::abs(x.top_bits()), 1 << 12);
}

/// A coordinate that is no single number stands for an end of its side.
std::vector<std::string> point_of(const RangeTask& whole, const SumSearch& search, RangeEnd end,
                                  std::int64_t bits) {
    const std::vector<std::string> names = whole.names();
    std::vector<std::string> point(names.size());
    for (const Summand& summand : search.summands) {
        const Box<Real>& own = summand.found.points[static_cast<std::size_t>(end)];
        if (own.size() != summand.task.sides.size()) return {};
        for (std::size_t i = 0; i < own.size(); ++i) {
            const Side& side = summand.task.sides[i];
            std::string& coordinate = point[std::ranges::find(names, side.name) - names.begin()];
            if (own[i].is_point()) {
                coordinate = write_nearest(own[i].lo, exact_digits_of(own[i].lo));
                continue;
            }
            const auto [low, high] =
                enclose_ends(whole.context, side, *whole.inputs, bits + limb_bits);
            coordinate = write_nearest((intersection(own[i], low).is_empty() ? high : low).middle(),
                                       decimal_digits_for(bits));
        }
    }
    return point;
}

}  // namespace

RefinedRange RangeProblem::refine(const RangeOptions& options) const {
    RangeOptions round = options;
    // Printing outward may take a little of the tolerance.
    round.tolerance = directed::multiply(options.tolerance, Real(0.875), Toward::down);
    const std::int64_t tolerance_bits = 8 - round.tolerance.top_bits();
    if (tolerance_bits > round.precision_bits) round.precision_bits = tolerance_bits + limb_bits;
    const std::int64_t first_bits = round.precision_bits;
    SumSearch search;
    for (Expression& part : independent_summands(task_))
        search.summands.push_back(summand_of(task_.restricted_to(std::move(part)), first_bits));
    const std::vector<RangeEnd> ends = options.only
                                           ? std::vector{*options.only}
                                           : std::vector{RangeEnd::least, RangeEnd::greatest};

    double work = refinement_work * options.work_share;
    for (std::int64_t& bits = round.precision_bits;;) {
        double box_work = 0;
        for (const Summand& summand : search.summands)
            box_work = std::max(box_work, work_of(summand, bits));
        const std::uint64_t before = search.boxes;
        if (options.max_boxes == 0)
            round.max_boxes = before + 2 + static_cast<std::uint64_t>(work / box_work);
        const SearchEnd outcome = search_range(search, round);
        work = std::max(work - static_cast<double>(search.boxes - before) * box_work, 0.0);
        const bool has_open_end =
            std::ranges::any_of(ends, [&](RangeEnd end) { return is_open(search.found, end); });
        const std::int64_t last_bits =
            first_bits + (has_open_end ? max_unbounded_raise_bits : max_raise_bits);
        if (outcome == SearchEnd::needs_precision && bits < last_bits) {
            bits = std::max<std::int64_t>(std::min(4 * bits, last_bits + limb_bits), 128) / 64 * 64;
            continue;
        }
        RefinedRange refined{search.found.outer, "", search.boxes, bits};
        if (outcome != SearchEnd::within_tolerance)
            refined.shortfall = describe_shortfall(search.found, ends, outcome);
        if (refined.range.lo == directed::infinity || refined.range.hi == -directed::infinity) {
            refined.range = Interval<Real>::empty();
        } else if (options.only) {
            refined.range = place_of(search.found, *options.only);
            const Real& attained =
                *options.only == RangeEnd::least ? refined.range.hi : refined.range.lo;
            if (directed::is_finite(attained))
                refined.point = point_of(task_, search, *options.only, bits);
        }
        return refined;
    }
}

}  // namespace dcompute::detail
