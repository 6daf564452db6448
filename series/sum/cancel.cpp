#include "series/sum/cancel.hpp"

#include <algorithm>
#include <cmath>

#include "engine/number/exact_division.hpp"
#include "engine/product/residue.hpp"

namespace dcompute::detail {
namespace {

/// A product of many small factors, gathered a word at a time.
class SmoothNumber {
public:
    /// Most counts are small and unpredictable, so they pick from a table and take no branch.
    void multiply(const Cancellation::Powers& powers, std::uint32_t count) {
        constexpr std::uint32_t most = std::tuple_size_v<Cancellation::Powers> - 1;
        for (; count > most; count -= most) multiply(powers[most]);
        multiply(powers[count]);
    }

    [[nodiscard]] Integer value() {
        flush();
        limbs_.push_back(mpn_mul_1(limbs_.data(), limbs_.data(), length(limbs_), word_));
        return Integer(trimmed(limbs_));
    }

private:
    void multiply(Limb factor) {
        const Uint128 product = Uint128{word_} * factor;
        const bool is_full = product >> limb_bits != 0;
        full_words_[full_count_] = word_;
        full_count_ += is_full ? 1 : 0;
        const Limb choice = -static_cast<Limb>(is_full);
        word_ = (factor & choice) | (static_cast<Limb>(product) & ~choice);
        if (full_count_ == full_words_.size()) flush();
    }

    void flush() {
        limbs_.reserve(limbs_.size() + full_count_ + 1);
        for (const Limb word : std::span(full_words_).first(std::exchange(full_count_, 0))) {
            const Limb carry = mpn_mul_1(limbs_.data(), limbs_.data(), length(limbs_), word);
            if (carry != 0) limbs_.push_back(carry);
        }
    }

