#include "mpverify/solve/roots/rational_parts.hpp"

namespace dcompute::detail {
namespace {

/// Its roots are those of f times i and times -i.
ZPoly turned(const ZPoly& f) {
    ZPoly even;
    fmpz_poly_mul(even, f, mirrored(f));
    for (std::int64_t i = 2; i < even->length; i += 4) fmpz_neg(even->coeffs + i, even->coeffs + i);
    return squarefree_part(even);
}

/// A multiple of f(2 line - x).
ZPoly reflected(const ZPoly& f, const mpq_class& line) {
    if (line == 0) return mirrored(f);
    QPoly inner;
    fmpq_poly_set_coeff_si(inner, 1, -1);
    fmpq_poly_set_coeff_fmpq(inner, 0, to_fmpq(2 * line));
    QPoly result;
    fmpq_poly_compose(result, as_fractions(f), inner);
    return primitive_multiple(result);
}

}  // namespace

const RationalParts::Mirror& RationalParts::mirror(bool is_imaginary, const mpq_class& line) const {
    const std::lock_guard lock(mutex_);
    const std::pair key(is_imaginary, line);
    if (const auto known = mirrors_.find(key); known != mirrors_.end()) return known->second;
    const ZPoly f = is_imaginary ? turned(f_) : f_;
    ZPoly paired;
    fmpz_poly_gcd(paired, f, reflected(f, line));
    ZPoly unpaired;
    fmpz_poly_div(unpaired, f, paired);
    return mirrors_.emplace(key, Mirror{BallPolynomial(unpaired), BallPolynomial(derivative_of(f))})
        .first->second;
}

std::optional<mpq_class> RationalParts::find(const Context& context, bool is_imaginary,
                                             FunctionRef<ComplexBall(std::int64_t)> enclose) const {
    // Twice the leading coefficient times a rational part is whole.
    const Ball scale = scaled(Ball(to_integer(fmpz_poly_lead(f_))), 1);
    const Arithmetic exactly{context, exact_precision};
    for (std::int64_t bits =
             scale.top_bits() + std::max<std::int64_t>(root_bound_bits(f_), 0) + limb_bits;
         ; bits *= 2) {
        ComplexBall z = enclose(bits);
        if (is_imaginary) z = {std::move(z.im), -std::move(z.re)};
        const Ball multiple = exactly.multiply(z.re, scale);
        const Ball whole = nearest_whole(multiple);
        if (!exactly.subtract(multiple, whole).contains_zero()) return std::nullopt;
        const mpq_class line = to_mpq(whole) / to_mpq(scale);
        if (z.re.is_exact()) return line;
        // The line meets the ball, or nearly so. This one then holds the mirror image too.
        const Arithmetic at{context, 2 * bits};
        z.re.widen(at.subtract(z.re, at.ball(to_rational(line))).upper_bound().scaled(1));
        const Mirror& test = mirror(is_imaginary, line);
        if (!test.unpaired(at, z).lower_bound().is_zero() &&
            !test.slope(at, z).lower_bound().is_zero()) {
            return line;
        }
    }
}

}  // namespace dcompute::detail
