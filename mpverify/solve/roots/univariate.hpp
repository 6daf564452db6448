// Polynomials in one variable with whole coefficients: their factors, and bounds on their roots.
#pragma once

#include "engine/number/arithmetic.hpp"
#include "mpverify/solve/flint.hpp"

namespace dcompute::detail {

inline std::int64_t degree_of(const ZPoly& f) {
    return f->length - 1;
}

/// The primitive multiple, with a positive leading coefficient.
ZPoly primitive_multiple(const QPoly& f);
QPoly as_fractions(const ZPoly& f);
ZPoly derivative_of(const ZPoly& f);
/// The same roots, each once.
ZPoly squarefree_part(const ZPoly& f);

struct PolynomialFactor {
    ZPoly polynomial;
    std::uint64_t multiplicity;
};

/// Coprime and squarefree, and not constant.
std::vector<PolynomialFactor> squarefree_factors(const ZPoly& f);
std::vector<PolynomialFactor> irreducible_factors(const ZPoly& f);

/// The changes in a sequence of signs, without its zeros.
template <class SignOf>
std::int64_t count_variations(std::int64_t count, const SignOf& sign_of) {
    std::int64_t variations = 0;
    for (std::int64_t i = 0, last = 0; i < count; ++i) {
        const int sign = sign_of(i);
        variations += sign * last < 0 ? 1 : 0;
        if (sign != 0) last = sign;
    }
    return variations;
}

int sign_at(const ZPoly& f, const mpq_class& x);

/// f(-x).
ZPoly mirrored(ZPoly f);
/// The greatest k for which f is a polynomial in x^k; 0 for a constant.
std::int64_t common_exponent(const ZPoly& f);
/// The g with f(x) = g(x^k).
ZPoly deflated(const ZPoly& f, std::int64_t k);

/// Every complex root is smaller than 2^this.
std::int64_t root_bound_bits(const ZPoly& f);

}  // namespace dcompute::detail
