// The benchmark's commands. Each is made by a function in the file of its name.
#include "tools/program/cli/runner.hpp"

namespace dcompute::detail::cli {

Command jobs_command();
Command products_command();
Command calls_command();
Command cluster_command();
Command growth_command();
Command intervals_command();
Command ranges_command();
Command roots_command();
Command systems_command();
Command scaling_command();
Command smoothness_command();

constinit const Program program{
    "benchmark",
    "Times dcompute and its peers in turn, and compares their results. Figures are\n"
    "medians, and only ratios from one run carry over to another.",
    [](std::span<const std::string> words) { return run(words); }};

const std::vector<Command>& commands() {
    static const std::vector<Command> all{
        jobs_command(),    products_command(),   calls_command(),     growth_command(),
        scaling_command(), smoothness_command(), intervals_command(), ranges_command(),
        roots_command(),   systems_command(),    cluster_command()};
    return all;
}

}  // namespace dcompute::detail::cli
