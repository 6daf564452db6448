#include "mpverify/range/task.hpp"

namespace dcompute::detail {

std::vector<std::string> RangeTask::names() const {
    std::vector<std::string> all(sides.size());
    std::ranges::transform(sides, all.begin(), &Side::name);
    return all;
}

template <class T>
Prepared<T> RangeTask::prepare(const T& model) const {
    Prepared<T> prepared{{context, expression, names(), *inputs, model}, {}};
    for (std::size_t i = 0; i < signs.size(); ++i) prepared.formula.steps[i].sign = signs[i];
    for (const Side& side : sides) {
        const auto [low, high] =
            enclose_ends(context, side, *inputs, directed::precision_bits(model));
        prepared.box.lows.push_back(Interval<T>::around(model, low));
        prepared.box.highs.push_back(Interval<T>::around(model, high));
    }
    return prepared;
}

template Prepared<double> RangeTask::prepare(const double&) const;
template Prepared<Real> RangeTask::prepare(const Real&) const;

RangeTask RangeTask::restricted_to(Expression part) const {
    RangeTask task{context, std::move(part), {}, inputs};
    std::ranges::copy_if(sides, std::back_inserter(task.sides), [&](const Side& side) {
        return std::ranges::any_of(task.expression.nodes, [&](const Node& node) {
            return node.operation == Operation::variable && node.text == side.name;
        });
    });
    return task;
}

std::optional<std::size_t> RangeTask::only_variable() const {
    if (sides.size() == 1) return 0;
    const FuzzyBox<Real> box = prepare(Real::with_precision(256)).box;
    std::optional<std::size_t> found;
    for (std::size_t i = 0; i < sides.size(); ++i) {
        if (box.lows[i] == box.highs[i]) continue;
        if (found) return std::nullopt;
        found = i;
    }
    return found;
}

std::optional<double> RangeTask::degree() const {
    const auto along = only_variable();
    if (!along) return std::nullopt;
    const std::vector<Node>& nodes = expression.nodes;
    std::vector<double> degrees(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const Node& node = nodes[i];
        const bool is_leaf = operand_count(node.operation) == 0;
        const double left = is_leaf ? 0 : degrees[node.left];
        const double right = is_leaf ? 0 : degrees[node.right];
        if (left + right == 0) {
            degrees[i] =
                node.operation == Operation::variable && node.text == sides[*along].name ? 1 : 0;
        } else if (node.operation == Operation::multiply) {
            degrees[i] = left + right;
        } else if (node.operation <= Operation::subtract || node.operation == Operation::negate ||
                   (node.operation == Operation::divide && right == 0)) {
            degrees[i] = std::max(left, right);
        } else if (node.operation == Operation::power && right == 0) {
            const Expression exponent = extract_expression(nodes, node.right);
            const Formula<double> formula(context, exponent, names(), *inputs, 0);
            if (formula.steps.back().varies) return std::nullopt;
            const Interval<double> value = Forms<double>{formula}.natural({}).range;
            if (!is_whole(value) || value.lo < 0) return std::nullopt;
            // `left` may have overflowed, and infinity times zero would pass every limit.
            degrees[i] = value.lo == 0 ? 1 : left * value.lo;
        } else {
            return std::nullopt;
        }
    }
    return degrees.back();
}

double RangeTask::box_work(std::int64_t bits) const {
    const double words = static_cast<double>(limbs_for_bits(bits));
    const double count = static_cast<double>(expression.nodes.size());
    const double arithmetic =
        (bits == directed::double_bits ? 1 : 10 + words * words / 20) * (1 + count / 40);
    double work = 1;
    for (const Node& node : expression.nodes) {
        const bool is_plain =
            node.operation <= Operation::divide || node.operation == Operation::negate;
        const double weight = node.operation >= Operation::erf     ? 1000
                              : node.operation == Operation::power ? 20
                                                                   : 100;
        work +=
            is_plain ? arithmetic : arithmetic * 5 + weight * (1 + words * std::sqrt(words) / 4);
    }
    return work;
}

}  // namespace dcompute::detail
