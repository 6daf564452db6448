#include "mpverify/expression/evaluate.hpp"

#include "engine/number/cache.hpp"
#include "mpverify/certify/rounding.hpp"
#include "mpverify/expression/operations/operations.hpp"
#include "mpverify/expression/proof/algebraic.hpp"
#include "radix/convert/convert.hpp"
#include "series/constants/constants.hpp"
#include "series/special/gamma.hpp"
#include "series/special/zeta.hpp"

namespace dcompute::detail {
namespace {

/// Exact values may always be this long, and this much longer than the numbers given.
constexpr std::int64_t least_exact_bits = std::int64_t{1} << 18;
/// They may grow to this where balls have failed.
constexpr std::int64_t most_exact_bits = std::int64_t{1} << 25;

/// The work of all proofs for one expression: a few seconds at most.
constexpr std::int64_t proof_work = std::int64_t{1} << 29;
/// That of a look at a ball which might still decide: a few milliseconds.
constexpr std::int64_t glance_work = std::int64_t{1} << 23;
/// After so many passes, a proof is tried however wide the balls are.
constexpr int patient_passes = 3;
constexpr std::int64_t narrow_bits = 24;

/// The last use of a node that a pass does not need.
constexpr std::size_t unused = 0;

/// A node's work space, in numbers of the working precision.
std::uint64_t work_space_numbers(Operation operation) {
    switch (operation) {
        case Operation::number:
        case Operation::variable:
        case Operation::negate:
        case Operation::abs:
            return 0;
        case Operation::add:
        case Operation::subtract:
        case Operation::multiply:
        case Operation::divide:
        case Operation::sqrt:
        case Operation::cbrt:
        case Operation::hypot:
            return 16;
        default:
            const bool is_step = operation >= Operation::floor ||
                                 (operation >= Operation::mod && operation <= Operation::max);
            return is_step ? 16 : 40;
    }
}

std::string hint_for(const std::string& unknown_name) {
    if (unknown_name == "i") return "; the imaginary unit needs eval --complex";
    if (unknown_name.find("π") != std::string::npos) return "; between two names, write '*'";
    return find_function(unknown_name) ? "; the function needs brackets" : "";
}

}  // namespace

Exact to_exact(const Context& context, const WrittenNumber& number) {
    if (std::abs(number.scale()) > max_decimal_exponent) {
        throw LimitError("the number's exponent is past the limit of 3e17");
    }
    Integer digits = digits_to_integer(context, number.digits.any(), number.base);
    if (number.negative) digits.negate();
    if (number.base == 10) return {{std::move(digits)}, number.scale()};
    if (std::abs(number.exponent) > 1'000'000'000) {
        throw LimitError("an exponent is limited to 1e9 in a base other than 10");
    }
    Integer unit = power(context, number.base, std::abs(number.scale()));
    if (number.scale() > 0) return Exact(multiply(context, digits, unit));
    return Rational{std::move(digits), std::move(unit)};
}

Evaluator::Evaluator(const Context& context, const Expression& expression, const Inputs& inputs)
    : context_(context),
      nodes_(expression.nodes),
      inputs_(inputs),
      values_(nodes_.size()),
      sketches_(nodes_.size()),
      budget_{proof_work} {
    for (const Node& node : nodes_) {
        if (node.operation == Operation::number)
            input_bits_ += bits_for_digits(node.text.size(), 10);
        if (node.operation != Operation::variable) continue;
        const auto input = inputs.find(node.text);
        if (input == inputs.end()) {
            throw InputError(
                node.place.annotate("unknown name '" + node.text + "'" + hint_for(node.text)));
        }
        input_bits_ += input->second.bits();
    }
}

bool Evaluator::is_settled(std::size_t index) const {
    return values_[index] && values_[index]->exact() != nullptr;
}

/// For each node, the last node of the next pass that reads it.
std::vector<std::size_t> Evaluator::find_last_uses() const {
    std::vector<std::size_t> last_use(nodes_.size(), unused);
    last_use.back() = nodes_.size();
    for (std::size_t i = nodes_.size(); i-- > 0;) {
        const Node& node = nodes_[i];
        if (last_use[i] == unused || is_settled(i) || operand_count(node.operation) == 0) continue;
        for (const std::size_t operand : {node.left, node.right}) {
            last_use[operand] = std::max(last_use[operand], i);
        }
    }
    return last_use;
}

std::int64_t Evaluator::max_exact_bits(std::int64_t precision_bits) const {
    // Past the working precision, balls are faster. Two passes usually suffice, so a third hints
    // at a cancellation or a tie that only exact values can settle.
    const std::int64_t usual = least_exact_bits + std::max(precision_bits, input_bits_);
    const int growth_bits = std::clamp(3 * (passes_ - 1), 0, 9);
    return std::min(usual << growth_bits, std::max(most_exact_bits, 4 * usual));
}

std::uint64_t Evaluator::work_bytes(const Node& node, std::int64_t precision_bits) const {
    const Arithmetic at{context_, precision_bits};
    if (node.operation == Operation::constant) {
        return constant_scratch_bytes(at, *find_constant(node.text));
    }
    const auto exact_operand = [&]() -> std::optional<Rational> {
        if (!is_settled(node.left)) return std::nullopt;
        return ExactArithmetic{context_}.lowest_terms(*values_[node.left]->exact());
    };
    // A special function of a long argument merges matrices. Its lengths are measured.
    const auto is_short = [&](std::size_t operand) {
        return is_settled(operand) && values_[operand]->exact()->expanded_bits() <= 256;
    };
    const auto number_bytes = static_cast<std::uint64_t>(precision_bits / 8);
    const std::uint64_t usual = work_space_numbers(node.operation) * number_bytes;
    switch (node.operation) {
        case Operation::gamma:
        case Operation::lgamma:
        case Operation::factorial:
        case Operation::binomial: {
            const auto x = exact_operand();
            if (x && x->denominator == 1 && node.operation != Operation::lgamma) return usual;
            return gamma_peak_bytes(at, x && x->denominator.size() == 1);
        }
        case Operation::zeta: {
            const auto s = exact_operand();
            return zeta_peak_bytes(at, s && s->denominator == 1);
        }
        case Operation::ei:
            return 85 * number_bytes;
        case Operation::ci:
            return (is_short(node.left) ? 85 : 150) * number_bytes;
        case Operation::si:
            return is_short(node.left) ? usual : 150 * number_bytes;
        case Operation::erf:
        case Operation::erfc:
        case Operation::j0:
            return is_short(node.left) ? usual : 125 * number_bytes;
        case Operation::besselj:
            return is_short(node.right) ? usual : 125 * number_bytes;
        default:
            return usual;
    }
}

std::uint64_t Evaluator::peak_bytes(std::int64_t precision_bits) const {
    const std::vector<std::size_t> last_use = find_last_uses();
    const auto number_bytes = static_cast<std::uint64_t>(precision_bits / 8);
    std::vector<bool> holds_ball(nodes_.size());
    std::uint64_t live = 0;
    std::uint64_t peak = 0;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
        const Node& node = nodes_[i];
        if (last_use[i] == unused || is_settled(i)) continue;
        peak = std::max(peak, live * number_bytes + work_bytes(node, precision_bits));
        holds_ball[i] = true;
        ++live;
        if (operand_count(node.operation) == 0) continue;
        for (const std::size_t operand : {node.left, node.right}) {
            if (last_use[operand] != i || !holds_ball[operand]) continue;
            holds_ball[operand] = false;
            --live;
        }
    }
    return peak + static_cast<std::uint64_t>(input_bits_ / 4);
}

