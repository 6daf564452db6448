// dcompute roots and dcompute solve: all solutions of polynomial equations.
#include "mpverify/solve/solve.hpp"

#include <fmt/format.h>

#include "radix/files/line_reader.hpp"
#include "tools/program/cli/job.hpp"
#include "tools/program/system/sudden_end.hpp"

namespace dcompute::detail::cli {
namespace {

constexpr Positional polynomial_word{"POLY",
                                     "a polynomial or an equation in one variable, or @FILE"};
constexpr Positional system_file{"FILE", "the system; - is standard input"};
constexpr Flag solve_method{"--method", "M",
                            "auto (default), or sphere: Sawada's circumscribed spheres"};
constexpr Flag complex_flag{"--complex", "",
                            "all complex solutions, each coordinate written as a+bi"};

std::string read_text(const Job& job, std::string_view path) {
    LineReader reader(InputFile(std::string(path), job.streams().input));
    std::string text;
    while (const auto line = reader.next()) text += *line + '\n';
    return text;
}

std::string line_of(const WrittenSolution& solution, bool is_complex) {
    std::string line;
    for (std::size_t i = 0; i < solution.numbers.size(); ++i) {
        const std::string& number = solution.numbers[i];
        const bool is_imaginary = is_complex && i % 2 != 0;
        line += is_imaginary ? (number.starts_with('-') ? "" : "+") : i == 0 ? "" : " ";
        line += number;
        if (is_imaginary) line += 'i';
    }
    return line;
}

std::string summary(const System& system, const SolveReport& report, bool is_complex,
                    std::string_view noun) {
    const std::size_t count = report.solutions.size();
    std::string text = fmt::format("{} {} {}{}", count, is_complex ? "complex" : "real", noun,
                                   count == 1 ? "" : "s");
    for (const std::string& name : system.variables)
        text += (&name == system.variables.data() ? " in " : ", ") + name;
    std::string multiple;
    for (std::size_t i = 0; i < count; ++i) {
        const std::uint64_t multiplicity = report.solutions[i].multiplicity;
        if (multiplicity > 1)
            multiple += fmt::format("\nline {}: multiplicity {}", i + 1, multiplicity);
    }
    return text + (count == 0 ? "" : multiple.empty() ? "; each has multiplicity 1" : multiple);
}

void print_solutions(Job& job, const System& system, std::string_view noun) {
    const SolveOptions options{
        static_cast<SolveMethod>(
            job.arguments().choice(solve_method.name, {"auto", "sphere"}).value_or(0)),
        job.arguments().has(complex_flag.name)};
    const Format& format = job.format();
    const auto admit = [&](std::uint64_t numbers) {
        job.require_memory(solve_peak_bytes(job.context(), format, numbers));
        job.require_output_space(numbers * format.digits);
    };
    admit(0);
    const SolveReport report = solve(job.context(), system, options, format, admit);
    job.print_as_list();
    std::vector<Json> multiplicities;
    for (const WrittenSolution& solution : report.solutions) {
        job.print(line_of(solution, options.is_complex));
        multiplicities.emplace_back(solution.multiplicity);
    }
    job.set_field("count", report.solutions.size());
    job.set_field("multiplicities", Json::array(multiplicities));
    job.set_field("variables",
                  Json::array(std::vector<Json>(system.variables.begin(), system.variables.end())));
    job.note(summary(system, report, options.is_complex, noun));
    if (options.method != SolveMethod::sphere) return;
    job.set_field("candidates", report.candidates.size() < 16 ? Json(std::stoull(report.candidates))
                                                              : Json(report.candidates));
    job.set_field("candidates_after_pruning", report.after_pruning);
    job.set_field("moved_centres", report.moved_centres);
    job.note(fmt::format("{} of {} candidates left after pruning", report.after_pruning,
                         report.candidates));
}

void run_roots(Job& job) {
    on_failed_flint_allocation(end_out_of_memory);
    const std::string_view text = *job.arguments().text(polynomial_word.name);
    if (text == "@") throw InputError("the name of a file must follow '@'");
    print_solutions(
        job,
        read_polynomial(text.starts_with('@') ? read_text(job, text.substr(1)) : std::string(text)),
        "root");
}

void run_solve(Job& job) {
    on_failed_flint_allocation(end_out_of_memory);
    print_solutions(job, read_system(read_text(job, *job.arguments().text(system_file.name))),
                    "solution");
}

std::vector<Flag> solver_flags() {
    return {flags::digits, flags::significant, flags::base,
            flags::round,  solve_method,       complex_flag};
}

}  // namespace

Command roots_command() {
    return {.name = "roots",
            .summary = "all real roots of a polynomial with rational coefficients",
            .details =
                "Prints one root a line, in ascending order. The count and the multiplicities go "
                "to\nstandard error.",
            .positionals = {polynomial_word},
            .flags = solver_flags(),
            .examples = {{"roots 'x^5 - x - 1' --digits 1M", "a million places"},
                         {"roots '(x - 0.1)^2 * (x^2 + 1)' --complex",
                          "a double root, and two complex ones"}},
            .run = run_roots};
}

Command solve_command() {
    return {
        .name = "solve",
        .summary = "all real solutions of a polynomial system, none missing and none spurious",
        .details =
            "FILE has one equation a line, with or without '='; the variables are then in natural\n"
            "order. Or it is in msolve's format: the variables, a line with 0, then polynomials\n"
            "with commas between. Prints one solution a line, in ascending order.",
        .positionals = {system_file},
        .flags = solver_flags(),
        .examples = {{"solve system.ms --digits 30", "a file in msolve's format"},
                     {"solve - <<< 'x^2 + y^2 = 1, y = x^3'", "equations from standard input"}},
        .run = run_solve};
}

}  // namespace dcompute::detail::cli
