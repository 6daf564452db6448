#include "mpverify/solve/solve.hpp"

#include <cmath>

#include "engine/runtime/parallel.hpp"
#include "mpverify/certify/certify.hpp"
#include "mpverify/solve/root_isolation.hpp"
#include "mpverify/solve/solution.hpp"

namespace dcompute::detail {
namespace {

/// The polynomial whose roots solve a system in at most one variable, which is not empty.
ZPoly common_divisor(const System& system) {
    ZPoly common;
    for (const SystemPolynomial& polynomial : system.polynomials) {
        ZPoly f;
        for (const auto& [exponents, coefficient] : polynomial) {
            fmpz_poly_set_coeff_fmpz(f, exponents.empty() ? 0 : exponents[0],
                                     to_fmpz(coefficient.get_mpz_t()));
        }
        fmpz_poly_gcd(common, common, f);
    }
    return common;
}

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

std::vector<Solution> solve_automatically(const Context& context, const System& system,
                                          bool is_complex) {
    if (system.variables.size() > 1 || system.polynomials.empty()) {
        const Parametrisation points = parametrise(context, system);
        return is_complex ? complex_solutions(context, points) : real_solutions(context, points);
    }
    const ZPoly f = common_divisor(system);
    if (!is_complex) return real_roots(context, f);
    Parametrisation identity{squarefree_factors(f), {ZPoly()}, {}};
    fmpz_poly_set_coeff_ui(identity.numerators[0], 1, 1);
    fmpz_poly_one(identity.denominator);
    return complex_solutions(context, identity);
}

/// Compares two numbers that are written in one format.
std::strong_ordering compare_written(std::string_view a, std::string_view b, const Format& format) {
    if (a.starts_with('-') != b.starts_with('-')) return b.starts_with('-') <=> a.starts_with('-');
    const auto key = [&](std::string_view text) {
        if (!format.significant) return std::pair(static_cast<long long>(text.size()), text);
        const std::size_t mark = text.rfind(format.base > 10 ? '@' : 'e');
        return std::pair(
            text[0] == '0' ? LLONG_MIN : std::stoll(std::string(text.substr(mark + 1))),
            text.substr(0, mark));
    };
    return a.starts_with('-') ? key(b) <=> key(a) : key(a) <=> key(b);
}

std::vector<WrittenSolution> write(const Context& context, std::vector<Solution> solutions,
                                   const Format& format) {
    context.begin_phase("digits", 1);
    std::vector<WrittenSolution> written(solutions.size());
    const bool side_by_side = std::ssize(solutions) >= context.threads;
    const Context inner = context.unmonitored().with_threads(side_by_side ? 1 : context.threads);
    parallel_for(side_by_side ? context.threads : 1, solutions.size(), [&](std::size_t i) {
        const Solution solution = std::move(solutions[i]);
        written[i].multiplicity = solution.multiplicity;
        for (const LazyNumber& number : solution.numbers) {
            // No number stays undecided, so the precision has no limit of its own.
            const Certified result =
                certify(inner, format, {.max_precision_digits = UINT64_MAX},
                        [&](std::int64_t bits) { return number(inner, bits); });
            if (!result.doubt.empty()) throw UndecidedError(result.doubt);
            written[i].numbers.emplace_back(result.text.view());
        }
        context.advance(1 / static_cast<double>(solutions.size()));
    });
    return written;
}

}  // namespace

SolveReport solve(const Context& context, const System& system, const SolveOptions& options,
                  const Format& format, FunctionRef<void(std::uint64_t)> admit) {
    direct_precision_bits(format);  // Checks the format.
    if (system.variables.empty()) {
        if (system.polynomials.empty()) throw InputError("the equations have no variable");
        return {};
    }
    SphereStatistics statistics;
    std::vector<Solution> solutions;
    if (options.method == SolveMethod::automatic) {
        solutions = solve_automatically(context, system, options.is_complex);
    } else if (options.is_complex) {
        // Its solutions are the pairs of a solution and a conjugate one, so multiplicities square.
        solutions = solve_by_spheres(context, split_into_parts(system), statistics);
        for (Solution& solution : solutions)
            solution.multiplicity = std::llround(std::sqrt(solution.multiplicity));
    } else {
        solutions = solve_by_spheres(context, system, statistics);
    }
    admit(solutions.empty() ? 0 : solutions.size() * solutions[0].numbers.size());
    SolveReport report{write(context, std::move(solutions), format),
                       statistics.candidates.get_str(), statistics.after_pruning,
                       statistics.moved_centres};
    if (!options.is_complex) return report;
    std::ranges::sort(report.solutions, [&](const WrittenSolution& a, const WrittenSolution& b) {
        for (std::size_t i = 0; i < a.numbers.size(); ++i) {
            if (const auto order = compare_written(a.numbers[i], b.numbers[i], format);
                std::is_neq(order))
                return std::is_lt(order);
        }
        return a.multiplicity < b.multiplicity;
    });
    return report;
}

std::uint64_t solve_peak_bytes(const Context& context, const Format& format,
                               std::uint64_t numbers) {
    // Refining a root takes about three times the memory of writing it.
    return 3 * certify_peak_bytes(context, format) + numbers * format.digits;
}

void on_failed_flint_allocation(void (*end)()) {
    static void (*handler)() = nullptr;
    static constexpr auto checked = [](void* block, std::size_t bytes) {
        if (block == nullptr && bytes != 0) handler();
        return block;
    };
    handler = end;
    __flint_set_memory_functions(
        [](std::size_t bytes) { return checked(std::malloc(bytes), bytes); },
        [](std::size_t count, std::size_t bytes) {
            return checked(std::calloc(count, bytes), count * bytes);
        },
        [](void* block, std::size_t bytes) { return checked(std::realloc(block, bytes), bytes); },
        std::free);
}

}  // namespace dcompute::detail
