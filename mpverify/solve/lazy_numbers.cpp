// Only a number that is asked for again may lie on a rounding boundary, so the search for its exact
// value waits until then.
#include "mpverify/solve/lazy_numbers.hpp"

namespace dcompute::detail {

LazyNumber lazy_rational(const mpq_class& x) {
    return [value = to_rational(x)](const Context&, std::int64_t) { return Enclosure(value); };
}

LazyNumber lazy_root(RealRoot root) {
    return [root = std::move(root), exact = std::optional<mpq_class>(), calls = 0](
               const Context& context, std::int64_t bits) mutable -> Enclosure {
        if (++calls == 2 || root.ball().is_exact()) exact = root.rational(context);
        if (exact) return to_rational(*exact);
        return root.enclose_relative(context, bits);
    };
}

std::vector<std::shared_ptr<SharedRoot>> shared_roots(std::vector<ComplexRoot> roots) {
    std::vector<std::shared_ptr<SharedRoot>> shared;
    shared.reserve(roots.size());
    for (ComplexRoot& root : roots) shared.push_back(std::make_shared<SharedRoot>(std::move(root)));
    return shared;
}

void add_parts(Solution& solution,
               const std::function<ComplexBall(const Context&, std::int64_t)>& enclose,
               const std::function<const RationalParts&(const Context&)>& parts,
               bool is_conjugate) {
    for (const bool is_imaginary : {false, true}) {
        const int sign = is_imaginary && is_conjugate ? -1 : 1;
        solution.numbers.emplace_back(
            [=, exact = std::optional<mpq_class>(), calls = 0](
                const Context& context, std::int64_t bits) mutable -> Enclosure {
                if (++calls == 3) {
                    exact = parts(context).find(context, is_imaginary, [&](std::int64_t more) {
                        return enclose(context, more);
                    });
                }
                if (exact) return to_rational(sign * *exact);
                ComplexBall z = enclose(context, bits);
                Ball part = std::move(is_imaginary ? z.im : z.re);
                if (sign < 0) part.negate();
                return part;
            });
    }
}

}  // namespace dcompute::detail
