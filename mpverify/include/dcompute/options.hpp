// How a long computation runs.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace dcompute {

struct Options {
    /// 0 stands for OpenMP's default. The threads never change a result.
    int threads = 0;
    /// The limit on the working precision, beyond the value's own size. 0 stands for the larger of
    /// twice the digits, and 20,000 more than them.
    std::uint64_t max_precision_digits = 0;
    /// For `digits` and `convert_base`: check the result by an independent computation, and throw
    /// VerificationError if it fails.
    bool verify = false;
    /// Hears the current phase and the part of it that is done, from 0 to 1. Calls come from any
    /// thread, one at a time. An exception that it throws ends the computation, and reaches the
    /// caller.
    std::function<void(std::string_view phase, double done)> progress{};
    /// After a request to stop, the computation throws Cancelled at its next step.
    std::stop_token stop{};
    /// For `digits`, `write_digits` and `convert_base`: a job that would not fit in memory keeps
    /// its long numbers in these folders, striped over them.
    std::vector<std::string> scratch{};
    /// The memory that such a job plans with; 0 stands for half of the machine's. A string that is
    /// returned comes on top. Without scratch, a job that would take more throws MemoryLimitError.
    std::uint64_t max_memory_bytes = 0;
    /// So does one that would take more than the system, the cgroup and the ulimits leave.
    bool checks_free_memory = false;
    /// Unless empty, a folder that keeps finished work for later calls, as `--checkpoint` does.
    std::string checkpoint{};
    /// Hears of a checkpoint that is damaged or cannot be written; the computation goes on. Calls
    /// come from any thread, one at a time, and must not throw.
    std::function<void(std::string_view message)> warn{};
};

/// While it lives, this thread's operations on balls run with these options. Scopes may nest.
class OptionsScope {
public:
    explicit OptionsScope(Options options);
    OptionsScope(const OptionsScope&) = delete;
    OptionsScope& operator=(const OptionsScope&) = delete;
    ~OptionsScope();

private:
    struct State;

    std::unique_ptr<State> state_;
};

}  // namespace dcompute
