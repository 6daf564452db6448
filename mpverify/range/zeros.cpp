#include "mpverify/range/zeros.hpp"

#include <deque>

namespace dcompute::detail {
namespace {

constexpr std::size_t max_crossings = 8;
constexpr std::size_t max_sampled_boxes = 64;
constexpr std::size_t max_signed_boxes = 256;

Box<Real> hull_of(Box<Real> a, const Box<Real>& b) {
    for (std::size_t i = 0; i < a.size(); ++i) a[i] = hull(a[i], b[i]);
    return a;
}

std::array<Box<Real>, 2> halves_of(const Box<Real>& box, std::size_t axis) {
    std::array both{box, box};
    both[0][axis].hi = both[1][axis].lo = box[axis].middle();
    return both;
}

/// Returns the place of its result.
std::size_t append(std::vector<Node>& nodes, const Expression& expression) {
    const std::size_t first = nodes.size();
    for (Node node : expression.nodes) {
        node.left += first;
        node.right += first;
        nodes.push_back(std::move(node));
    }
    return nodes.size() - 1;
}

}  // namespace

std::vector<Box<Real>> landmarks(const FuzzyBox<Real>& box) {
    std::vector all{box.sample(box.outer()), box.sample(box.outer()), box.lows, box.highs};
    for (Interval<Real>& side : all[1]) side = directed::like(side.lo, 0);
    all[1] = box.sample(all[1]);
    for (Box<Real>& point : all) {
        for (std::size_t i = 0; i < point.size(); ++i) {
            if (!point[i].is_bounded()) point[i] = all[0][i];
        }
    }
    return all;
}

Zeros::Zeros(const RangeTask& task, const Prepared<Real>& whole, std::size_t node)
    : task_(task),
      box_(whole.box),
      part_(extract_expression(task.expression.nodes, node)),
      formula_(task.context, part_, task.names(), *task.inputs, whole.formula.model) {
    for (std::size_t i = 0; i < part_.nodes.size(); ++i) {
        if (part_.nodes[i].operation == Operation::variable && formula_.steps[i].varies)
            axes_.push_back(formula_.steps[i].variable);
    }
}

std::optional<SignedPoint> Zeros::signed_point(Box<Real> place) const {
    const auto [value, doubt] = forms_.natural(place);
    if (doubt != nullptr || value.sign() == 0) return std::nullopt;
    return SignedPoint{std::move(place), value.sign()};
}

/// Intervals seldom show that, so the ends go in as they are written, and `eval` proves it.
bool Zeros::is_zero_at(const Box<Real>& place) const {
    constexpr std::int64_t bits = 256;
    const auto [value, doubt] = forms_.natural(place);
    if (!value.contains_zero() || (value.is_zero() && doubt == nullptr)) return value.is_zero();
    const Context context = task_.context.unmonitored();
    Inputs inputs = *task_.inputs;
    std::vector<Node> nodes;
    std::vector<std::size_t> places(part_.nodes.size());
    for (std::size_t i = 0; i < places.size(); ++i) {
        Node node = part_.nodes[i];
        if (node.operation == Operation::variable && formula_.steps[i].varies) {
            const std::size_t axis = formula_.steps[i].variable;
            if (!place[axis].is_point()) {
                const Side& side = task_.sides[axis];
                places[i] = append(nodes, *(place[axis] == box_.lows[axis] ? side.low : side.high));
                continue;
            }
            const auto exact = ExactArithmetic{context, 1 << 16}.from_ball(place[axis].lo.ball());
            if (!exact) return false;
            // No end can use this name.
            node.text += "'";
            inputs.insert_or_assign(node.text, *exact);
        }
        node.left = places[node.left];
        node.right = places[node.right];
        places[i] = nodes.size();
        nodes.push_back(std::move(node));
    }
    const Expression expression = extract_expression(nodes, places.back());
    try {
        Evaluator evaluator(context, expression, inputs);
        Enclosure result = evaluator.evaluate(bits);
        if (result.exact() == nullptr && evaluator.prove()) result = evaluator.evaluate(bits);
        return result.exact() != nullptr && compare(context, *result.exact(), Exact()) == 0;
    } catch (const NeedsPrecision&) {
        return false;
    } catch (const InputError&) {
        return false;
    } catch (const LimitError&) {
        return false;
    }
}

void Zeros::add_crossings_at_zeros(std::vector<Crossing>& found,
                                   const std::vector<Box<Real>>& places) const {
    for (auto place = places.begin(); place != places.end() && found.size() < max_crossings;
         ++place) {
        if (std::find(places.begin(), place, *place) != place || !is_zero_at(*place)) continue;
        for (const std::size_t axis : axes_) {
            for (const Interval<Real>& end : {box_.lows[axis], box_.highs[axis]}) {
                Box<Real> near = *place;
                near[axis] = hull(near[axis], end);
                if (auto start = signed_point(box_.sample(near)))
                    found.push_back({*std::move(start), {*place, 0}});
            }
        }
    }
}

std::vector<Crossing> Zeros::crossings() const {
    std::vector<Crossing> found;
    if (!forms_.natural(box_.outer()).range.contains_zero()) return found;
    std::vector<Box<Real>> places = landmarks(box_);
    for (const std::size_t axis : axes_) {
        for (const Interval<Real>& end : {box_.lows[axis], box_.highs[axis]}) {
            if (!end.is_bounded()) continue;
            places.push_back(places[0]);
            places.back()[axis] = end;
        }
    }
    std::deque<std::pair<Box<Real>, std::size_t>> open{{box_.outer(), 0}};
    for (std::size_t count = 0; count < max_sampled_boxes && !open.empty();
         ++count, open.pop_front()) {
        const auto& [box, depth] = open.front();
        for (Box<Real>& half : halves_of(box, axes_[depth % axes_.size()])) {
            Box<Real> place = box_.sample(half);
            const bool may_vanish = forms_.natural(half).range.contains_zero();
            if (may_vanish) open.emplace_back(std::move(half), depth + 1);
            places.push_back(std::move(place));
        }
    }
    add_crossings_at_zeros(found, places);
    std::ranges::sort(places, {}, [&](const Box<Real>& place) { return place[axes_[0]].lo; });
    std::optional<SignedPoint> last;
    for (Box<Real>& place : places) {
        auto point = signed_point(std::move(place));
        if (!point) continue;
        if (last && last->sign != point->sign && found.size() < 2 * max_crossings)
            found.push_back({*last, *point});
        last = std::move(point);
    }
    return found;
}

bool Zeros::shorten(Crossing& crossing) const {
    auto& [first, second] = crossing;
    const Box<Real> middle = box_.sample(hull_of(first.place, second.place));
    auto point = signed_point(middle);
    if (!point) point = signed_point(box_.sample(hull_of(first.place, middle)));
    if (!point) return false;
    (point->sign == second.sign ? second : first) = *std::move(point);
    return true;
}

std::optional<Box<Real>> Zeros::continuous_hull(const Crossing& crossing) const {
    Box<Real> box = hull_of(crossing[0].place, crossing[1].place);
    if (!forms_.is_continuous(box)) return std::nullopt;
    return box;
}

int Zeros::sign_beside_end() const {
    if (axes_.size() != 1) return 0;
    const std::size_t axis = axes_[0];
    const std::array ends{box_.lows[axis], box_.highs[axis]};
    const Box<Real> centre = box_.sample(box_.outer());
    std::array<bool, 2> is_zero{};
    for (std::size_t i = 0; i < ends.size(); ++i) {
        Box<Real> place = centre;
        place[axis] = ends[i];
        is_zero[i] = is_divisible(ends[i]) && ends[0] != ends[1] && is_zero_at(place);
    }
    const auto inside = signed_point(centre);
    if (!inside || !(is_zero[0] || is_zero[1])) return 0;
    std::vector<Box<Real>> open{box_.outer()};
    for (std::size_t count = 0; !open.empty(); ++count) {
        if (count == max_signed_boxes) return 0;
        const Box<Real> box = std::move(open.back());
        open.pop_back();
        const auto [range, gradient, is_continuous] = forms_.sloped(box);
        const Interval<Real> slope = gradient[axis] * inside->sign;
        const auto holds_end = [&](std::size_t i) {
            return is_zero[i] && hull(box[axis], ends[i]) == box[axis];
        };
        if ((intersection(range, forms_.mean_value(box, gradient)) * inside->sign).lo >= 0 ||
            (holds_end(0) && slope.lo >= 0) || (holds_end(1) && slope.hi <= 0))
            continue;
        std::ranges::move(halves_of(box, axis), std::back_inserter(open));
    }
    return inside->sign;
}

}  // namespace dcompute::detail
