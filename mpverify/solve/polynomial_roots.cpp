// The solutions of one equation in one variable. Its polynomial need not be split into irreducible
// factors.
#include "mpverify/solve/lazy_numbers.hpp"
#include "mpverify/solve/roots/root_isolation.hpp"

namespace dcompute::detail {

std::vector<Solution> real_roots(const Context& context, const ZPoly& f) {
    context.begin_phase("isolate");
    std::vector<std::pair<RealRoot, std::uint64_t>> roots;
    for (const auto& [factor, multiplicity] : squarefree_factors(f)) {
        const std::size_t sorted = roots.size();
        for (RealRoot& root : isolate_by_descartes(context, factor))
            roots.emplace_back(std::move(root), multiplicity);
        // No two roots are equal, so their balls come apart.
        const auto is_less = [&](const auto& a, const auto& b) {
            std::array pair{a.first, b.first};
            for (std::int64_t bits = 4;; bits *= 2) {
                const Ball gap =
                    Arithmetic{context, bits}.subtract(pair[0].enclose_relative(context, bits),
                                                       pair[1].enclose_relative(context, bits));
                if (gap.sign() != 0) return gap.sign() < 0;
            }
        };
        std::inplace_merge(roots.begin(), roots.begin() + static_cast<std::ptrdiff_t>(sorted),
                           roots.end(), is_less);
    }
    std::vector<Solution> solutions;
    solutions.reserve(roots.size());
    for (auto& [root, multiplicity] : roots)
        solutions.push_back({{lazy_root(std::move(root))}, multiplicity});
    return solutions;
}

std::vector<Solution> complex_roots(const Context& context, const ZPoly& f) {
    context.begin_phase("isolate");
    std::vector<Solution> solutions;
    for (auto& [factor, multiplicity] : squarefree_factors(f)) {
        if (fmpz_is_zero(factor->coeffs) != 0) {
            solutions.push_back({{lazy_rational(0), lazy_rational(0)}, multiplicity});
            fmpz_poly_shift_right(factor, factor, 1);
        }
        const std::vector<RealRoot> real = isolate_by_descartes(context, factor);
        for (const RealRoot& root : real)
            solutions.push_back({{lazy_root(root), lazy_rational(0)}, multiplicity});
        const auto parts = std::make_shared<const RationalParts>(factor);
        const auto upper = shared_roots(isolate_upper_roots(context, factor, real));
        for (const bool is_conjugate : {false, true}) {
            for (const auto& root : upper) {
                add_parts(
                    solutions.emplace_back(Solution{{}, multiplicity}),
                    [root](const Context& inner, std::int64_t bits) {
                        return root->enclose(inner, bits);
                    },
                    [parts](const Context&) -> const RationalParts& { return *parts; },
                    is_conjugate);
            }
        }
    }
    return solutions;
}

}  // namespace dcompute::detail
