// A series as a rule for the tournament: exact blocks below a truncated top.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "engine/spread/spread.hpp"
#include "series/stored/record.hpp"
#include "series/sum/cancel.hpp"
#include "series/sum/decay.hpp"
#include "series/sum/lane_leaves.hpp"
#include "series/sum/series.hpp"

namespace dcompute::detail {

/// Leaves and blocks are aligned ranges of 2^j terms, so their boundaries do not depend on the
/// precision. Above the blocks the tree is balanced, and a subtree gets only the precision that
/// it contributes. The tree has a node for each block that a run with fewer terms has stored
/// (docs/bounds/series.md, "Reuse").
class SumRule {
public:
    using Block = SeriesBlock;

    /// `decay` has been followed to `terms`. The series' constants are odd. Blocks merge only with
    /// others of the same choice for `cancels`; without one, it is chosen for speed. The blocks are
    /// fine enough to be dealt to so many ranks, by default those of the context.
    SumRule(const Arithmetic& at, const Series& series, const Decay& decay, std::uint64_t terms,
            std::optional<bool> cancels = {}, std::optional<int> ranks = {});

    /// The whole sum, with r in full.
    [[nodiscard]] SeriesBlock sum(double share);
    /// The block of a range, from the store and on other ranks as the context allows.
    [[nodiscard]] SeriesBlock part(TermRange range, double share);

    /// Whether the store should get this block.
    [[nodiscard]] bool is_kept(TermRange range, const SeriesBlock& block) const;

    [[nodiscard]] std::uint64_t task_terms() const { return task_terms_; }
    [[nodiscard]] std::uint64_t max_concurrent_terms() const { return max_concurrent_terms_; }
    [[nodiscard]] std::uint64_t split(TermRange range) const;
    [[nodiscard]] SeriesBlock leaf(const Context& context, TermRange range) const;
    [[nodiscard]] SeriesBlock merge(const Context& context, TermRange range, SeriesBlock left,
                                    SeriesBlock right) const;
    [[nodiscard]] SeriesBlock join(const Context& context, TermRange range, std::uint64_t middle,
                                   SeriesBlock left, SeriesBlock right);
    [[nodiscard]] static SeriesBlock block_of(std::vector<Ball> balls) {
        return block_from<SeriesBlock>(std::move(balls));
    }

private:
    /// The relative precision that the terms from k on need.
    [[nodiscard]] std::int64_t precision_from(std::uint64_t k) const;
    /// The precision that decides whether the sum is stored: large terms raise it.
    [[nodiscard]] std::int64_t working_precision() const;
    [[nodiscard]] Identity identity() const;
    /// Whether a stored block is a proper part of an aligned range.
    [[nodiscard]] bool holds_stored(TermRange range) const;
    [[nodiscard]] SeriesBlock unreduced(const Context& context, TermRange range,
                                        bool needs_r) const;
    [[nodiscard]] SeriesBlock merge_at(const Context& context, TermRange range,
                                       std::uint64_t middle, SeriesBlock left,
                                       SeriesBlock right) const;
    [[nodiscard]] double term_cost(std::uint64_t k, std::uint64_t part_terms) const;
    void tabulate_powers(std::uint64_t size);
    const Ball& power(std::uint64_t size);

    Arithmetic at_;
    const Series& series_;
    const Decay& decay_;
    std::uint64_t terms_;
    std::uint64_t leaf_terms_;
    /// The size of the blocks that this run stores.
    std::uint64_t block_terms_;
    /// Up to this size ranges are aligned and exact: a block, or a longer one that is stored.
    std::uint64_t aligned_terms_;
    /// The first term and the end of each block in the store.
    std::set<std::pair<std::uint64_t, std::uint64_t>> stored_;
    std::uint64_t task_terms_;
    std::uint64_t max_concurrent_terms_;
    /// If set, the tournament's leaves are cells of several leaves, each reduced by it.
    std::optional<Cancellation> cancellation_;
    /// If set, a cell has several leaves even without that.
    std::optional<LaneLeaves> lanes_;
    std::uint64_t cell_terms_;
    /// Where R is a constant, its powers by exponent: ranges of one size share theirs, and a
    /// block's r is only the factor near 1 that rounding leaves.
    std::map<std::uint64_t, Ball> powers_;
};

/// All that defines a series.
std::vector<Ball> parameters_of(const Series& series);

extern const far::Routine series_routine;

}  // namespace dcompute::detail
