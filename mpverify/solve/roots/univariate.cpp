#include "mpverify/solve/roots/univariate.hpp"

#include <flint/fmpz_poly_factor.h>

#include <numeric>

namespace dcompute::detail {
namespace {

std::vector<PolynomialFactor> factors_by(void (*method)(fmpz_poly_factor_t, const fmpz_poly_t),
                                         const ZPoly& f) {
    struct Factors {
        Factors() { fmpz_poly_factor_init(list); }
        Factors(const Factors&) = delete;
        Factors& operator=(const Factors&) = delete;
        ~Factors() { fmpz_poly_factor_clear(list); }
        fmpz_poly_factor_t list;
    } found;
    method(found.list, f);
    std::vector<PolynomialFactor> all(found.list->num);
    for (std::size_t i = 0; i < all.size(); ++i) {
        fmpz_poly_primitive_part(all[i].polynomial, found.list->p + i);
        all[i].multiplicity = found.list->exp[i];
    }
    return all;
}

}  // namespace

ZPoly primitive_multiple(const QPoly& f) {
    ZPoly whole;
    fmpq_poly_get_numerator(whole, f);
    fmpz_poly_primitive_part(whole, whole);
    return whole;
}

QPoly as_fractions(const ZPoly& f) {
    QPoly result;
    fmpq_poly_set_fmpz_poly(result, f);
    return result;
}

ZPoly derivative_of(const ZPoly& f) {
    ZPoly result;
    fmpz_poly_derivative(result, f);
    return result;
}

ZPoly squarefree_part(const ZPoly& f) {
    ZPoly common;
    fmpz_poly_gcd(common, f, derivative_of(f));
    ZPoly part;
    fmpz_poly_div(part, f, common);
    return part;
}

std::vector<PolynomialFactor> squarefree_factors(const ZPoly& f) {
    return factors_by(fmpz_poly_factor_squarefree, f);
}
std::vector<PolynomialFactor> irreducible_factors(const ZPoly& f) {
    return factors_by(fmpz_poly_factor, f);
}

int sign_at(const ZPoly& f, const mpq_class& x) {
    Fmpq value;
    fmpz_poly_evaluate_fmpq(value, f, to_fmpq(x));
    return fmpq_sgn(value);
}

ZPoly mirrored(ZPoly f) {
    for (std::int64_t i = 1; i < f->length; i += 2) fmpz_neg(f->coeffs + i, f->coeffs + i);
    return f;
}

std::int64_t common_exponent(const ZPoly& f) {
    std::int64_t common = 0;
    for (std::int64_t i = 1; i < f->length; ++i) {
        if (fmpz_is_zero(f->coeffs + i) == 0) common = std::gcd(common, i);
    }
    return common;
}

ZPoly deflated(const ZPoly& f, std::int64_t k) {
    ZPoly g;
    for (std::int64_t i = degree_of(f) / k; i >= 0; --i)
        fmpz_poly_set_coeff_fmpz(g, i, f->coeffs + i * k);
    return g;
}

std::int64_t root_bound_bits(const ZPoly& f) {
    // No root passes twice the largest |f[n - k] / f[n]|^(1/k).
    const std::int64_t n = degree_of(f);
    const auto bits = [&](std::int64_t i) {
        return static_cast<std::int64_t>(fmpz_bits(f->coeffs + i));
    };
    std::int64_t most = -bits(n);
    for (std::int64_t k = 1; k <= n; ++k) {
        const std::int64_t ratio_bits = bits(n - k) - bits(n) + 1;
        if (bits(n - k) != 0)
            most = std::max(most, ratio_bits > 0 ? (ratio_bits + k - 1) / k : ratio_bits / k);
    }
    return most + 1;
}

}  // namespace dcompute::detail
