// Whether the real or the imaginary part of a root is rational (docs/bounds/solving.md, "Rational
// parts").
#pragma once

#include <map>
#include <mutex>

#include "engine/runtime/function_ref.hpp"
#include "mpverify/solve/roots/real_root.hpp"

namespace dcompute::detail {

/// For the roots of one squarefree polynomial. Threads may share it.
class RationalParts {
public:
    explicit RationalParts(ZPoly f) : f_(std::move(f)) {}

    /// `enclose` gives one root to a precision relative to its size.
    [[nodiscard]] std::optional<mpq_class> find(
        const Context& context, bool is_imaginary,
        FunctionRef<ComplexBall(std::int64_t)> enclose) const;

private:
    /// For a squarefree F and a vertical line.
    struct Mirror {
        /// It has the roots of F whose mirror images are no roots.
        BallPolynomial unpaired;
        BallPolynomial slope;
    };

    const Mirror& mirror(bool is_imaginary, const mpq_class& line) const;

    ZPoly f_;
    mutable std::mutex mutex_;
    mutable std::map<std::pair<bool, mpq_class>, Mirror> mirrors_;
};

}  // namespace dcompute::detail
