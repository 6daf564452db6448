// The tournament over the ranks of a home. Its tree is cut into a few batches. Each rank does one
// part of a batch in its own memory, and all merges from there up are far steps, which every rank
// takes part in. The batches do not depend on the number of ranks, unless they are short.
#pragma once

#include <functional>
#include <vector>

#include "engine/number/transfer.hpp"
#include "engine/tournament.hpp"

namespace dcompute::detail {

/// Makes the balls of a range's block, on any rank, from the balls that define a rule.
using MakePart = std::vector<Ball> (*)(const Context&, std::span<const Ball> parameters, TermRange,
                                       double share);

far::Message run_parts(const Context& context, far::Home& home, far::Message& order, MakePart make);

/// The routine that does the parts of a batch.
template <MakePart Make>
constexpr far::Routine parts_routine(std::string_view name) {
    return {name, [](const Context& context, far::Home& home, far::Message& order) {
                return run_parts(context, home, order, Make);
            }};
}

/// How the ranks share one tournament.
struct Spread {
    const far::Routine* routine = nullptr;
    std::vector<Ball> parameters;
    /// As for `concurrent_terms`: the parts of a batch are what one process would do side by side.
    double precision_bits = 0;
    double term_bits = 0;
    /// A part starts at a multiple of this from the start of its batch.
    std::uint64_t grain = 1;
    /// The work for term k in a part of so many terms, in any unit.
    std::function<double(std::uint64_t k, std::uint64_t part_terms)> term_cost = [](auto...) {
        return 1.0;
    };
};

struct Batch {
    /// The balls of one part, once.
    std::vector<Ball> take(std::size_t part);

    /// Part i has the terms from cuts[i] to cuts[i + 1].
    std::vector<std::uint64_t> cuts;
    /// Equally many for each part.
    std::vector<DealtBall> balls;
    /// As the parts have counted them.
    std::uint64_t computed_terms = 0;
    std::uint64_t reused_terms = 0;
};

/// The cuts of a batch: at most `ranks` parts, none empty, of about equal cost.
std::vector<std::uint64_t> even_cuts(const Spread& spread, TermRange range, int ranks);

Batch run_batch(const Context& context, const Spread& spread, TermRange range, double share);

/// Whether there are other ranks, and the range is worth their time.
bool can_spread(const Context& context, TermRange range, std::uint64_t task_terms);

/// A rule whose leaves are the batches of another. That one gives `block_of(balls)`, and
/// `join(context, range, middle, left, right)`, a merge at any place.
template <class Rule>
class SpreadRule {
public:
    using Block = typename Rule::Block;

    /// The part of a tournament's progress that is left to the merges above the batches.
    static constexpr double top_share = 0.15;

    SpreadRule(const Context& context, Rule& rule, Spread spread, TermRange whole, double share)
        : context_(context),
          rule_(rule),
          spread_(std::move(spread)),
          term_share_(share * (1 - top_share) / static_cast<double>(whole.size())),
          batch_terms_(static_cast<std::uint64_t>(
              std::max(spread_.precision_bits * concurrent_part,
                       4 * static_cast<double>(far::max_near_bits(context.home))) /
              std::max(spread_.term_bits, 1.0))) {}

    [[nodiscard]] static std::uint64_t task_terms() { return 1; }
    [[nodiscard]] static std::uint64_t max_concurrent_terms() { return 0; }
    [[nodiscard]] static bool is_kept(TermRange /*range*/, const Block& /*block*/) { return false; }
    /// Those that the ranks found in their stores.
    [[nodiscard]] std::uint64_t reused_terms() const { return reused_terms_; }

    [[nodiscard]] std::uint64_t split(TermRange range) const {
        return range.size() <= batch_terms_ ? range.begin : rule_.split(range);
    }

    [[nodiscard]] Block leaf(const Context& context, TermRange range) const {
        Batch batch =
            run_batch(context_, spread_, range, term_share_ * static_cast<double>(range.size()));
        reused_terms_ += batch.reused_terms;
        return joined(context, batch, 0, batch.cuts.size() - 1);
    }

    [[nodiscard]] Block merge(const Context& context, TermRange range, Block left,
                              Block right) const {
        return rule_.join(context, range, split(range), std::move(left), std::move(right));
    }

private:
    Block joined(const Context& context, Batch& batch, std::size_t first, std::size_t end) const {
        if (end - first == 1) return rule_.block_of(batch.take(first));
        const std::size_t middle = (first + end) / 2;
        Block left = joined(context, batch, first, middle);
        return rule_.join(context, {batch.cuts[first], batch.cuts[end]}, batch.cuts[middle],
                          std::move(left), joined(context, batch, middle, end));
    }

    Context context_;
    Rule& rule_;
    Spread spread_;
    double term_share_;
    std::uint64_t batch_terms_;
    mutable std::uint64_t reused_terms_ = 0;
};

/// The tournament, on all ranks if there are any. Only then is `describe` called.
template <class Rule>
typename Rule::Block spread_tournament(const Context& context, Rule& rule,
                                       FunctionRef<Spread()> describe, TermRange range,
                                       double share) {
    if (!can_spread(context, range, rule.task_terms()))
        return tournament(context, rule, range, share);
    const SpreadRule<Rule> spread(context, rule, describe(), range, share);
    return tournament(context, spread, range, share * spread.top_share);
}

}  // namespace dcompute::detail
