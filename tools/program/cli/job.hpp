// What a command's run function works with: its arguments, the context to compute in, and the
// ways to hand over results. The job takes care of -o, --json, --time, --quiet and --max-memory.
#pragma once

#include <memory>

#include "dcompute/error.hpp"
#include "dcompute/format.hpp"
#include "engine/runtime/context.hpp"
#include "mpverify/jobs/scratch.hpp"
#include "radix/convert/text.hpp"
#include "tools/program/cli/arguments.hpp"
#include "tools/program/cli/flags.hpp"
#include "tools/program/cli/json.hpp"
#include "tools/program/cli/number_output.hpp"
#include "tools/program/cli/runner.hpp"
#include "tools/program/messages/status.hpp"
#include "tools/program/system/output.hpp"

namespace dcompute::detail::cli {

struct Checkpoints;
class JoinedRanks;
class MemoryBudget;
class Progress;

class Job {
public:
    /// Checks the common flags and opens the output.
    Job(const Arguments& arguments, const Streams& streams);
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;
    ~Job();

    [[nodiscard]] const Arguments& arguments() const { return arguments_; }
    [[nodiscard]] const Streams& streams() const { return streams_; }
    /// The threads, the multiplier, and a monitor that times the phases and draws the progress bar.
    [[nodiscard]] const Context& context() const { return context_; }
    /// From --digits, --significant, --base and --round.
    [[nodiscard]] const Format& format() const { return format_; }
    /// For a command that learns its format otherwise. Refuses one that the output cannot hold.
    void set_format(const Format& format);
    /// From --group and --width.
    [[nodiscard]] const DigitLayout& layout() const { return numbers_.layout(); }

    /// Call these before computing. They refuse a job that cannot fit, with the estimate.
    /// Under --scratch, one that the memory cannot hold goes to disk instead; under a launcher, it
    /// takes that of all ranks.
    void require_memory(const Needs& needs) const;
    [[nodiscard]] std::uint64_t memory_budget_bytes() const;
    /// It also reserves the space.
    void require_output_space(std::uint64_t bytes);

    /// Prints a result and a newline; under --json it becomes `value`. Several make an array.
    void print(std::string_view result);
    /// The same for a result that `produce` writes piece by piece.
    void print_in_pieces(FunctionRef<void(WriteText)> produce);
    /// The same for a number of any length, which is not copied. It is laid out, or packed as .ycd.
    /// --time and --json report its hash.
    void print_number(Text number);
    /// Makes `value` an array, also of no result or one.
    void print_as_list() { is_list_ = true; }
    /// The file of -o, or else standard output, for a result that is not a line of text.
    [[nodiscard]] Output& output() { return *output_; }

    /// Under --plan: prints this on standard output, and leaves the file of -o as it is.
    void report_instead(std::string_view text, const Json::Fields& fields);

    /// Adds a field to the JSON object, or replaces one such as `digits` or `base`.
    void set_field(std::string_view name, Json value);
    /// A line on standard error, unless --quiet is given.
    void note(std::string_view message) const;
    /// The same even under --quiet, for what changes the meaning of the result.
    void warn(std::string_view message) const;
    /// A line on standard error. The job goes on and its results are kept, but it ends with the
    /// highest status given here, and is not `certified`.
    void fail(Status status, std::string_view message);

    /// For the runner: completes the output and writes the reports.
    Status finish();
    /// For the runner: what to say of a failed allocation.
    [[nodiscard]] std::string out_of_memory_message() const;

private:
    [[nodiscard]] bool results_go_into_json() const;
    void require_scratch_space() const;
    void record_hash(AnyText number);
    void write_json();
    void write_times();

    const Arguments& arguments_;
    Streams streams_;
    Format format_;
    Context context_;
    NumberOutput numbers_;
    std::unique_ptr<Progress> progress_;
    std::unique_ptr<MemoryBudget> memory_;
    std::unique_ptr<Scratch> scratch_;
    std::unique_ptr<JoinedRanks> ranks_;
    /// What the latest step will take there.
    mutable std::uint64_t scratch_bytes_ = 0;
    std::unique_ptr<Checkpoints> checkpoints_;
    std::unique_ptr<Output> output_;
    std::vector<Text> json_results_;
    /// For each number that was printed; nothing for one that is not just digits.
    std::vector<std::optional<std::uint64_t>> hashes_;
    Json::Fields fields_;
    bool has_result_ = false;
    bool is_list_ = false;
    Status status_ = Status::done;
};

}  // namespace dcompute::detail::cli
