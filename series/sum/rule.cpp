#include "series/sum/rule.hpp"

#include <algorithm>
#include <cmath>

#include "series/stored/store.hpp"
#include "series/sum/leaf.hpp"

namespace dcompute::detail {
namespace {

constexpr double leaf_bits = 64 * limb_bits;
constexpr double cell_bits = 256 * limb_bits;
/// Cancelling costs about one level of merges. It pays with this many cells, if each term loses
/// this part of its bits.
constexpr std::uint64_t min_cells = 32;
constexpr double min_saved_part = 0.1;
/// A shorter sum does not repay the setting up of lanes.
constexpr std::uint64_t min_lane_cells = 4;
constexpr double task_bits = 2000 * limb_bits;
/// At least this many blocks, so that splits between them are nearly even.
constexpr std::uint64_t min_blocks = 64;
/// A short sum is stored in fewer, since each is a file.
constexpr std::uint64_t min_short_blocks = 16;
constexpr double max_short_bits = 1 << 24;
/// Stored blocks shape the tree if there is room for this many: also if the run that left them took
/// twice the terms.
constexpr std::uint64_t min_aligned_ranges = min_short_blocks / 2;
constexpr std::int64_t min_precision_bits = 64;

/// Rounds q but leaves it exact, by charging its relative error to p and r. The error then
/// weighs only as much as this block's terms do (docs/bounds/series.md, "Truncation").
void make_denominator_exact(SeriesBlock& block) {
    if (block.q.is_exact()) return;
    const Magnitude relative = block.q.radius() / block.q.lower_bound();
    block.p.widen(block.p.upper_bound() * relative);
    block.r.widen(block.r.upper_bound() * relative);
    block.q = std::move(block.q).midpoint();
}

/// Whether the four transforms of p would pass the context's scratch space. On disk, traffic counts
/// more.
bool is_short_of_scratch(const Context& context, std::int64_t precision_bits) {
    constexpr std::uint64_t lengths = 8;
    const bool is_on_disk =
        far::ranks_of(context.home) == 1 && precision_bits > far::max_near_bits(context.home);
    if (is_on_disk || precision_bits >= exact_precision) return false;
    return static_cast<std::uint64_t>(precision_bits) / 8 > context.scratch_bytes / lengths;
}

/// The last merge sets the peak of memory. This form frees each factor after its last product. It
/// costs no more, since the right half adds to p only at a lower precision.
SeriesBlock merge_in_turn(const Arithmetic& plain, std::int64_t r_bits, SeriesBlock left,
                          SeriesBlock right) {
    const Arithmetic at = plain.with_guard(2);
    const std::int64_t gap_bits = (left.p.upper_bound() * right.q.upper_bound()).top_bits() -
                                  (left.r.upper_bound() * right.p.upper_bound()).top_bits();
    const Arithmetic lower = at.with_guard(
        -std::clamp<std::int64_t>(gap_bits, 0, at.precision_bits - min_precision_bits));
    right.p = lower.multiply(left.r, right.p);
    left.r = at.with_precision(r_bits).multiply(left.r, right.r);
    left.q = at.multiply(left.q, right.q);
    left.p = at.multiply(left.p, right.q);
    left.p = at.add(left.p, right.p);
    make_denominator_exact(left);
    return left;
}

// Of the factors {left.p, left.q, left.r, right.p, right.q, right.r}.
constexpr std::array<Term, 2> p_terms{{{0, 4}, {2, 3}}};
constexpr std::array<Term, 1> q_terms{{{1, 4}}};
constexpr std::array<Term, 1> r_terms{{{2, 5}}};

/// Merges adjacent exact blocks, of which there are a power of two. Each has its r.
SeriesBlock merge_exactly(const Context& context, std::span<SeriesBlock> blocks, bool needs_r) {
    if (blocks.size() == 1) return std::move(blocks.front());
    const SeriesBlock left = merge_exactly(context, blocks.first(blocks.size() / 2), true);
    const SeriesBlock right = merge_exactly(context, blocks.last(blocks.size() / 2), needs_r);
    SeriesBlock block;
    const std::array factors{&left.p, &left.q, &left.r, &right.p, &right.q, &right.r};
    const std::array<BallSum, 3> sums{{{&block.p, p_terms, exact_precision},
                                       {&block.q, q_terms, exact_precision},
                                       {&block.r, r_terms, exact_precision}}};
    multiply_sums(context, factors, std::span(sums).first(needs_r ? 3 : 2));
    if (!needs_r) block.r = 1;
    return block;
}

/// About what term k adds to the longest number of a block.
double bits_of_term(const Series& series, std::uint64_t k) {
    return std::max({log2_size(series.q, k), log2_size(series.r, k), 1.0}) -
           static_cast<double>(std::min(series.q.twos, series.r.twos)) + 1;
}

Factored read_factored(Parameters& parameters) {
    Factored f{parameters.integer()};
    f.twos = parameters.word();
    f.linear.resize(parameters.word());
    for (Linear& factor : f.linear) {
        factor = {static_cast<std::int32_t>(parameters.word()),
                  static_cast<std::int32_t>(parameters.word())};
    }
    f.rest = Polynomial(parameters.integers());
    return f;
}

std::vector<Ball> sum_part(const Context& context, std::span<const Ball> parameters,
                           TermRange range, double share) {
    Parameters given(parameters);
    const Series series{read_factored(given), read_factored(given), read_factored(given)};
    const Arithmetic at{context, given.word()};
    const std::uint64_t terms = given.word();
    const bool cancels = given.word() != 0;
    Decay decay(series);
    decay.follow(terms);
    return balls_from(SumRule(at, series, decay, terms, cancels, static_cast<int>(given.word()))
                          .part(range, share));
}

}  // namespace

constinit const far::Routine series_routine = parts_routine<sum_part>("series");

std::vector<Ball> parameters_of(const Series& series) {
    std::vector<Ball> all;
    for (const Factored* f : {&series.p, &series.q, &series.r}) {
        all.insert(all.end(), {Ball(f->constant), f->twos, f->linear.size()});
        for (const Linear factor : f->linear) all.insert(all.end(), {factor.slope, factor.offset});
        append_integers(all, f->rest.coefficients());
    }
    return all;
}

SumRule::SumRule(const Arithmetic& at, const Series& series, const Decay& decay,
                 std::uint64_t terms, std::optional<bool> cancels, std::optional<int> ranks)
    : at_(at), series_(series), decay_(decay), terms_(terms) {
    const double term_bits = bits_of_term(series, terms);
    const auto terms_in = [&](double bits) {
        return std::bit_floor(
            static_cast<std::uint64_t>(std::max(bits / std::max(term_bits, 1.0), 1.0)));
    };
    const bool stores = is_stored(at.with_precision(working_precision()));
    // Where blocks are stored, the choice must not depend on the number of terms.
    const bool is_long = stores || terms >= min_cells * terms_in(cell_bits);
    if (cancels.value_or(is_long && Cancellation::saved_bits(series) >=
                                        min_saved_part * bits_of_term(series, 1 << 20))) {
        cancellation_.emplace(series);
    }
    const auto precision_bits = static_cast<double>(precision_from(1));
    std::uint64_t blocks =
        stores && precision_bits < max_short_bits ? min_short_blocks : min_blocks;
    // The parts of the ranks are whole blocks. Without files, finer ones cost nothing.
    if (const unsigned count = ranks.value_or(far::ranks_of(at.context.home)); count > 1) {
        blocks *= std::bit_ceil(count) * (stores ? 1 : 4);
    }
    block_terms_ =
        std::clamp<std::uint64_t>(std::bit_floor(terms / blocks), 1, terms_in(precision_bits / 2));
    if (terms >= min_lane_cells * terms_in(cell_bits))
        lanes_ = LaneLeaves::make(at.context, series, terms);
    cell_terms_ = terms_in(lanes_ || cancellation_ ? cell_bits : leaf_bits);
    if (stores) cell_terms_ = std::min(cell_terms_, block_terms_);
    block_terms_ = std::max(block_terms_, cell_terms_);
    aligned_terms_ = block_terms_;
    for (const RecordKey& key :
         stores ? at.context.store->list(identity()) : std::set<RecordKey>()) {
        const std::uint64_t size = key.second - key.first;
        if (!std::has_single_bit(size) || key.second > terms + 1) continue;
        stored_.emplace(key.first, key.second);
        if (size <= terms / min_aligned_ranges) aligned_terms_ = std::max(aligned_terms_, size);
    }
    leaf_terms_ = terms_in(leaf_bits);
    task_terms_ = terms_in(task_bits);
    max_concurrent_terms_ = concurrent_terms(at.context, precision_bits, term_bits);
    if (series.r.is_constant()) powers_[1] = sum_leaf(series, {1, 2}).r;
}

/// Makes the powers that a range of this size and its parts will look up.
void SumRule::tabulate_powers(std::uint64_t size) {
    // A cell is split where it holds stored blocks.
    if (!stored_.empty()) power(cell_terms_);
    std::vector<std::uint64_t> level{size};
    while (!level.empty()) {
        std::vector<std::uint64_t> parts;
        for (const std::uint64_t whole : level) {
            const std::uint64_t left = split({1, 1 + whole}) - 1;
            if (left == 0) continue;
            power(left);
            for (const std::uint64_t part : {left, whole - left}) {
                if (std::ranges::count(parts, part) == 0) parts.push_back(part);
            }
        }
        level = std::move(parts);
    }
}

const Ball& SumRule::power(std::uint64_t size) {
    if (const auto found = powers_.find(size); found != powers_.end()) return found->second;
    const std::uint64_t middle = split({1, 1 + size}) - 1;
    const std::uint64_t left = middle == 0 ? size / 2 : middle;
    // It scales the terms beyond `size` at most; the powers above it need no more than it does.
    const Arithmetic at =
        size < aligned_terms_
            ? at_.with_precision(exact_precision)
            : at_.with_precision(precision_from(size + 1)).with_guard(std::bit_width(terms_));
    return powers_[size] = at.multiply(power(left), power(size - left));
}

std::int64_t SumRule::precision_from(std::uint64_t k) const {
    if (at_.precision_bits >= exact_precision) return exact_precision;
    const double bits = static_cast<double>(at_.precision_bits) + decay_.log2_peak(k);
    return std::max(static_cast<std::int64_t>(std::min(bits, 0x1p58)), min_precision_bits);
}

std::int64_t SumRule::working_precision() const {
    return std::max(at_.precision_bits, precision_from(1));
}

Identity SumRule::identity() const {
    return Identity::of(cancellation_ ? "reduced block" : "block", parameters_of(series_));
}

bool SumRule::holds_stored(TermRange range) const {
    const auto first = stored_.lower_bound({range.begin, 0});
    return first != stored_.end() && first->second <= range.end &&
           first->second - first->first < range.size();
}

std::uint64_t SumRule::split(TermRange range) const {
    if (range.size() <= cell_terms_ && !holds_stored(range)) return range.begin;
    if (range.size() <= aligned_terms_) return range.begin + std::bit_floor(range.size() - 1);
    return range.begin + (range.size() + aligned_terms_) / (2 * aligned_terms_) * aligned_terms_;
}

SeriesBlock SumRule::unreduced(const Context& context, TermRange range, bool needs_r) const {
    if (range.size() <= leaf_terms_) return sum_leaf(series_, range, needs_r);
    if (auto leaves = lanes_ ? lanes_->sum(range) : std::nullopt) {
        return merge_exactly(context, *leaves, needs_r);
    }
    std::array halves{unreduced(context, {range.begin, range.middle()}, true),
                      unreduced(context, {range.middle(), range.end}, needs_r)};
    return merge_exactly(context, halves, needs_r);
}

SeriesBlock SumRule::leaf(const Context& context, TermRange range) const {
    SeriesBlock block = unreduced(context, range, powers_.empty());
    if (cancellation_) cancellation_->reduce(context, range, block);
    return block;
}

SeriesBlock SumRule::merge(const Context& context, TermRange range, SeriesBlock left,
                           SeriesBlock right) const {
    return merge_at(context, range, split(range), std::move(left), std::move(right));
}

SeriesBlock SumRule::merge_at(const Context& context, TermRange range, std::uint64_t middle,
                              SeriesBlock left, SeriesBlock right) const {
    const bool is_exact = range.size() <= aligned_terms_;
    const std::int64_t bits = is_exact ? exact_precision : precision_from(range.begin);
    const std::int64_t r_bits = is_exact ? exact_precision : precision_from(range.end);
    if (range.size() == terms_ && powers_.empty() && is_short_of_scratch(context, bits)) {
        return merge_in_turn({context, bits}, r_bits, std::move(left), std::move(right));
    }
    SeriesBlock block;
    std::array<const Ball*, 6> factors{&left.p, &left.q, &left.r, &right.p, &right.q, &right.r};
    const std::array<BallSum, 3> sums{
        {{&block.p, p_terms, bits}, {&block.q, q_terms, bits}, {&block.r, r_terms, r_bits}}};
    if (powers_.empty()) {
        multiply_sums(context, factors, sums);
    } else {
        factors[2] = &powers_.at(middle - range.begin);
        right.p.widen(right.p.upper_bound() * left.r.radius());
        multiply_sums(context, factors, std::span(sums).first(2));
        block.r = Ball(1, 0, left.r.radius() * right.r.upper_bound() + right.r.radius());
    }
    make_denominator_exact(block);
    return block;
}

bool SumRule::is_kept(TermRange range, const SeriesBlock& block) const {
    // A block that the store has is computed only if it is damaged.
    return (range.size() == block_terms_ || stored_.contains({range.begin, range.end})) &&
           block.p.is_exact() && block.r.is_exact();
}

SeriesBlock SumRule::join(const Context& context, TermRange range, std::uint64_t middle,
                          SeriesBlock left, SeriesBlock right) {
    if (!powers_.empty()) power(middle - range.begin);
    return merge_at(context, range, middle, std::move(left), std::move(right));
}

double SumRule::term_cost(std::uint64_t k, std::uint64_t part_terms) const {
    // Measured on pi: what a term saves for each level of merges that is truncated before it.
    constexpr double level_share = 0.045;
    const double saved = cancellation_ ? Cancellation::saved_bits(series_) / 2 : 0;
    const double bits = std::max(bits_of_term(series_, k) - saved, 1.0);
    const double spared_levels =
        std::log2(bits * static_cast<double>(part_terms) / static_cast<double>(precision_from(k)));
    return bits * (1 - level_share * std::clamp(spared_levels, 0.0, 10.0));
}

SeriesBlock SumRule::part(TermRange range, double share) {
    const Arithmetic at = at_.with_precision(working_precision());
    const auto identify = [&] { return identity(); };
    if (!can_spread(at.context, range, task_terms_)) {
        if (!powers_.empty()) tabulate_powers(range.size());
        return stored_tournament(at, *this, identify, range, share);
    }
    Spread spread{&series_routine, parameters_of(series_), static_cast<double>(precision_from(1)),
                  bits_of_term(series_, terms_), aligned_terms_};
    spread.term_cost = [this](std::uint64_t k, std::uint64_t terms) { return term_cost(k, terms); };
    spread.parameters.insert(
        spread.parameters.end(),
        {at_.precision_bits, terms_, cancellation_ ? 1 : 0, at.context.home->ranks()});
    return stored_spread(at, *this, identify, std::move(spread), range, share);
}

SeriesBlock SumRule::sum(double share) {
    SeriesBlock block = part({1, 1 + terms_}, share);
    const Arithmetic at = at_.with_precision(precision_from(terms_ + 1));
    if (!powers_.empty()) block.r = at.multiply(block.r, at.power(powers_.at(1), terms_));
    if (cancellation_) block.r = at.multiply(block.r, Ball(cancellation_->surplus(terms_)));

    return block;
}

}  // namespace dcompute::detail
