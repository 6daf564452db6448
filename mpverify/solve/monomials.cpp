#include "mpverify/solve/monomials.hpp"

#include <algorithm>
#include <numeric>

#include "dcompute/error.hpp"

namespace dcompute::detail {
namespace {

/// The sum of two exponents then fits.
constexpr std::uint32_t max_degree = 30'000;

}  // namespace

Monomials::Monomials(const System& system)
    : variables_(system.variables.size()),
      weights_(system.weights),
      slots_(1024),
      scratch_(variables_) {
    weights_.resize(variables_, 1);
    find(scratch_);
}

bool Monomials::is_greater(Monomial a, Monomial b) const {
    return detail::is_greater(degree(a), exponents(a), degree(b), exponents(b));
}

bool Monomials::divides(Monomial a, Monomial b) const {
    return (facts_[a].mask & ~facts_[b].mask) == 0 &&
           std::ranges::equal(exponents(a), exponents(b), std::less_equal());
}

Monomial Monomials::find(std::span<const std::uint16_t> wanted) {
    Facts facts{};
    for (const std::uint16_t exponent : wanted)
        facts.hash = (facts.hash + exponent + 1) * 0x9e37'79b9'7f4a'7c15;
    facts.hash >>= 24;
    for (std::size_t slot = facts.hash; slots_[slot &= slots_.size() - 1] != 0; ++slot) {
        const Monomial m = slots_[slot] - 1;
        if (facts_[m].hash == facts.hash && std::ranges::equal(exponents(m), wanted)) return m;
    }
    for (std::size_t bit = 0; bit < 64 && variables_ != 0; ++bit) {
        if (wanted[bit % variables_] > bit / variables_) facts.mask |= std::uint64_t{1} << bit;
    }
    facts.degree =
        std::inner_product(weights_.begin(), weights_.end(), wanted.begin(), facts.degree);
    if (std::reduce(wanted.begin(), wanted.end(), 0U) > max_degree)
        throw LimitError("the Groebner basis passes the degree limit of 30000");
    exponents_.insert(exponents_.end(), wanted.begin(), wanted.end());
    facts_.push_back(facts);
    const auto added = static_cast<Monomial>(size() - 1);
    if (2 * size() > slots_.size()) {
        slots_.assign(4 * slots_.size(), 0);
        for (Monomial m = 0; m < added; ++m) place(m);
    }
    place(added);
    return added;
}

void Monomials::place(Monomial m) {
    std::size_t slot = facts_[m].hash;
    while (slots_[slot &= slots_.size() - 1] != 0) ++slot;
    slots_[slot] = m + 1;
}

template <class Operate>
Monomial Monomials::combined(Monomial a, Monomial b, Operate operate) {
    std::ranges::transform(exponents(a), exponents(b), scratch_.begin(), operate);
    return find(scratch_);
}

Monomial Monomials::variable(std::size_t index) {
    std::ranges::fill(scratch_, 0);
    scratch_[index] = 1;
    return find(scratch_);
}

Monomial Monomials::product(Monomial a, Monomial b) {
    return combined(a, b, std::plus());
}
Monomial Monomials::quotient(Monomial a, Monomial divisor) {
    return combined(a, divisor, std::minus());
}
Monomial Monomials::lcm(Monomial a, Monomial b) {
    return combined(a, b, std::ranges::max);
}

}  // namespace dcompute::detail
