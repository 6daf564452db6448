#include "series/sum/lane_leaves.hpp"

#include <gmpxx.h>

#include "engine/product/ifma/multiply.hpp"
#include "series/sum/leaf.hpp"

namespace dcompute::detail {
namespace {

constexpr std::int64_t max_value_bits = ifma::max_value_digits * ifma::value_digit_bits - 1;

/// A first look, so that no long polynomial is expanded.
bool may_fit(const Factored& f, std::int64_t twos) {
    return !f.is_zero() && twos + f.constant.bits() < max_value_bits &&
           std::ssize(f.linear) + f.rest.degree() < max_value_bits / 4;
}

/// One run's number, with its factors of two moved to the exponent.
Ball run_ball(std::span<const ifma::RunLimbs> rows, std::size_t run, bool is_signed,
              bool is_negated, std::int64_t exponent) {
    std::array<Limb, ifma::max_run_limbs> room;
    const MutableLimbs limbs(room.data(), rows.size());
    for (std::size_t j = 0; j < rows.size(); ++j) limbs[j] = rows[j].of[run];
    const bool is_negative = is_signed && limbs.back() >> (limb_bits - 1) != 0;
    if (is_negative) mpn_neg(limbs.data(), limbs.data(), length(limbs));
    return odd_ball(trimmed(limbs), is_negative != is_negated, exponent);
}

}  // namespace

LaneLeaves::Digits::Digits(const Factored& f, std::int64_t twos, std::uint64_t last) {
    const Polynomial whole = f.varying_part() * Polynomial{shifted(f.constant, twos)};
    const std::vector<Integer>& all = whole.coefficients();
    degree = whole.degree();
    is_negated = all.back().is_negative();
    mpz_class bound = 0;
    for (auto c = all.rbegin(); c != all.rend(); ++c) {
        bound = bound * last + abs(mpz_class(c->mpz().get()));
    }
    bits = static_cast<std::int64_t>(mpz_sizeinbase(bound.get_mpz_t(), 2));
    if (bits > max_value_bits) return;
    digits = static_cast<int>(bits / ifma::value_digit_bits) + 1;
    const mpz_class mask = (mpz_class(1) << ifma::value_digit_bits) - 1;
    for (auto c = all.rbegin(); c != all.rend(); ++c) {
        mpz_class rest = mpz_class(c->mpz().get()) * (is_negated ? -1 : 1);
        for (int d = 0; d < digits; ++d, rest >>= ifma::value_digit_bits) {
            coefficients.push_back(mpz_class(rest & mask).get_ui());
        }
    }
}

ifma::RunPolynomial LaneLeaves::Digits::view() const {
    return {coefficients.data(), degree, digits, bits};
}

LaneLeaves::LaneLeaves(const Series& series, std::uint64_t last)
    : last_(last),
      q_shift_(std::max<std::int64_t>(series.q.twos - series.r.twos, 0)),
      p_twos_(series.p.twos - series.q.twos + q_shift_),
      p_(series.p, 0, last),
      q_(series.q, q_shift_, last),
      r_(series.r, series.r.twos - series.q.twos + q_shift_, last) {}

std::optional<LaneLeaves> LaneLeaves::make(const Context& context, const Series& series,
                                           std::uint64_t last) {
    const std::int64_t gap = series.q.twos - series.r.twos;
    if (!ifma::is_allowed(context) || last == 0 || last >> ifma::value_digit_bits != 0 ||
        !may_fit(series.p, 0) || !may_fit(series.q, std::max<std::int64_t>(gap, 0)) ||
        !may_fit(series.r, std::max<std::int64_t>(-gap, 0))) {
        return std::nullopt;
    }
    LaneLeaves leaves(series, last);
    if (leaves.p_.digits == 0 || leaves.q_.digits == 0 || leaves.r_.digits == 0) {
        return std::nullopt;
    }
    return leaves;
}

std::optional<LaneLeaves::Blocks> LaneLeaves::sum(TermRange range) const {
    const auto terms = static_cast<std::int64_t>(range.size() / count);
    if (terms == 0 || range.size() % count != 0 || range.end - 1 > last_) return std::nullopt;
    const ifma::Runs job{p_.view(),   q_.view(), r_.view(), q_.is_negated != r_.is_negated,
                         range.begin, terms};
    const std::size_t limbs = limbs_for_bits(ifma::run_bits(job, terms));
    std::array<ifma::RunLimbs, 3 * ifma::max_run_limbs> room;
    if (limbs > ifma::max_run_limbs || !ifma::sum_runs(room.data(), limbs, job)) {
        return std::nullopt;
    }
    const auto rows = [&](std::size_t i) { return std::span(room).subspan(i * limbs, limbs); };
    const bool is_odd = terms % 2 != 0;
    const std::int64_t exponent = -q_shift_ * terms;
    Blocks blocks;
    for (std::size_t run = 0; run < count; ++run) {
        blocks[run] = {run_ball(rows(0), run, true, p_.is_negated != (q_.is_negated && !is_odd),
                                exponent + p_twos_),
                       run_ball(rows(1), run, false, q_.is_negated && is_odd, exponent),
                       run_ball(rows(2), run, false, r_.is_negated && is_odd, exponent)};
        if (blocks[run].q.mantissa().is_zero()) return std::nullopt;
    }
    return blocks;
}

}  // namespace dcompute::detail
