// Whole runs of `dcompute roots` and of PARI's gp, which read the same expanded polynomial.
#include <fmt/format.h>

#include <fstream>

#include "tools/bench/child.hpp"
#include "tools/bench/measure.hpp"
#include "tools/bench/table.hpp"

namespace dcompute::detail::cli {
namespace {

constexpr Positional gp_program{"GP", "the path of PARI's gp"};

struct RootProblem {
    const char* name;
    /// In gp's language.
    const char* polynomial;
    bool is_complex = false;
};

constexpr std::array root_problems{
    RootProblem{"Wilkinson, 320", "prod(k = 1, 320, x - k)"},
    RootProblem{"Chebyshev, 320", "polchebyshev(320)"},
    RootProblem{"Chebyshev, 1000", "polchebyshev(1000)"},
    RootProblem{"Laguerre, 320", "320! * pollaguerre(320)"},
    RootProblem{"x^100 - 2(10x - 1)^2", "x^100 - 2*(10*x - 1)^2"},
    RootProblem{"x^402 + 2, complex", "x^402 + 2", true},
    RootProblem{"x^1600 - 1, complex", "x^1600 - 1", true},
    RootProblem{"exp to x^200, complex", "sum(k = 0, 200, x^k * (200! / k!))", true},
};

void run_roots(Job& job) {
    const auto gp_line = [&](const ScratchFile& script, const std::string& text) {
        std::ofstream(script.path()) << "default(realprecision, 30); print(" << text << "); quit\n";
        return CommandLine{std::string(*job.arguments().text(gp_program.name)), "-qf", "-s", "1G",
                           script.path()};
    };
    Table table(job, {"polynomial to solve   ", "time", "gp's time", "time ratio"});
    for (const auto& [name, polynomial, is_complex] : root_problems) {
        const ScratchFile script;
        const ScratchFile expanded;
        run_child(gp_line(script, polynomial), expanded);
        std::string text;
        std::getline(std::ifstream(expanded.path()), text);
        CommandLine ours{built_program("dcompute"),
                         "roots",
                         "@" + expanded.path(),
                         "--digits",
                         "30",
                         "--significant",
                         "--quiet",
                         "--threads",
                         std::to_string(job.context().threads)};
        if (is_complex) ours.emplace_back("--complex");
        const CommandLine theirs =
            gp_line(script, fmt::format("{}({})", is_complex ? "polroots" : "polrootsreal", text));
        const std::vector<double> seconds =
            time_children(std::array{ours, theirs}, read_runs(job, 5));
        table.add({name, Cell::seconds(seconds[0]), Cell::seconds(seconds[1]),
                   Cell::ratio(seconds[0] / seconds[1])});
    }
    table.finish();
}

}  // namespace

Command roots_command() {
    return {.name = "roots",
            .summary = "the time of dcompute roots to 30 digits, against gp",
            .positionals = {gp_program},
            .flags = {flags::runs, flags::tsv},
            .examples = {{"roots /usr/bin/gp", "classic families of polynomials"}},
            .run = run_roots};
}

}  // namespace dcompute::detail::cli
