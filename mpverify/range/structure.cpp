#include "mpverify/range/structure.hpp"

#include <numeric>

namespace dcompute::detail {
namespace {

struct Wiring {
    explicit Wiring(const RangeTask& task)
        : nodes(task.expression.nodes), varies(nodes.size()), readers(nodes.size()) {
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            const Node& node = nodes[i];
            varies[i] = node.operation == Operation::variable && !task.inputs->contains(node.text);
            for (const std::size_t operand : operands(i)) {
                varies[i] = varies[i] || varies[operand];
                ++readers[operand];
            }
        }
    }

    [[nodiscard]] std::vector<std::size_t> operands(std::size_t i) const {
        std::vector both{nodes[i].left, nodes[i].right};
        both.resize(operand_count(nodes[i].operation));
        return both;
    }

    /// Those in which a node is linear, or none.
    [[nodiscard]] std::vector<std::size_t> linear_operands(std::size_t i) const {
        using enum Operation;
        const Node& node = nodes[i];
        if (!varies[i] || readers[i] > 1) return {};
        if (node.operation == add || node.operation == subtract || node.operation == negate)
            return operands(i);
        if (node.operation == multiply && !varies[node.left]) return {node.right};
        if ((node.operation == multiply || node.operation == divide) && !varies[node.right])
            return {node.left};
        return {};
    }

    const std::vector<Node>& nodes;
    std::vector<bool> varies;
    std::vector<int> readers;
};

/// The expression is linear in the nodes below a tree of sums and constant factors at its top.
class LinearTop {
public:
    explicit LinearTop(const RangeTask& task)
        : shape_(task), is_top_(shape_.nodes.size()), links_(shape_.nodes.size()) {
        std::iota(links_.begin(), links_.end(), 0);
        std::vector<bool> is_reached(is_top_.size());
        is_reached.back() = true;
        for (std::size_t i = is_top_.size(); i-- > 0;) {
            if (is_reached[i]) {
                for (const std::size_t operand : shape_.linear_operands(i))
                    is_top_[i] = is_reached[operand] = true;
            }
            for (const std::size_t operand : shape_.operands(i)) {
                if (!is_top_[i] && shape_.varies[operand]) links_[group_of(operand)] = group_of(i);
            }
        }
    }

    /// One node for each set of variables that terms connect.
    std::vector<std::size_t> groups() {
        std::vector<std::size_t> all;
        for (std::size_t i = 0; i < links_.size(); ++i) {
            if (shape_.varies[i] && !is_top_[i] && links_[i] == i) all.push_back(i);
        }
        return all;
    }

    /// With zero for the terms of other groups.
    Expression summand(std::size_t group, bool has_constants) {
        std::vector<Node> nodes = shape_.nodes;
        std::vector<std::optional<std::size_t>> kept(nodes.size());
        for (std::size_t i = 0; i < kept.size(); ++i) {
            if (!is_top_[i]) {
                if (shape_.varies[i] ? group_of(i) == group : has_constants) kept[i] = i;
                continue;
            }
            Node& node = nodes[i];
            const std::vector<std::size_t> linear = shape_.linear_operands(i);
            const auto first = kept[linear.front()];
            const auto last = kept[linear.back()];
            if (!first && !last) continue;
            kept[i] = i;
            if (first && last) {
                if (node.left == linear.front()) node.left = *first;
                if (node.right == linear.back()) node.right = *last;
            } else if (last && node.operation == Operation::subtract) {
                node.operation = Operation::negate;
                node.left = node.right = *last;
            } else {
                kept[i] = first ? first : last;
            }
        }
        return extract_expression(nodes, *kept.back());
    }

private:
    std::size_t group_of(std::size_t i) {
        while (links_[i] != i) i = links_[i] = links_[links_[i]];
        return i;
    }

    Wiring shape_;
    std::vector<bool> is_top_;
    std::vector<std::size_t> links_;
};

/// For each side, 1 or -1 as a part of the expression rises or falls with it, and 0 if it is not in
/// that part. Nothing unless that is proved on a bounded box.
std::optional<Face> directions_of(const RangeTask& task, const Expression& part) {
    const RangeTask own = task.restricted_to(part);
    const Prepared<double> prepared = own.prepare(0.0);
    const Box<double> box = prepared.box.outer();
    const Box<double> gradient = prepared.forms().gradient(box);
    Face directions(task.sides.size());
    for (std::size_t i = 0; i < box.size(); ++i) {
        if (!box[i].is_bounded() || (gradient[i].lo < 0 && gradient[i].hi > 0)) return std::nullopt;
        directions[std::ranges::find(task.sides, own.sides[i].name, &Side::name) -
                   task.sides.begin()] = gradient[i].lo >= 0 ? 1 : -1;
    }
    return directions;
}

/// Each face with each edge of a path from the corner of the least value to that of the greatest.
std::vector<Face> with_edges(const std::vector<Face>& faces, const Face& directions) {
    std::vector<Face> all;
    for (std::size_t free = 0; free < directions.size(); ++free) {
        if (directions[free] == 0) continue;
        for (Face face : faces) {
            for (std::size_t i = 0; i < face.size(); ++i) {
                if (i != free && directions[i] != 0)
                    face[i] = i < free ? directions[i] : -directions[i];
            }
            all.push_back(std::move(face));
        }
    }
    return all;
}

}  // namespace

std::vector<Expression> independent_summands(const RangeTask& task) {
    LinearTop top(task);
    const std::vector<std::size_t> groups = top.groups();
    if (groups.size() < 2) return {task.expression};
    std::vector<Expression> summands;
    summands.reserve(groups.size());
    for (const std::size_t group : groups) summands.push_back(top.summand(group, summands.empty()));
    return summands;
}

std::vector<Face> sufficient_faces(const RangeTask& task) {
    constexpr std::size_t max_faces = 64;
    const Wiring shape(task);
    // The variables under a node, if nothing else reads them or the steps between.
    std::vector<std::optional<std::size_t>> own_variables(shape.nodes.size());
    for (std::size_t i = 0; i < shape.nodes.size(); ++i) {
        own_variables[i] = shape.varies[i] && shape.operands(i).empty() ? 1 : 0;
        for (const std::size_t operand : shape.operands(i)) {
            if (!shape.varies[operand] || !own_variables[i]) continue;
            const bool is_own = shape.readers[operand] == 1 && own_variables[operand];
            own_variables[i] =
                is_own ? std::optional(*own_variables[i] + *own_variables[operand]) : std::nullopt;
        }
    }
    std::vector<Face> faces{Face(task.sides.size())};
    std::vector<bool> is_taken(shape.nodes.size());
    int tries = 16;
    for (std::size_t i = shape.nodes.size(); i-- > 0;) {
        const std::size_t count = own_variables[i].value_or(0);
        if (!is_taken[i] && count >= 2 && count * faces.size() <= max_faces && tries-- > 0) {
            if (const auto directions = directions_of(task, extract_expression(shape.nodes, i))) {
                faces = with_edges(faces, *directions);
                is_taken[i] = true;
            }
        }
        for (const std::size_t operand : shape.operands(i))
            is_taken[operand] = is_taken[operand] || is_taken[i];
    }
    return faces;
}

}  // namespace dcompute::detail
