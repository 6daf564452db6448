// From a parametrisation to coordinates, with the exact decisions that balls cannot make: whether
// a number is rational, and whether two are equal (docs/bounds/solving.md, "Exact decisions").
#include "engine/runtime/parallel.hpp"
#include "mpverify/solve/component.hpp"
#include "mpverify/solve/lazy_numbers.hpp"
#include "mpverify/solve/roots/complex_roots.hpp"
#include "mpverify/solve/roots/root_isolation.hpp"

namespace dcompute::detail {
namespace {

/// Numbers that agree to this many bits are suspected to be equal, and then compared exactly.
constexpr std::int64_t suspicious_bits = 512;

struct RealPoint {
    std::shared_ptr<const Component> component;
    RealRoot root;
    std::uint64_t multiplicity;
    std::int64_t lost_bits = limb_bits;
    std::vector<Ball> known = std::vector<Ball>(component->variables(), Ball::unbounded());

    /// To a relative precision.
    const Ball& coordinate(const Context& context, std::size_t variable, std::int64_t bits) {
        while (known[variable].accuracy_bits() < bits) {
            if (const auto& exact = component->rational(variable)) {
                known[variable] = Arithmetic{context, bits + 8}.ball(to_rational(*exact));
                break;
            }
            const Arithmetic at{context, bits + lost_bits};
            known[variable] = component->coordinate(
                at, variable, root.enclose_relative(context, at.precision_bits));
            if (known[variable].accuracy_bits() < bits) lost_bits *= 2;
        }
        return known[variable];
    }
};

class Order {
public:
    explicit Order(const Context& context) : context_(context) {}

    bool is_less(RealPoint& a, RealPoint& b) {
        for (std::size_t i = 0; i < a.component->variables() && &a != &b; ++i) {
            if (const int sign = compare(a, b, i); sign != 0) return sign < 0;
        }
        return false;
    }

private:
    int compare(RealPoint& a, RealPoint& b, std::size_t variable) {
        const auto& left = a.component->rational(variable);
        const auto& right = b.component->rational(variable);
        if (left && right) return cmp(*left, *right);
        for (std::int64_t bits = limb_bits / 2;; bits *= 4) {
            const Ball gap = Arithmetic{context_, bits}.subtract(
                a.coordinate(context_, variable, bits), b.coordinate(context_, variable, bits));
            if (gap.sign() != 0) return gap.sign();
            if (left || right || bits < suspicious_bits) continue;
            const ZPoly& f = a.component->eliminant(context_, variable);
            if (fmpz_poly_equal(f, b.component->eliminant(context_, variable)) == 0) continue;
            // Both are roots of f, and where it is monotone it has only one.
            const Ball both = widened(a.coordinate(context_, variable, bits), gap.upper_bound());
            if (BallPolynomial(derivative_of(f))({context_, bits}, both).sign() != 0) return 0;
        }
    }

    const Context& context_;
};

Solution solution_at(const std::shared_ptr<RealPoint>& point, bool has_imaginary_parts) {
    Solution solution{{}, point->multiplicity};
    for (std::size_t i = 0; i < point->component->variables(); ++i) {
        const auto& exact = point->component->rational(i);
        solution.numbers.push_back(
            exact ? lazy_rational(*exact) : [point, i](const Context& context, std::int64_t bits) {
                return Enclosure(point->coordinate(context, i, bits));
            });
        if (has_imaginary_parts) solution.numbers.push_back(lazy_rational(0));
    }
    return solution;
}

Solution solution_at(const std::shared_ptr<const Component>& component,
                     const std::shared_ptr<SharedRoot>& root, std::uint64_t multiplicity,
                     bool is_conjugate) {
    Solution solution{{}, multiplicity};
    for (std::size_t i = 0; i < component->variables(); ++i) {
        if (const auto& exact = component->rational(i)) {
            solution.numbers.insert(solution.numbers.end(),
                                    {lazy_rational(*exact), lazy_rational(0)});
            continue;
        }
        const auto enclose = [=](const Context& context, std::int64_t bits) {
            for (std::int64_t lost_bits = limb_bits;; lost_bits *= 2) {
                const Arithmetic at{context, bits + lost_bits};
                ComplexBall z =
                    component->coordinate(at, i, root->enclose(context, at.precision_bits));
                if (z.has_accuracy(bits)) return z;
            }
        };
        add_parts(
            solution, enclose,
            [=](const Context& context) -> const RationalParts& {
                return component->rational_parts(context, i);
            },
            is_conjugate);
    }
    return solution;
}

std::vector<PolynomialFactor> components_of(const Parametrisation& points) {
    std::vector<PolynomialFactor> all;
    for (const auto& [squarefree, multiplicity] : points.factors) {
        for (PolynomialFactor& factor : irreducible_factors(squarefree))
            all.push_back({std::move(factor.polynomial), multiplicity});
    }
    return all;
}

}  // namespace

std::vector<Solution> real_solutions(const Context& context, const Parametrisation& points) {
    context.begin_phase("isolate");
    std::vector<std::shared_ptr<RealPoint>> all;
    for (const auto& [factor, multiplicity] : components_of(points)) {
        std::vector<RealRoot> roots = isolate_by_descartes(context, factor);
        const auto component =
            roots.empty() ? nullptr : std::make_shared<const Component>(points, factor);
        for (RealRoot& root : roots)
            all.push_back(
                std::make_shared<RealPoint>(RealPoint{component, std::move(root), multiplicity}));
    }
    context.begin_phase("order");
    parallel_for(context.threads, all.size(), [&](std::size_t i) {
        all[i]->coordinate(context.with_threads(1), 0, limb_bits / 2);
    });
    Order order(context);
    std::ranges::sort(all, [&](const auto& a, const auto& b) { return order.is_less(*a, *b); });
    std::vector<Solution> solutions;
    solutions.reserve(all.size());
    for (const auto& point : all) solutions.push_back(solution_at(point, false));
    return solutions;
}

std::vector<Solution> complex_solutions(const Context& context, const Parametrisation& points) {
    context.begin_phase("isolate");
    std::vector<Solution> solutions;
    for (const auto& [factor, multiplicity] : components_of(points)) {
        const auto component = std::make_shared<const Component>(points, factor);
        const std::vector<RealRoot> real = isolate_by_descartes(context, factor);
        for (const RealRoot& root : real)
            solutions.push_back(solution_at(
                std::make_shared<RealPoint>(RealPoint{component, root, multiplicity}), true));
        const auto upper = shared_roots(isolate_upper_roots(context, factor, real));
        for (const bool is_conjugate : {false, true}) {
            for (const auto& root : upper)
                solutions.push_back(solution_at(component, root, multiplicity, is_conjugate));
        }
    }
    return solutions;
}

}  // namespace dcompute::detail
