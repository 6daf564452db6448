// Whole runs of `dcompute solve` on the systems of a table, and a long root against pi.
#include "radix/files/line_reader.hpp"
#include "tools/bench/child.hpp"
#include "tools/bench/measure.hpp"
#include "tools/bench/table.hpp"
#include "tools/program/messages/wording.hpp"

namespace dcompute::detail::cli {
namespace {

constexpr Positional system_table{
    "TABLE", "on each line, before a tab: a file beside it, in msolve's format"};
constexpr Flag msolve_flag{"--msolve", "PROGRAM", "the path of msolve, as a peer"};

void run_systems(Job& job) {
    const std::filesystem::path path(*job.arguments().text(system_table.name));
    const std::uint64_t runs = read_runs(job, 5);
    const auto line_for = [&](CommandLine words) {
        words.insert(words.begin(), built_program("dcompute"));
        words.insert(words.end(), {"--quiet", "--threads", std::to_string(job.context().threads)});
        return words;
    };
    Table table(job, {"system to solve", "time", "rival", "its time", "time ratio"});
    const auto add = [&](std::string_view name, double seconds, const char* rival,
                         double rival_seconds) {
        table.add({name, Cell::seconds(seconds), rival, Cell::seconds(rival_seconds),
                   Cell::ratio(seconds / rival_seconds)});
    };
    const auto msolve = job.arguments().text(msolve_flag.name);
    LineReader reader{InputFile(path)};
    while (const auto line = reader.next()) {
        const std::vector<std::string_view> fields = split_at('\t', *line);
        if (line->starts_with('#') || fields.size() < 2) continue;
        const CommandLine command =
            line_for({"solve", path.parent_path() / fields[0], "--digits", "30"});
        if (!msolve) {
            table.add({fields[0], Cell::seconds(run_in_turn({&command, 1}, runs)[0].seconds), "",
                       "", ""});
            continue;
        }
        const CommandLine peer{std::string(*msolve), "-f", command[2], "-p", "128", "-t",
                               command.back()};
        const std::vector<double> seconds = time_children(std::array{command, peer}, runs);
        add(fields[0], seconds[0], "msolve", seconds[1]);
    }
    const std::vector<double> seconds =
        time_children(std::array{line_for({"roots", "x^5-x-1", "--digits", "1e6"}),
                                 line_for({"pi", "--digits", "1e6"})},
                      3 * runs);
    add("x^5-x-1, 1e6", seconds[0], "pi, 1e6", seconds[1]);
    table.finish();
}

}  // namespace

Command systems_command() {
    return {.name = "systems",
            .summary = "the time of dcompute solve to 30 digits, and of a long root against pi",
            .positionals = {system_table},
            .flags = {msolve_flag, flags::runs, flags::tsv},
            .examples = {{"systems tests/data/systems/counts.tsv --msolve /usr/bin/msolve",
                          "against msolve"}},
            .run = run_systems};
}

}  // namespace dcompute::detail::cli
