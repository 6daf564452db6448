// A candidate parametrisation of a system with simple solutions, by Chinese remaindering. Nothing
// here is proved.
#pragma once

#include <random>

#include "engine/runtime/function_ref.hpp"
#include "mpverify/solve/groebner.hpp"
#include "mpverify/solve/parametrisation.hpp"

namespace dcompute::detail {

class ModularPoints {
public:
    /// Computes a Groebner basis modulo a prime that depends on the seed.
    ModularPoints(const Context& context, const System& system, std::uint64_t seed);

    /// The number of solutions modulo that prime, with their multiplicities, if it is finite.
    [[nodiscard]] std::optional<std::size_t> count() const;
    [[nodiscard]] const Trace& trace() const { return trace_; }

    /// Looks for a linear form that tells the solutions apart. There is none if one is multiple.
    bool separate();
    [[nodiscard]] const std::vector<mpq_class>& weights() const { return weights_; }

    /// Adds primes until a candidate is accepted. Nothing, if the first prime was misleading.
    std::optional<Parametrisation> lift(FunctionRef<bool(const Parametrisation&)> accept);

private:
    /// The coefficients of the monic polynomial and of each numerator, the highest first.
    using Image = std::vector<std::uint32_t>;
    enum class Failure { none, not_separated, not_simple };

    PrimeField next_field();
    void plan_form();
    Failure image(PrimeField field, Polynomials<PrimeField> polynomials, Image& result) const;

    const Context& context_;
    const System& system_;
    std::mt19937_64 random_;
    std::uint32_t prime_;
    PrimeField first_field_;
    Polynomials<PrimeField> first_basis_;
    Trace trace_;
    std::optional<std::vector<Monomial>> standard_;
    std::vector<mpq_class> weights_;
    /// Those with a weight, from the greatest down.
    std::vector<std::size_t> form_variables_;
    NormalFormPlan plan_;
};

}  // namespace dcompute::detail
