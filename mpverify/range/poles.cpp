#include "mpverify/range/poles.hpp"

#include "mpverify/range/trend.hpp"
#include "mpverify/range/zeros.hpp"

namespace dcompute::detail {
namespace {

constexpr std::int64_t pole_bits = 128;
/// The work limit, and about the boxes that one part costs.
constexpr double pole_work = 2e7;
constexpr std::uint64_t boxes_a_part = 100;

/// The same function, in which each pole is a zero of a divisor, of a base or of a logarithm's
/// argument.
Expression with_plain_poles(const Expression& expression) {
    using enum Operation;
    std::vector<Node> nodes;
    std::vector<std::size_t> places(expression.nodes.size());
    for (std::size_t i = 0; i < places.size(); ++i) {
        const Node& node = expression.nodes[i];
        const std::size_t a = places[node.left];
        const std::size_t b = places[node.right];
        const auto make = [&](Operation operation, std::size_t left, std::size_t right,
                              std::string text = {}) {
            nodes.push_back({operation, left, right, std::move(text), 0, node.place});
            return nodes.size() - 1;
        };
        const auto of = [&](Operation function, std::size_t x) { return make(function, x, x); };
        const auto whole = [&](const char* digit) { return make(number, 0, 0, digit); };
        switch (node.operation) {
            case tan:
                make(divide, of(sin, a), of(cos, a));
                break;
            case cot:
                make(divide, of(cos, a), of(sin, a));
                break;
            case sec:
            case csc:
                make(divide, whole("1"), of(node.operation == sec ? cos : sin, a));
                break;
            case log1p:
                of(log, make(add, whole("1"), a));
                break;
            case atanh:
                make(divide,
                     make(subtract, of(log, make(add, whole("1"), a)),
                          of(log, make(subtract, whole("1"), a))),
                     whole("2"));
                break;
            case log_base:
                make(divide, of(log, a), of(log, b));
                break;
            case hypot:
                of(sqrt, make(add, make(multiply, a, a), make(multiply, b, b)));
                break;
            default:
                make(node.operation, a, b, node.text);
                nodes.back().exponent = node.exponent;
        }
        places[i] = nodes.size() - 1;
    }
    return extract_expression(nodes, places.back());
}

/// The nodes at whose zeros there may be a pole.
std::vector<std::size_t> suspects(const Formula<Real>& formula) {
    using enum Operation;
    std::vector<bool> is_suspect(formula.nodes.size());
    std::vector<std::size_t> all;
    for (std::size_t i = is_suspect.size(); i-- > 0;) {
        const auto& [operation, left, right, text, exponent, place] = formula.nodes[i];
        if (!formula.steps[i].varies) continue;
        if (is_suspect[i]) all.push_back(i);
        if (operation == variable) continue;
        const bool has_number = formula.nodes[right].operation == number;
        if (operation == divide) is_suspect[right] = true;
        if ((operation == power && !has_number) || (operation >= log && operation <= log10))
            is_suspect[left] = true;
        if (is_suspect[i] && (operation <= power || (operation >= negate && operation <= sqrt) ||
                              keeps_zero(operation)))
            is_suspect[left] = is_suspect[operation == power ? left : right] = true;
    }
    return all;
}

class PoleProofs {
public:
    explicit PoleProofs(const Prepared<Real>& whole) : whole_(whole) {}

    [[nodiscard]] std::array<bool, 2> unbounded() const { return unbounded_; }

    /// Along each axis that has no end.
    void follow_tails() {
        for (std::size_t i = 0; i < whole_.formula.nodes.size(); ++i) {
            const auto& step = whole_.formula.steps[i];
            if (whole_.formula.nodes[i].operation != Operation::variable || !step.varies) continue;
            // A finite end may be too large to be enclosed.
            if (whole_.box.lows[step.variable].hi == -directed::infinity) follow_tail(i, -1);
            if (whole_.box.highs[step.variable].lo == directed::infinity) follow_tail(i, 1);
        }
    }

    /// From each of its points, the node tends to zero on the way to the other.
    void follow(const Zeros& zeros, std::size_t node, Crossing crossing) {
        constexpr int max_halvings = 80;
        for (int halvings = 0; halvings <= max_halvings && !(unbounded_[0] && unbounded_[1]);
             ++halvings) {
            const auto box = halvings % 8 == 0 ? zeros.continuous_hull(crossing) : std::nullopt;
            const auto is_proved = [&](const SignedPoint& start) {
                return start.sign == 0 ||
                       note(divergence(whole_.formula, *box, node, Trend::to_zero(start.sign)));
            };
            if ((box && std::ranges::count_if(crossing, is_proved) == 2) ||
                !zeros.shorten(crossing))
                return;
        }
    }

private:
    bool note(int sign) {
        if (sign != 0) unbounded_[sign > 0 ? 1 : 0] = true;
        return sign != 0;
    }

    void follow_tail(std::size_t node, int direction) {
        const std::size_t axis = whole_.formula.steps[node].variable;
        for (Box<Real> box : landmarks(whole_.box)) {
            if (!box[axis].is_bounded()) continue;
            for (const double start : {0x1p10, 0x1p100}) {
                const Interval<Real> tail{
                    std::max(directed::like(whole_.formula.model, start), box[axis].magnitude()),
                    directed::infinity};
                box[axis] = direction > 0 ? tail : -tail;
                note(divergence(whole_.formula, box, node, Trend::to_infinity(direction)));
                note(whole_.forms().gradient(box)[axis].sign() * direction);
                box[axis] = tail.lo;
            }
        }
    }

    const Prepared<Real>& whole_;
    std::array<bool, 2> unbounded_{};
};

}  // namespace

std::array<bool, 2> examine_poles(RangeTask& task) {
    if (const Prepared<double> rough = task.prepare(0.0);
        rough.forms().natural(rough.box.outer()).range.is_bounded())
        return {};
    RangeTask plain = task;
    plain.expression = with_plain_poles(task.expression);
    const Prepared<Real> whole = plain.prepare(Real::with_precision(pole_bits));
    PoleProofs proofs(whole);
    proofs.follow_tails();
    std::vector<std::size_t> nodes = suspects(whole.formula);
    nodes.resize(std::min(nodes.size(), 1 + plain.boxes_for(pole_work, pole_bits) / boxes_a_part));
    std::vector<int> signs(plain.expression.nodes.size());
    for (const std::size_t node : nodes) {
        const Zeros zeros(plain, whole, node);
        for (Crossing& crossing : zeros.crossings())
            proofs.follow(zeros, node, std::move(crossing));
        signs[node] = zeros.sign_beside_end();
    }
    if (std::ranges::count(signs, 0) != std::ssize(signs)) {
        task = plain;
        task.signs = std::move(signs);
    }
    return proofs.unbounded();
}

}  // namespace dcompute::detail
