#include "series/constants/dual_sum.hpp"

#include <gmpxx.h>

#include "series/stored/store.hpp"

namespace dcompute::detail {
namespace {

struct DualRule {
    using Block = DualBlock;

    EulerParameter n;
    std::int64_t precision_bits;
    std::uint64_t most_concurrent_terms;
    TermRange whole;

    [[nodiscard]] static std::uint64_t task_terms() { return 2048; }

    [[nodiscard]] std::uint64_t max_concurrent_terms() const { return most_concurrent_terms; }

    /// One level of the tree is stored, with 10 to 20 blocks. They serve this precision alone.
    [[nodiscard]] bool is_kept(TermRange range, const DualBlock& /*block*/) const {
        return range.size() > n.value() / 4 && range.size() <= n.value() / 2;
    }

    [[nodiscard]] DualBlock join(const Context& context, TermRange range, std::uint64_t /*middle*/,
                                 DualBlock left, const DualBlock& right) const {
        return merge(context, range, std::move(left), right);
    }

    [[nodiscard]] static DualBlock block_of(std::vector<Ball> balls) {
        return block_from<DualBlock>(std::move(balls));
    }

    /// Blocks that fill the precision cost the same to merge in any order. They are joined from the
    /// left, so that only one of them waits in memory.
    [[nodiscard]] std::uint64_t split(TermRange range) const {
        const std::uint64_t block_terms = std::max(n.value() / 2, most_concurrent_terms);
        if (range.size() <= 40) return range.begin;
        if (range.size() <= block_terms) return range.middle();
        TermRange last = whole;
        while (last.size() > block_terms) {
            last = range.end <= last.middle() ? TermRange{last.begin, last.middle()}
                                              : TermRange{last.middle(), last.end};
        }
        return last.begin;
    }

    [[nodiscard]] DualBlock leaf(const Context& /*context*/, TermRange range) const {
        mpz_class p = 0, p_eps = 0, q = 1, q_eps = 0, r = 1;
        const auto times_square = [](mpz_class& x, std::uint64_t k) {
            if (k >> 32 != 0) x *= k;
            x *= k >> 32 != 0 ? k : k * k;
        };
        const auto times_denominator = [&](mpz_class& x, mpz_class& x_eps, std::uint64_t k) {
            times_square(x_eps, k);
            mpz_addmul_ui(x_eps.get_mpz_t(), x.get_mpz_t(), k);
            times_square(x, k);
        };
        constexpr mp_bitcnt_t usual_bits = 40 * 64;
        for (mpz_class* x : {&p, &p_eps, &q, &q_eps, &r}) mpz_realloc2(x->get_mpz_t(), usual_bits);
        for (std::uint64_t k = range.begin; k < range.end; ++k) {
            times_denominator(p, p_eps, k);
            times_denominator(q, q_eps, k);
            times_square(r, n.value());
            p += r;
        }
        const auto twos = static_cast<std::int64_t>(range.size()) * 2 * n.twos;
        r >>= twos;
        const auto ball = [](const mpz_class& x) { return Ball(Integer(x.get_mpz_t())); };
        return {ball(p), ball(p_eps), ball(q), ball(q_eps), scaled(ball(r), twos)};
    }

    [[nodiscard]] DualBlock merge(const Context& context, TermRange /*range*/, DualBlock left,
                                  const DualBlock& right) const {
        const Arithmetic at{context, precision_bits};
        static constexpr std::array<Term, 1> p{{{0, 4}}};
        static constexpr std::array<Term, 2> p_eps{{{1, 4}, {0, 5}}};
        static constexpr std::array<Term, 1> q{{{2, 4}}};
        static constexpr std::array<Term, 2> q_eps{{{3, 4}, {2, 5}}};
        const std::array<const Ball*, 6> factors{&left.p,     &left.p_eps, &left.q,
                                                 &left.q_eps, &right.q,    &right.q_eps};
        const std::array<BallSum, 4> sums{{{&left.p, p, precision_bits},
                                           {&left.p_eps, p_eps, precision_bits},
                                           {&left.q, q, precision_bits},
                                           {&left.q_eps, q_eps, precision_bits}}};
        multiply_sums(context, factors, sums);
        left.p = at.add(left.p, at.multiply(left.r, right.p));
        left.p_eps = at.add(left.p_eps, at.multiply(left.r, right.p_eps));
        left.r = at.multiply(left.r, right.r);
        return left;
    }
};

std::vector<Ball> dual_sum_part(const Context& context, std::span<const Ball> parameters,
                                TermRange range, double share) {
    Parameters given(parameters);
    const EulerParameter n{static_cast<int>(given.word()), static_cast<int>(given.word())};
    return balls_from(dual_sum({context, given.word()}, n, range, share));
}

}  // namespace

constinit const far::Routine dual_sum_routine = parts_routine<dual_sum_part>("dual sum");

DualBlock dual_sum(const Arithmetic& at, EulerParameter n, TermRange range, double share) {
    const auto precision_bits = static_cast<double>(at.precision_bits);
    // A block has twice as many numbers as a series' block.
    const double term_bits = 4.0 * static_cast<double>(std::bit_width(n.value()));
    const DualRule rule{n, at.precision_bits,
                        concurrent_terms(at.context, precision_bits, term_bits), range};
    const std::vector<Ball> parameters{n.odd, n.twos, at.precision_bits};
    const auto identify = [&] { return Identity::of("euler block", parameters); };
    if (!can_spread(at.context, range, DualRule::task_terms()))
        return stored_tournament(at, rule, identify, range, share);
    return stored_spread(at, rule, identify,
                         {&dual_sum_routine, parameters, precision_bits, term_bits}, range, share);
}

}  // namespace dcompute::detail