void Evaluator::require_work(std::int64_t precision_bits) const {
    // A later sketch may be narrow although most of the precision has cancelled, and the work too.
    if (passes_ != 1) return;
    const std::vector<std::size_t> last_use = find_last_uses();
    for (std::size_t i = 0; i < reached_; ++i) {
        const Node& node = nodes_[i];
        if (last_use[i] == unused || is_settled(i) || operand_count(node.operation) != 1) continue;
        if (is_settled(node.left)) continue;
        refuse_ahead({context_, precision_bits}, node, sketches_[node.left].ball);
    }
}

bool Evaluator::prove_at(std::size_t target, proof::Budget& budget) {
    const auto exact = [&](std::size_t i) { return is_settled(i) ? values_[i]->exact() : nullptr; };
    auto proved = proof::prove_rationals(
        context_, {nodes_, exact, sketches_, target, target < reached_}, budget);
    for (auto& [index, value] : proved) values_[index] = std::move(value);
    return !proved.empty();
}

bool Evaluator::prove() {
    return reached_ == nodes_.size() && prove_at(nodes_.size() - 1, budget_);
}

bool Evaluator::has_narrow_operands(const Node& node) const {
    return std::ranges::all_of(std::array{node.left, node.right}, [&](std::size_t i) {
        const Ball& ball = sketches_[i].ball;
        return is_settled(i) || ball.accuracy_bits() > narrow_bits ||
               ball.radius().top_bits() < -narrow_bits;
    });
}

