// Sturm's exact count of real roots, for the sphere method.
#pragma once

#include "mpverify/solve/roots/real_root.hpp"

namespace dcompute::detail {

class SturmSequence {
public:
    explicit SturmSequence(const ZPoly& f);

    /// In (low, high].
    [[nodiscard]] std::int64_t count_roots(const mpq_class& low, const mpq_class& high) const {
        return variations(low) - variations(high);
    }
    /// Of a squarefree polynomial, in ascending order.
    [[nodiscard]] std::vector<RealRoot> isolate(const Context& context) const;

private:
    [[nodiscard]] std::int64_t variations(const mpq_class& x) const;

    std::vector<ZPoly> sequence_;
};

}  // namespace dcompute::detail
