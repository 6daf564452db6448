// The polynomials modulo a system with finitely many solutions, from an exact Groebner basis. The
// eigenvalues of the multiplication by an element are its values at the solutions, each as often
// as that solution's multiplicity.
#pragma once

#include "mpverify/solve/groebner.hpp"
#include "mpverify/solve/roots/univariate.hpp"

namespace dcompute::detail {

class QuotientAlgebra {
public:
    /// Throws InputError if there are infinitely many complex solutions.
    QuotientAlgebra(const Context& context, const System& system);

    /// The number of complex solutions, with their multiplicities.
    [[nodiscard]] std::size_t dimension() const { return standard_.size(); }
    /// The multiplication by a variable.
    [[nodiscard]] const QMatrix& variable(std::size_t index) const { return variables_[index]; }
    /// The multiplication by a sum of multiples of the first variables.
    [[nodiscard]] QMatrix linear_form(std::span<const mpq_class> weights) const;

    /// Each variable's values, once each.
    [[nodiscard]] std::vector<ZPoly> eliminants(const Context& context) const;

    /// A system with the same solutions, all simple, and their number.
    [[nodiscard]] std::pair<System, std::size_t> radical(const Context& context,
                                                         std::span<const ZPoly> eliminants) const;

private:
    const System& system_;
    std::vector<Exponents> standard_;
    /// The places of the standard monomials, from the greatest down.
    std::vector<std::size_t> descending_;
    std::vector<QMatrix> variables_;
};

ZPoly characteristic_polynomial(const QMatrix& matrix);

}  // namespace dcompute::detail
