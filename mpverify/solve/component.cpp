#include "mpverify/solve/component.hpp"

namespace dcompute::detail {
namespace {

/// All modulo the factor, times one constant.
std::vector<ZPoly> remainders(const std::vector<ZPoly>& all, const ZPoly& factor) {
    std::vector<QPoly> rests(all.size());
    Fmpz denominator(1);
    for (std::size_t i = 0; i < all.size(); ++i) {
        fmpq_poly_rem(rests[i], as_fractions(all[i]), as_fractions(factor));
        fmpz_lcm(denominator, denominator, rests[i]->den);
    }
    std::vector<ZPoly> whole(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
        fmpq_poly_scalar_mul_fmpz(rests[i], rests[i], denominator);
        fmpq_poly_get_numerator(whole[i], rests[i]);
    }
    return whole;
}

/// The constant a / b, if it is one. b is not zero.
std::optional<mpq_class> constant_ratio(const ZPoly& a, const ZPoly& b) {
    if (a->length == 0) return 0;
    ZPoly left;
    ZPoly right;
    fmpz_poly_scalar_mul_fmpz(left, a, fmpz_poly_lead(b));
    fmpz_poly_scalar_mul_fmpz(right, b, fmpz_poly_lead(a));
    if (fmpz_poly_equal(left, right) == 0) return std::nullopt;
    return mpq_class(to_mpz(fmpz_poly_lead(a))) / to_mpz(fmpz_poly_lead(b));
}

}  // namespace

Component::Component(const Parametrisation& points, const ZPoly& factor)
    : factor_(factor), exact_(points.numerators), eliminants_(exact_.size()) {
    exact_.push_back(points.denominator);
    std::vector<ZPoly> rests = remainders(exact_, factor);
    for (std::size_t i = 0; i < points.numerators.size(); ++i)
        rationals_.push_back(constant_ratio(rests[i], rests.back()));
    // Remainders have longer coefficients, so they pay only if they are much shorter.
    if (2 * degree_of(factor) <= degree_of(points.denominator)) exact_ = std::move(rests);
    for (std::size_t i = 0; i < points.numerators.size(); ++i) numerators_.emplace_back(exact_[i]);
    denominator_.emplace(exact_.back());
}

const ZPoly& Component::eliminant(const Context& context, std::size_t variable) const {
    const std::lock_guard lock(mutex_);
    if (eliminants_[variable]) return *eliminants_[variable];
    // The product of x denominator(t) - numerator(t) over the roots t is a resultant, if the degree
    // in t is full. Its values at enough whole x give it.
    const std::int64_t length = std::max(exact_[variable]->length, exact_.back()->length);
    const std::int64_t count = degree_of(factor_) + 1;
    ZPoly places;
    ZPoly values;
    fmpz_poly_fit_length(places, count);
    fmpz_poly_fit_length(values, count);
    for (std::int64_t x = -count / 2, done = 0; done < count; ++x) {
        context.advance(0);
        ZPoly difference;
        fmpz_poly_scalar_mul_si(difference, exact_.back(), x);
        fmpz_poly_sub(difference, difference, exact_[variable]);
        if (difference->length != length) continue;
        fmpz_set_si(places->coeffs + done, x);
        fmpz_poly_resultant(values->coeffs + done++, factor_, difference);
    }
    ZPoly product;
    fmpz_poly_interpolate_fmpz_vec(product, places->coeffs, values->coeffs, count);
    fmpz_poly_primitive_part(product, product);
    fmpz_poly_primitive_part(product, squarefree_part(product));
    return eliminants_[variable].emplace(std::move(product));
}

const RationalParts& Component::rational_parts(const Context& context, std::size_t variable) const {
    const ZPoly& f = eliminant(context, variable);
    const std::lock_guard lock(mutex_);
    return parts_.try_emplace(variable, f).first->second;
}

}  // namespace dcompute::detail
