#include "mpverify/solve/solve.hpp"

#include <cmath>

#include "engine/runtime/parallel.hpp"
#include "mpverify/certify/certify.hpp"
#include "mpverify/solve/solution.hpp"

namespace dcompute::detail {
namespace {

ZPoly in_one_variable(const SystemPolynomial& polynomial) {
    ZPoly f;
    for (const auto& [exponents, coefficient] : polynomial) {
        fmpz_poly_set_coeff_fmpz(f, exponents.empty() ? 0 : exponents[0],
                                 to_fmpz(coefficient.get_mpz_t()));
    }
    return f;
}

/// The polynomial whose roots solve a system in at most one variable, which is not empty.
ZPoly common_factor(const System& system) {
    ZPoly f;
    for (const SystemPolynomial& polynomial : system.polynomials)
        fmpz_poly_gcd(f, f, in_one_variable(polynomial));
    for (const SystemPolynomial& divisor : system.divisors) {
        for (ZPoly shared = in_one_variable(divisor); degree_of(shared) > 0;) {
            fmpz_poly_gcd(shared, shared, f);
            fmpz_poly_div(f, f, shared);
        }
    }
    return f;
}

/// Inverses as variables are slow, and only needed where the divisors remove infinitely many
/// points.
Parametrisation parametrise_with_divisors(const Context& context, const System& system) {
    try {
        Parametrisation points = parametrise(context, weighted(system));
        for (const SystemPolynomial& divisor : system.divisors) remove_zeros(points, divisor);
        return points;
    } catch (const InputError&) {
        if (system.divisors.empty()) throw;
    }
    return parametrise(context, weighted(with_inverses(system)));
}

/// Those of a system with divisors may have further coordinates.
std::vector<Solution> find_solutions(const Context& context, const System& given,
                                     const SolveOptions& options, SphereStatistics& statistics) {
    const bool is_automatic = options.method == SolveMethod::automatic;
    if (is_automatic && given.variables.size() == 1 && !given.polynomials.empty()) {
        return (options.is_complex ? complex_roots : real_roots)(context, common_factor(given));
    }
    if (is_automatic) {
        return (options.is_complex ? complex_solutions : real_solutions)(
            context, parametrise_with_divisors(context, given));
    }
    const System system = with_inverses(given);
    if (!options.is_complex) return solve_by_spheres(context, weighted(system), statistics);
    // Its solutions are the pairs of a solution and a conjugate one, so multiplicities square.
    std::vector<Solution> solutions =
        solve_by_spheres(context, split_into_parts(system), statistics);
    for (Solution& solution : solutions)
        solution.multiplicity = std::llround(std::sqrt(solution.multiplicity));
    return solutions;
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
    std::vector<Solution> solutions = find_solutions(context, system, options, statistics);
    const std::size_t numbers = system.variables.size() * (options.is_complex ? 2 : 1);
    for (Solution& solution : solutions) solution.numbers.resize(numbers);
    admit(solutions.size() * numbers);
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
