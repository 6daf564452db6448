#include "tools/bench/child.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <random>

#include "tools/bench/measure.hpp"

namespace dcompute::detail::cli {
namespace {

std::string joined(const CommandLine& line) {
    std::string text;
    for (const std::string& word : line) text += (text.empty() ? "" : " ") + word;
    return text;
}

}  // namespace

/// Reads a little at a time, because a child's peak memory starts from its parent's size.
bool have_same_bytes(const ScratchFile& a, const ScratchFile& b) {
    std::ifstream a_stream(a.path());
    std::ifstream b_stream(b.path());
    using Bytes = std::istreambuf_iterator<char>;
    return a_stream && b_stream && std::equal(Bytes(a_stream), Bytes(), Bytes(b_stream), Bytes());
}

ScratchFile::ScratchFile()
    : path_(std::filesystem::temp_directory_path() /
            fmt::format("dcompute-benchmark-{}-{:x}", getpid(), std::random_device()())),
      file_(checked(open(path_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0600))) {}

Cost run_child(const CommandLine& line, const ScratchFile& output) {
    std::vector<char*> argv;
    for (const std::string& word : line) argv.push_back(const_cast<char*>(word.c_str()));
    argv.push_back(nullptr);
    if (access(argv[0], X_OK) != 0) {
        throw InputError(line[0] + " is missing; tools/benchmark builds it");
    }

    const Stopwatch watch;
    const pid_t child = checked(fork());
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        dup2(output.descriptor(), STDOUT_FILENO);
        execv(argv[0], argv.data());
        _exit(127);
    }
    int status = 0;
    rusage usage{};
    checked(wait4(child, &status, 0, &usage));
    const Cost cost{watch.seconds(), 1024 * static_cast<double>(usage.ru_maxrss)};
    if (status != 0) throw VerificationError("this run failed: " + joined(line));
    return cost;
}

std::vector<double> time_children(std::span<const CommandLine> lines, std::uint64_t runs) {
    std::vector<std::vector<double>> seconds(lines.size());
    for (std::uint64_t run = 0; run < runs; ++run) {
        for (std::size_t i = 0; i < lines.size(); ++i)
            seconds[i].push_back(run_child(lines[i], ScratchFile()).seconds);
    }
    std::vector<double> medians(lines.size());
    std::ranges::transform(seconds, medians.begin(), median);
    return medians;
}

std::vector<Cost> run_in_turn(std::span<const CommandLine> lines, std::uint64_t runs) {
    std::vector<std::vector<double>> seconds(lines.size());
    std::vector<std::vector<double>> peaks(lines.size());
    const ScratchFile first;
    for (std::uint64_t run = 0; run < runs; ++run) {
        for (std::size_t i = 0; i < lines.size(); ++i) {
            const ScratchFile later;
            const bool is_first = run == 0 && i == 0;
            const Cost cost = run_child(lines[i], is_first ? first : later);
            if (!is_first && !have_same_bytes(first, later)) {
                throw VerificationError(fmt::format("these print different results:\n  {}\n  {}",
                                                    joined(lines[0]), joined(lines[i])));
            }
            seconds[i].push_back(cost.seconds);
            peaks[i].push_back(cost.peak_bytes);
        }
    }
    std::vector<Cost> medians(lines.size());
    for (std::size_t i = 0; i < lines.size(); ++i) {
        medians[i] = {median(seconds[i]), median(peaks[i])};
    }
    return medians;
}

}  // namespace dcompute::detail::cli