    Limb word_ = 1;
    std::size_t full_count_ = 0;
    std::array<Limb, 256> full_words_;
    std::vector<Limb> limbs_{1};
};

/// For each factor whose slope the prime does not divide: the least k >= 1 at which the modulus
/// divides it.
std::vector<std::uint32_t> first_hits(const Factored& f, std::int64_t prime, std::int64_t modulus) {
    const auto reduced = [&](std::int64_t x) -> Limb { return (x % modulus + modulus) % modulus; };
    const std::int64_t units = modulus / prime * (prime - 1);
    std::vector<std::uint32_t> hits;
    for (const Linear factor : f.linear) {
        if (factor.slope % prime == 0) continue;
        const Limb inverse = power_mod(reduced(factor.slope), units - 1, modulus);
        const Limb root = reduced(-std::int64_t{factor.offset}) * inverse % modulus;
        hits.push_back(root == 0 ? modulus : root);
    }
    std::ranges::sort(hits);
    return hits;
}

}  // namespace

double Cancellation::saved_bits(const Series& series) {
    // The sum of log(p) / m over the odd prime powers m = p^e up to x is about log(x) - 1.27.
    const auto pairs =
        static_cast<double>(std::min(series.q.linear.size(), series.r.linear.size()));
    return pairs * (std::log2(max_modulus) - 2);
}

Cancellation::Cancellation(const Series& series) {
    std::vector<bool> is_composite(max_modulus + 1);
    for (std::uint32_t prime = 3; prime <= max_modulus; prime += 2) {
        if (is_composite[prime]) continue;
        for (std::uint32_t n = prime * prime; n <= max_modulus; n += prime) is_composite[n] = true;
        for (std::uint32_t m = prime; m <= max_modulus; m *= prime) add_period(series, prime, m);
    }
}

void Cancellation::add_period(const Series& series, std::uint32_t prime, std::uint32_t modulus) {
    const std::vector<std::uint32_t> q = first_hits(series.q, prime, modulus);
    const std::vector<std::uint32_t> r = first_hits(series.r, prime, modulus);
    Powers powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * prime;
    const auto pairs = static_cast<std::uint32_t>(std::min(q.size(), r.size()));
    if (pairs == 0) return;
    // The latest hits of Q and the earliest of R need the least advance.
    const auto q_hits = std::span(q).last(pairs);
    const auto r_hits = std::span(r).first(pairs);
    std::ptrdiff_t advance = 0;
    for (const std::uint32_t hit : q_hits) {
        advance = std::max(advance, (std::ranges::upper_bound(q_hits, hit) - q_hits.begin()) -
                                        (std::ranges::lower_bound(r_hits, hit) - r_hits.begin()));
    }
    while (pairs_.size() < pairs) {
        pairs_.emplace_back();
        pairs_.back().q.fill(max_modulus);
        pairs_.back().r.fill(max_modulus);
    }
    for (std::size_t i = 0; i < pairs; ++i) {
        pairs_[i].q.at(periods_.size()) = static_cast<std::int16_t>(q_hits[i]);
        pairs_[i].r.at(periods_.size()) = static_cast<std::int16_t>(r_hits[i]);
    }
    periods_.push_back({powers, modulus, static_cast<std::uint32_t>(advance), pairs});
}

Cancellation::Hits<std::int32_t> Cancellation::hits_in_last_period(std::uint64_t terms) const {
    std::array<std::int16_t, max_periods> rests{};
    for (std::size_t i = 0; i < periods_.size(); ++i) {
        rests[i] = static_cast<std::int16_t>(terms % periods_[i].modulus);
    }
    Hits<std::int32_t> total{};
    for (const Hits<std::int16_t>& pair : pairs_) {
        for (std::size_t i = 0; i < max_periods; ++i) {
            total.q[i] += pair.q[i] <= rests[i] ? 1 : 0;
            total.r[i] += pair.r[i] <= rests[i] ? 1 : 0;
        }
    }
    return total;
}

void Cancellation::reduce(const Context& context, TermRange range, SeriesBlock& block) const {
    const auto before = hits_in_last_period(range.begin - 1);
    const auto after = hits_in_last_period(range.end - 1);
    SmoothNumber in_q, in_r, above, below, advance;
    for (std::size_t i = 0; i < periods_.size(); ++i) {
        const Period& period = periods_[i];
        const auto in_rounds = static_cast<std::uint32_t>(
            period.pairs * ((range.end - 1) / period.modulus - (range.begin - 1) / period.modulus));
        const std::uint32_t q_count = in_rounds + after.q[i] - before.q[i];
        const std::uint32_t surplus = period.advance + before.r[i] - before.q[i];
        const std::uint32_t common = std::min(surplus, q_count);
        in_q.multiply(period.prime, q_count);
        in_r.multiply(period.prime, in_rounds + after.r[i] - before.r[i]);
        above.multiply(period.prime, surplus - common);
        below.multiply(period.prime, q_count - common);
        if (range.begin == 1) advance.multiply(period.prime, period.advance);
    }
    const auto times = [&](const Ball& x, SmoothNumber& factor) {
        return multiply(context.in_memory(), x.mantissa(), factor.value());
    };
    const auto divided = [&](const Integer& mantissa, std::int64_t exponent, const Integer& by) {
        return Ball(divide_exactly(context, mantissa, by), exponent);
    };
    block.p = divided(times(block.p, above), block.p.exponent(), below.value());
    block.q = divided(range.begin == 1 ? times(block.q, advance) : block.q.mantissa(),
                      block.q.exponent(), in_q.value());
    block.r = divided(block.r.mantissa(), block.r.exponent(), in_r.value());
}

Integer Cancellation::surplus(std::uint64_t terms) const {
    SmoothNumber product;
    const auto hits = hits_in_last_period(terms);
    for (std::size_t i = 0; i < periods_.size(); ++i) {
        product.multiply(periods_[i].prime, periods_[i].advance + hits.r[i] - hits.q[i]);
    }
    return product.value();
}

}  // namespace dcompute::detail
