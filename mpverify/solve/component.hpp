// The solutions at the roots of one irreducible factor of a parametrisation. They are conjugate,
// so a coordinate is rational at all of them or at none.
#pragma once

#include <mutex>

#include "mpverify/solve/parametrisation.hpp"
#include "mpverify/solve/roots/rational_parts.hpp"

namespace dcompute::detail {

class Component {
public:
    Component(const Parametrisation& points, const ZPoly& factor);

    [[nodiscard]] std::size_t variables() const { return rationals_.size(); }
    [[nodiscard]] const std::optional<mpq_class>& rational(std::size_t variable) const {
        return rationals_[variable];
    }

    [[nodiscard]] Ball coordinate(const Arithmetic& at, std::size_t variable,
                                  const Ball& root) const {
        return at.divide(numerators_[variable](at, root), (*denominator_)(at, root));
    }
    [[nodiscard]] ComplexBall coordinate(const Arithmetic& at, std::size_t variable,
                                         const ComplexBall& root) const {
        return divide(at, numerators_[variable](at, root), (*denominator_)(at, root));
    }

    /// The minimal polynomial of a coordinate. It is costly, and made on first use.
    const ZPoly& eliminant(const Context& context, std::size_t variable) const;
    /// For the roots of that.
    const RationalParts& rational_parts(const Context& context, std::size_t variable) const;

private:
    ZPoly factor_;
    /// The numerators, then the denominator.
    std::vector<ZPoly> exact_;
    std::vector<BallPolynomial> numerators_;
    std::optional<BallPolynomial> denominator_;
    std::vector<std::optional<mpq_class>> rationals_;
    mutable std::mutex mutex_;
    mutable std::vector<std::optional<ZPoly>> eliminants_;
    mutable std::map<std::size_t, RationalParts> parts_;
};

}  // namespace dcompute::detail
