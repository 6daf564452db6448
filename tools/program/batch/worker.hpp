// A batch's jobs run in worker processes, one job after the other in each. So a short job does not
// pay for a new process, and one that crashes or runs out of memory takes no other with it.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "engine/runtime/function_ref.hpp"
#include "engine/system/descriptor.hpp"
#include "tools/program/messages/status.hpp"

namespace dcompute::detail::cli {

/// The only argument of a worker process. No user can mean it as a command.
inline constexpr const char* worker_word = "(batch worker)";

/// A message between processes. An empty one ends the talk.
using Fields = std::vector<std::string>;

void write_fields(const Fields& fields, FunctionRef<void(std::span<const char>)> write);
/// `read` returns false at the end of the stream, which gives no fields.
Fields read_fields(FunctionRef<bool(std::span<char>)> read);

struct Order {
    std::uint64_t job = 0;
    std::string staged_path;
    /// Whether the words send the result there by -o. Otherwise it is their standard output.
    bool has_output_flag = false;
    bool is_set = false;
    std::vector<std::string> words;

    [[nodiscard]] Fields fields() const;
    static Order from(Fields fields);
};

struct Outcome {
    std::uint64_t job = 0;
    int status = 0;
    double seconds = 0;
    /// Empty if there is no result.
    std::string sha256;
    /// Standard error, and standard output where that is not the result.
    std::string message;
    std::string report;

    [[nodiscard]] Fields fields() const;
    static Outcome from(const Fields& fields);
};

/// The life of a worker process. It talks through its standard input.
Status work_for_batch();

/// The workers on this machine. They end with it, and with this process.
class WorkerPool {
public:
    WorkerPool() = default;
    WorkerPool(const WorkerPool&) = delete;
    WorkerPool& operator=(const WorkerPool&) = delete;
    ~WorkerPool();

    /// On an idle worker, or else on a new one.
    void start(const Order& order);
    /// The outcome of some job, if one ends in time. Without a time, it waits until one does.
    std::optional<Outcome> wait(std::optional<std::chrono::microseconds> time);

private:
    struct Worker {
        pid_t process;
        Descriptor socket;
        std::optional<std::uint64_t> job;
    };

    static Worker spawn();

    std::vector<Worker> workers_;
};

}  // namespace dcompute::detail::cli
