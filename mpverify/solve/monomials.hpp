// Every monomial that a Groebner basis meets, stored once and known by its number.
#pragma once

#include <span>

#include "mpverify/solve/system.hpp"

namespace dcompute::detail {

using Monomial = std::uint32_t;

class Monomials {
public:
    static constexpr Monomial one = 0;

    explicit Monomials(const System& system);

    [[nodiscard]] std::size_t size() const { return facts_.size(); }
    [[nodiscard]] std::span<const std::uint16_t> exponents(Monomial m) const {
        return {exponents_.data() + m * variables_, variables_};
    }
    /// With the weights.
    [[nodiscard]] std::uint64_t degree(Monomial m) const { return facts_[m].degree; }

    [[nodiscard]] bool is_power_of(Monomial m, std::size_t variable) const {
        return exponents(m)[variable] * weights_[variable] == degree(m);
    }

    [[nodiscard]] bool is_greater(Monomial a, Monomial b) const;
    [[nodiscard]] bool divides(Monomial a, Monomial b) const;

    Monomial find(std::span<const std::uint16_t> exponents);
    Monomial variable(std::size_t index);
    Monomial product(Monomial a, Monomial b);
    Monomial quotient(Monomial a, Monomial divisor);
    Monomial lcm(Monomial a, Monomial b);

private:
    struct Facts {
        std::uint64_t hash;
        /// Has a bit for each of a few thresholds that an exponent reaches.
        std::uint64_t mask;
        std::uint64_t degree;
    };

    template <class Operate>
    Monomial combined(Monomial a, Monomial b, Operate operate);
    void place(Monomial m);

    std::size_t variables_;
    std::vector<std::uint64_t> weights_;
    std::vector<std::uint16_t> exponents_;
    std::vector<Facts> facts_;
    /// Open addressing. A slot holds a monomial's number plus 1.
    std::vector<Monomial> slots_;
    Exponents scratch_;
};

}  // namespace dcompute::detail
