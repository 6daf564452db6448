#include "mpverify/range/range.hpp"

#include "mpverify/range/domain.hpp"
#include "mpverify/range/polynomial.hpp"

namespace dcompute::detail {
namespace {

constexpr double default_grid_boxes = 4096;
/// The work limit of a search for undefined points.
constexpr double domain_work = 2e5;

}  // namespace

RangeProblem::RangeProblem(const Context& context, Expression expression, std::vector<Side> sides,
                           Inputs inputs)
    : inputs_(std::make_shared<const Inputs>(std::move(inputs))),
      task_{context, std::move(expression), std::move(sides), inputs_.get()} {
    for (const Side& side : task_.sides) {
        if (std::ranges::count(names_, side.name) != 0)
            throw InputError("'" + side.name + "' has two boxes");
        names_.push_back(side.name);
    }
    std::vector<std::string> unused = names_;
    for (const Node& node : task_.expression.nodes) {
        if (node.operation != Operation::variable || inputs_->contains(node.text)) continue;
        if (std::erase(unused, node.text) != 0) continue;
        throw InputError(node.place.annotate("the variable '" + node.text +
                                             "' has no box, such as '" + node.text + "=[0,1]'"));
    }
    if (!unused.empty()) {
        throw InputError("unknown variable '" + unused.front() +
                         "': it has a box, but the expression does not use it");
    }
}

ExpandedPolynomial expanded_polynomial(const RangeTask& task, std::int64_t bits) {
    // Expanding cancels digits, and at a turn the value has twice the digits of the place.
    const std::size_t along = *task.only_variable();
    const auto highest = static_cast<std::size_t>(*task.degree());
    const Prepared<Real> fine = task.prepare(Real::with_precision(2 * bits + 8 * highest + 32));
    return {fine.forms().coefficients(fine.box.outer(), along, highest), fine.box.outer()[along]};
}

Interval<Real> bisected_range(const RangeTask& task, std::int64_t bits) {
    const auto [coefficients, x] = expanded_polynomial(task, bits);
    return x.is_bounded() ? range_by_bisection(coefficients, x) : Interval<Real>::entire();
}

std::string RangeProblem::obstacle(RangeMethod method) const {
    if (method != RangeMethod::taylor && method < RangeMethod::monomial) return {};
    const auto along = only_variable();
    if (!along) return "it needs exactly one variable";
    if (method == RangeMethod::taylor) return {};
    const auto highest = task_.degree();
    if (!highest) return "the expression is not a polynomial";
    if (*highest > max_range_degree)
        return "the degree is above " + std::to_string(max_range_degree);
    return task_.sides[*along].low && task_.sides[*along].high ? "" : "the box is unbounded";
}

template <class T>
Interval<T> RangeProblem::enclose(RangeMethod method, const RangeOptions& options,
                                  const T& model) const {
    const Prepared<T> prepared = task_.prepare(model);
    const Forms<T> forms = prepared.forms();
    const Box<T> box = prepared.box.outer();
    switch (method) {
        case RangeMethod::interval:
            return forms.natural(box).range;
        case RangeMethod::mean_value:
            return forms.mean_value(box, forms.gradient(box));
        case RangeMethod::taylor:
            return forms.taylor(box, *only_variable(), options.taylor_order);
        case RangeMethod::affine:
            return forms.affine(box, options.affine);
        case RangeMethod::subdivision: {
            const auto axes = std::max<double>(std::ranges::count_if(box, is_divisible<T>), 1);
            if (std::pow(options.parts, axes) > max_grid_parts) {
                throw LimitError("a subdivision is limited to " + std::to_string(max_grid_parts) +
                                 " boxes");
            }
            const auto even =
                static_cast<std::uint64_t>(std::pow(default_grid_boxes + 1, 1 / axes));
            return forms.subdivided(box, options.parts != 0 ? options.parts : even);
        }
        default:
            break;
    }
    if (method == RangeMethod::bisection)
        return Interval<T>::around(model, bisected_range(task_, directed::precision_bits(model)));
    const std::size_t along = *only_variable();
    const Jet<Real> exact =
        expanded_polynomial(task_, directed::precision_bits(model)).coefficients;
    Jet<T> f;
    for (const Interval<Real>& coefficient : exact)
        f.push_back(Interval<T>::around(model, coefficient));
    return box[along].is_bounded() ? polynomial_range(method, f, box[along])
                                   : Interval<T>::entire();
}

Interval<Real> RangeProblem::enclose(RangeMethod method, const RangeOptions& options) const {
    if (const std::string reason = obstacle(method); !reason.empty()) {
        throw InputError("the method " +
                         std::string(range_method_names[static_cast<std::size_t>(method)]) +
                         " does not apply: " + reason);
    }
    return at_precision(options.precision_bits, [&](const auto& model) {
        return widened(enclose(method, options, model));
    });
}

std::string RangeProblem::domain_doubt(std::int64_t precision_bits) const {
    const auto search = [&](std::int64_t bits) {
        return at_precision(bits, [&](const auto& model) {
            const auto prepared = task_.prepare(model);
            return search_domain(prepared.forms(), prepared.box,
                                 task_.boxes_for(domain_work, bits));
        });
    };
    DomainReport report = search(precision_bits);
    // Rounding, or the range of a double, may be all that stands in the way.
    if (report.node != nullptr && !report.is_certain)
        report = search(2 * precision_bits + limb_bits);
    if (report.node == nullptr) return {};
    const Operation operation = report.node->operation;
    const std::string name =
        operation == Operation::divide ? "the division" : std::string(name_of(operation));
    if (report.is_everywhere)
        throw InputError(report.node->place.annotate(name + " is undefined on the whole box"));
    return report.node->place.annotate(
        name + (report.is_certain ? " is" : " may be") +
        " undefined on part of the box; the range is that of the rest");
}

std::vector<RangeProblem::Strip> RangeProblem::strips(std::size_t count,
                                                      std::int64_t precision_bits) const {
    const std::size_t along = *only_variable();
    const Prepared<Real> prepared = task_.prepare(Real::with_precision(precision_bits));
    const Forms<Real> forms = prepared.forms();
    Box<Real> box = prepared.box.outer();
    const Interval<Real> whole = box[along];
    if (!is_divisible(whole)) throw InputError("a plot needs a bounded box that is not a point");
    std::vector<Strip> all;
    for (std::size_t i = 0; i < count; ++i) {
        box[along] = grid_part(whole, i, count);
        all.push_back(
            {box[along], intersection(forms.mixed(box, {}).range, forms.taylor(box, along, 2))});
    }
    return all;
}

}  // namespace dcompute::detail
