#include "mpverify/solve/parametrisation.hpp"

#include <atomic>
#include <map>
#include <numeric>

#include "engine/runtime/parallel.hpp"
#include "mpverify/solve/modular_points.hpp"
#include "mpverify/solve/quotient_algebra.hpp"

namespace dcompute::detail {
namespace {

/// A product is reduced once it is this many times as long as the modulus. Reducing lengthens the
/// coefficients, so it pays only for a high degree.
constexpr std::int64_t max_unreduced_lengths = 12;

std::uint64_t total_degree(const SystemTerm& term) {
    return std::accumulate(term.exponents.begin(), term.exponents.end(), std::uint64_t{0});
}

std::uint64_t total_degree(const SystemPolynomial& polynomial) {
    std::uint64_t most = 0;
    for (const SystemTerm& term : polynomial) most = std::max(most, total_degree(term));
    return most;
}

bool is_multiple(const QPoly& x, const ZPoly& f) {
    ZPoly quotient;
    return fmpz_poly_divides(quotient, primitive_multiple(x), f) != 0;
}

/// Puts the points into a polynomial, with its denominators cleared.
class Substitution {
public:
    Substitution(const Parametrisation& points, const ZPoly& f) : points_(points), f_(f) {}

    /// Modulo f, and not reduced.
    QPoly value_of(const SystemPolynomial& polynomial) {
        const std::uint64_t degree = total_degree(polynomial);
        QPoly sum;
        for (const SystemTerm& term : polynomial) {
            QPoly value = power(term.exponents.size(), degree - total_degree(term));
            for (std::size_t i = 0; i < term.exponents.size(); ++i)
                value = product(value, power(i, term.exponents[i]));
            fmpq_poly_scalar_mul_fmpz(value, value, to_fmpz(term.coefficient.get_mpz_t()));
            fmpq_poly_add(sum, sum, value);
        }
        return sum;
    }

private:
    [[nodiscard]] QPoly product(const QPoly& a, const QPoly& b) const {
        QPoly result;
        fmpq_poly_mul(result, a, b);
        if (result->length > max_unreduced_lengths * f_->length)
            fmpq_poly_rem(result, result, as_fractions(f_));
        return result;
    }

    /// Of a numerator, or beyond the last of the denominator.
    const QPoly& power(std::size_t index, std::uint64_t exponent) {
        if (const auto known = powers_.find({index, exponent}); known != powers_.end())
            return known->second;
        QPoly result;
        if (exponent == 0) fmpq_poly_one(result);
        if (exponent == 1)
            result = as_fractions(index < points_.numerators.size() ? points_.numerators[index]
                                                                    : points_.denominator);
        if (exponent > 1)
            result = product(power(index, exponent / 2), power(index, exponent - exponent / 2));
        return powers_[{index, exponent}] = std::move(result);
    }

    const Parametrisation& points_;
    const ZPoly& f_;
    std::map<std::pair<std::size_t, std::uint64_t>, QPoly> powers_;
};

/// Whether the system is square, and has as many solutions modulo the prime as its degrees allow.
bool meets_bezout_bound(const System& system, std::size_t count) {
    mpz_class bound = 1;
    for (const SystemPolynomial& polynomial : system.polynomials) bound *= total_degree(polynomial);
    return system.polynomials.size() == system.variables.size() && bound == count;
}

std::optional<Parametrisation> distinct_solutions(const Context& context, ModularPoints& modular,
                                                  const System& system) {
    context.begin_phase("lift");
    if (!modular.separate()) return std::nullopt;
    return modular.lift([&](const Parametrisation& points) {
        return degree_of(points.factors[0].polynomial) ==
                   static_cast<std::int64_t>(*modular.count()) &&
               holds_distinct_solutions(context, points, modular.weights(), system);
    });
}

/// Differs between systems, so that no input is unlucky by design.
std::uint64_t seed_of(const System& system) {
    std::uint64_t seed = 0;
    for (const SystemPolynomial& polynomial : system.polynomials) {
        for (const SystemTerm& term : polynomial)
            seed = seed * 1'000'003 + mpz_fdiv_ui(term.coefficient.get_mpz_t(), check_prime);
    }
    return seed;
}

/// Succeeds where there is no multiple solution, unless the prime is unlucky.
std::optional<Parametrisation> parametrise_quickly(const Context& context, const System& system) {
    ModularPoints modular(context, system, seed_of(system));
    if (!modular.count()) return std::nullopt;
    auto points =
        *modular.count() == 0 ? Parametrisation() : distinct_solutions(context, modular, system);
    if (!points) return std::nullopt;
    // So many solutions are there. It remains to show that there are no more.
    context.begin_phase("proof");
    if (meets_bezout_bound(system, *modular.count()) ||
        modular.trace().replay(context, system, WholeNumbers()))
        return points;
    return std::nullopt;
}

}  // namespace

bool holds_distinct_solutions(const Context& context, const Parametrisation& points,
                              std::span<const mpq_class> weights, const System& system) {
    const ZPoly& f = points.factors[0].polynomial;
    ZPoly common;
    fmpz_poly_gcd(common, f, points.denominator);
    if (degree_of(common) != 0 || fmpz_poly_is_squarefree(f) == 0) return false;
    // The linear form gives back the root, so different roots have different points.
    QPoly form;
    fmpq_poly_shift_left(form, as_fractions(points.denominator), 1);
    for (std::size_t i = 0; i < weights.size(); ++i) {
        QPoly term;
        fmpq_poly_scalar_mul_fmpq(term, as_fractions(points.numerators[i]), to_fmpq(weights[i]));
        fmpq_poly_sub(form, form, term);
    }
    std::atomic<bool> holds = is_multiple(form, f);
    parallel_for(context.threads, system.polynomials.size(), [&](std::size_t i) {
        if (holds && !is_multiple(Substitution(points, f).value_of(system.polynomials[i]), f))
            holds = false;
    });
    return holds;
}

void remove_zeros(Parametrisation& points, const SystemPolynomial& divisor) {
    for (auto& [f, multiplicity] : points.factors) {
        ZPoly shared;
        fmpz_poly_gcd(shared, f, primitive_multiple(Substitution(points, f).value_of(divisor)));
        fmpz_poly_div(f, f, shared);
    }
    std::erase_if(points.factors,
                  [](const PolynomialFactor& factor) { return degree_of(factor.polynomial) == 0; });
}

Parametrisation parametrise(const Context& context, const System& system) {
    context.begin_phase("basis");
    if (auto points = parametrise_quickly(context, system)) return std::move(*points);
    context.begin_phase("exact basis");
    const QuotientAlgebra algebra(context, system);
    if (algebra.dimension() == 0) return {};
    const auto [radical, count] = algebra.radical(context, algebra.eliminants(context));
    for (std::uint64_t seed = seed_of(radical) + 1;; ++seed) {
        ModularPoints modular(context, radical, seed);
        auto points =
            modular.count() == count ? distinct_solutions(context, modular, system) : std::nullopt;
        if (!points) continue;
        points->factors =
            squarefree_factors(characteristic_polynomial(algebra.linear_form(modular.weights())));
        return std::move(*points);
    }
}

}  // namespace dcompute::detail
