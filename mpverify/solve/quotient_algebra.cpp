#include "mpverify/solve/quotient_algebra.hpp"

#include <numeric>

#include "dcompute/error.hpp"
#include "engine/runtime/parallel.hpp"

namespace dcompute::detail {
namespace {

std::vector<Monomial> standard_or_refuse(Trace& trace, const System& system) {
    if (auto standard = trace.standard_monomials()) return std::move(*standard);
    std::string names;
    for (const std::string& name : system.variables) {
        if (!name.empty()) names += (names.empty() ? "" : ", ") + name;
    }
    throw InputError("the system has infinitely many complex solutions in " + names);
}

}  // namespace

QuotientAlgebra::QuotientAlgebra(const Context& context, const System& system) : system_(system) {
    Polynomials<WholeNumbers> polynomials;
    Trace trace(context, system, WholeNumbers(), polynomials);
    const std::vector<Monomial> standard = standard_or_refuse(trace, system);
    for (const Monomial m : standard)
        standard_.emplace_back(trace.monomials().exponents(m).begin(),
                               trace.monomials().exponents(m).end());
    descending_.resize(standard.size());
    std::iota(descending_.begin(), descending_.end(), 0);
    std::ranges::sort(descending_, [&](std::size_t a, std::size_t b) {
        return trace.monomials().is_greater(standard[a], standard[b]);
    });

    std::vector<std::vector<std::size_t>> forms;
    std::vector<Trace::Product> products;
    for (std::size_t i = 0; i < system.variables.size(); ++i) {
        forms.push_back({i});
        polynomials.push_back({1});
        for (const Monomial m : standard) products.push_back({m, i});
        variables_.emplace_back(dimension(), dimension());
    }
    const NormalFormPlan plan = trace.plan(standard, forms, products);
    parallel_for(context.threads, forms.size(), [&](std::size_t i) {
        Eliminator eliminator(WholeNumbers(), plan.shape, polynomials);
        for (std::size_t column = 0; column < dimension(); ++column) {
            const auto [columns, coefficients, target] =
                eliminator.normal_form(i * dimension() + column);
            const Fmpz denominator = to_fmpz(coefficients.back().get_mpz_t());
            for (std::size_t k = 0; k + 1 < columns.size(); ++k) {
                fmpq_set_fmpz_frac(fmpq_mat_entry(variables_[i], plan.places[columns[k]], column),
                                   to_fmpz(coefficients[k].get_mpz_t()), denominator);
            }
        }
    });
}

QMatrix QuotientAlgebra::linear_form(std::span<const mpq_class> weights) const {
    QMatrix sum(dimension(), dimension());
    QMatrix term(dimension(), dimension());
    for (std::size_t i = 0; i < weights.size(); ++i) {
        fmpq_mat_scalar_mul_fmpq(term, variables_[i], to_fmpq(weights[i]));
        fmpq_mat_add(sum, sum, term);
    }
    return sum;
}

std::vector<ZPoly> QuotientAlgebra::eliminants(const Context& context) const {
    std::vector<ZPoly> all(variables_.size());
    parallel_for(context.threads, all.size(), [&](std::size_t i) {
        all[i] = squarefree_part(characteristic_polynomial(variables_[i]));
        context.advance(0);
    });
    return all;
}

std::pair<System, std::size_t> QuotientAlgebra::radical(const Context& context,
                                                        std::span<const ZPoly> eliminants) const {
    // Seidenberg: an ideal with a squarefree polynomial in each variable is radical. Their normal
    // forms generate the same, in lower degrees.
    System enlarged = system_;
    for (std::size_t i = 0; i < eliminants.size(); ++i) {
        if (degree_of(eliminants[i]) == std::ssize(standard_)) return {system_, dimension()};
        QMatrix form(dimension(), 1);
        for (std::int64_t k = degree_of(eliminants[i]); k >= 0; --k) {
            fmpq_mat_mul(form, variables_[i], QMatrix(form));
            fmpq_add_fmpz(fmpq_mat_entry(form, 0, 0), fmpq_mat_entry(form, 0, 0),
                          eliminants[i]->coeffs + k);
        }
        mpz_class denominator = 1;
        for (const std::size_t place : descending_)
            denominator = lcm(denominator, to_mpz(&fmpq_mat_entry(form, place, 0)->den));
        SystemPolynomial polynomial;
        for (const std::size_t place : descending_) {
            const fmpq* entry = fmpq_mat_entry(form, place, 0);
            if (fmpq_is_zero(entry) == 0)
                polynomial.push_back(
                    {standard_[place], to_mpz(&entry->num) * (denominator / to_mpz(&entry->den))});
        }
        if (!polynomial.empty()) enlarged.polynomials.push_back(std::move(polynomial));
    }
    if (enlarged.polynomials.size() == system_.polynomials.size())
        return {std::move(enlarged), dimension()};
    Polynomials<WholeNumbers> basis;
    const std::size_t count =
        Trace(context, enlarged, WholeNumbers(), basis).standard_monomials()->size();
    return {std::move(enlarged), count};
}

ZPoly characteristic_polynomial(const QMatrix& matrix) {
    QPoly result;
    fmpq_mat_charpoly(result, matrix);
    return primitive_multiple(result);
}

}  // namespace dcompute::detail