Enclosure Evaluator::evaluate(std::int64_t precision_bits) {
    const std::int64_t exact_bits = max_exact_bits(precision_bits);
    if (++passes_ > patient_passes) prove();
    for (proof::Budget glance{glance_work};;) {
        try {
            Enclosure value = pass(precision_bits, exact_bits);
            // A ball around a short fraction most likely lies on a boundary.
            if (value.anchor || !proof::striking_fraction_in(sketches_.back().ball) ||
                !prove_at(nodes_.size() - 1, glance)) {
                return value;
            }
        } catch (const NeedsPrecision&) {
            const bool is_ripe = passes_ > patient_passes || has_narrow_operands(nodes_[reached_]);
            if (!is_ripe || !prove_at(reached_, budget_)) throw;
        }
    }
}

Enclosure Evaluator::pass(std::int64_t precision_bits, std::int64_t exact_bits) {
    const std::vector<std::size_t> last_use = find_last_uses();
    const Arithmetic arithmetic{context_, precision_bits};
    const Operations operations(arithmetic, exact_bits);
    const Arithmetic rough{context_.unmonitored(), proof::sketch_bits};
    const auto compute = [&](const Node& node) -> Enclosure {
        switch (node.operation) {
            case Operation::number:
                return Exact({digits_to_integer(context_.unmonitored(), node.text, 10)},
                             node.exponent);
            case Operation::variable:
                return inputs_.at(node.text);
            case Operation::constant:
                return constant(arithmetic, *find_constant(node.text));
            default:
                return operations.apply(node, *values_[node.left], *values_[node.right]);
        }
    };

    // Whether a node feeds one that is not exact, so that the next pass will read it.
    std::vector<bool> feeds_ball(nodes_.size());
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
        const Node& node = nodes_[i];
        if (last_use[i] == unused) continue;
        const bool was_settled = is_settled(i);
        reached_ = i;
        if (!was_settled) values_[i] = compute(node);
        if (is_settled(i)) {
            values_[i]->ball = Ball();
        } else {
            sketches_[i] = {rough.round(values_[i]->ball), values_[i]->sign()};
        }
        if (was_settled || operand_count(node.operation) == 0) continue;
        for (const std::size_t operand : {node.left, node.right}) {
            if (!is_settled(i)) feeds_ball[operand] = true;
            if (last_use[operand] != i) continue;
            if (is_settled(operand) && feeds_ball[operand]) {
                values_[operand]->ball = Ball();
            } else {
                values_[operand].reset();
            }
        }
    }
    // An exact result takes its operands with it, and leaves nothing to prove.
    reached_ = is_settled(nodes_.size() - 1) ? 0 : nodes_.size();
    return *std::exchange(values_.back(), std::nullopt);
}

Enclosure evaluate_precisely(const Context& context, const Expression& expression,
                             const Inputs& inputs, std::int64_t precision_bits,
                             const std::function<void(std::uint64_t)>& require_memory) {
    constexpr std::int64_t max_extra_bits = 1 << 14;
    Evaluator evaluator(context, expression, inputs);
    for (std::int64_t extra = limb_bits;; extra *= 4) {
        try {
            if (require_memory) require_memory(evaluator.peak_bytes(precision_bits + extra));
            Enclosure value = evaluator.evaluate(precision_bits + extra);
            if (value.exact() != nullptr)
                value.ball = to_ball({context, precision_bits + extra}, *value.exact());
            if (value.ball.accuracy_bits() > precision_bits || extra >= max_extra_bits)
                return value;
        } catch (const NeedsPrecision&) {
            if (extra >= max_extra_bits) throw;
        }
    }
}

Certified certify_expression(const Context& context, const Expression& expression,
                             const Inputs& inputs, const Format& format, Effort effort) {
    if (effort.first_precision_bits == 0) effort.first_precision_bits = survey_bits;
    const PageReuse page_reuse;
    // Functions share pi and the logarithms; a lone constant would only be copied.
    BallCache cache;
    Context caching = context;
    if (context.cache == nullptr && expression.nodes.size() > 1) caching.cache = &cache;
    Evaluator evaluator(caching, expression, inputs);
    bool was_narrow = false;
    return certify(context, format, effort, [&](std::int64_t precision_bits) {
        if (std::exchange(was_narrow, false)) evaluator.prove();
        evaluator.require_work(precision_bits);
        if (effort.require_memory) effort.require_memory(evaluator.peak_bytes(precision_bits));
        context.begin_phase("evaluate");
        Enclosure value = evaluator.evaluate(precision_bits);
        was_narrow = Rounder{context, format}.missing_bits(value.ball) == 0;
        return value;
    });
}

}  // namespace dcompute::detail
