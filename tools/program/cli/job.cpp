#include "tools/program/cli/job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/system/resources.hpp"
#include "mpverify/jobs/plan.hpp"
#include "radix/convert/digit_hash.hpp"
#include "tools/program/cli/joined_ranks.hpp"
#include "tools/program/cli/progress.hpp"
#include "tools/program/cli/settings.hpp"
#include "tools/program/cli/shared_write.hpp"
#include "tools/program/messages/wording.hpp"
#include "tools/program/system/checkpoints.hpp"
#include "tools/program/system/memory_budget.hpp"
#include "tools/program/system/sudden_end.hpp"

namespace dcompute::detail::cli {
namespace {

/// What the program holds before it has any number, and so what `Scratch` allows for.
constexpr std::uint64_t start_bytes = std::uint64_t{12} << 20;

std::unique_ptr<Output> open_output(const Arguments& arguments, const Streams& streams,
                                    const NumberOutput& numbers, SpareFiles* spare_files,
                                    int threads) {
    const std::string_view path = arguments.text(flags::output.name).value_or("-");
    if (path.empty()) throw InputError("-o needs the name of a file");
    const OutputOptions options{.spare_files = spare_files,
                                .syncs = !arguments.has(flags::no_sync.name),
                                .threads = threads};
    if (path == "-" || arguments.has(flags::plan.name))
        return std::make_unique<Output>(streams.output, options);
    return std::make_unique<Output>(numbers.first_path(path), options);
}

/// Digits need no escapes, and so no copy.
void write_json_string(Output& output, const Text& text) {
    const bool is_plain = text.any().is_far() || std::ranges::all_of(text.view(), [](char c) {
                              return c >= ' ' && c <= '~' && c != '"' && c != '\\';
                          });
    if (!is_plain) return output.write(Json(text.view()).text());
    output.write("\"");
    read_pieces(text.any(), [&](std::string_view piece) { output.write(piece); });
    output.write("\"");
}

void write_json_results(Output& output, std::span<const Text> results, bool is_list) {
    if (results.empty() && !is_list) return output.write(Json().text());
    if (results.size() == 1 && !is_list) return write_json_string(output, results[0]);
    output.write("[");
    for (const Text& result : results) {
        if (&result != results.data()) output.write(",");
        write_json_string(output, result);
    }
    output.write("]");
}

void set_among(Json::Fields& fields, std::string_view name, Json value) {
    const auto field = std::ranges::find(fields, name, &Json::Fields::value_type::first);
    if (field == fields.end()) {
        fields.emplace_back(name, std::move(value));
    } else {
        field->second = std::move(value);
    }
}

/// With those that move scratch.
int all_threads(const Arguments& arguments, const Context& context) {
    return context.threads + far::Disk::extra_threads(arguments.texts(flags::scratch.name).size());
}

/// Whether the job's numbers go into the memory of all ranks. They can in any command whose numbers
/// can go to disk.
bool uses_ranks(const Arguments& arguments, const Streams& streams) {
    return streams.cluster != nullptr &&
           arguments.command().find_flag(flags::scratch.name) != nullptr &&
           !arguments.has(flags::scratch.name);
}

}  // namespace

Job::Job(const Arguments& arguments, const Streams& streams)
    : arguments_(arguments),
      streams_(streams),
      format_(read_format(arguments)),
      context_(read_context(arguments, streams.cluster)),
      numbers_(arguments),
      progress_(std::make_unique<Progress>(streams.error, !arguments.has(flags::quiet.name))),
      memory_(std::make_unique<MemoryBudget>(
          arguments.bytes(flags::max_memory.name), all_threads(arguments, context_),
          arguments.has(flags::checkpoint.name),
          uses_ranks(arguments, streams) ? streams.cluster->local_size() : 1)) {
    context_.monitor = progress_.get();
    numbers_.admit(format_);
    if (const auto folders = arguments.texts(flags::scratch.name); !folders.empty()) {
        scratch_ = std::make_unique<Scratch>(
            std::vector<std::string>(folders.begin(), folders.end()), context_.threads);
        context_.home = &scratch_->disk();
        if (streams.cluster != nullptr) warn("under --scratch, the first rank does all the work");
    }
    if (const auto folder = arguments.text(flags::checkpoint.name);
        folder && !arguments.has(flags::plan.name)) {
        checkpoints_ = std::make_unique<Checkpoints>(
            *folder, [this](std::string_view message) { warn(message); });
        context_.memo = context_.store = &checkpoints_->folder;
    }
    output_ = open_output(arguments, streams, numbers_,
                          checkpoints_ ? &checkpoints_->folder : nullptr, context_.threads);
    if (!numbers_.is_ycd() && layout().is_plain()) progress_->send_drafts_to(*output_);
    for (const std::string& doubt : numbers_.doubts()) warn(doubt);
    if (uses_ranks(arguments, streams) && !arguments.has(flags::plan.name)) {
        ranks_ = std::make_unique<JoinedRanks>(*streams.cluster, *memory_);
        context_.home = &ranks_->home();
    }
}

Job::~Job() = default;

void Job::set_format(const Format& format) {
    numbers_.admit(format);
    format_ = format;
}

void Job::require_memory(const Needs& needs) const {
    if (ranks_ != nullptr) {
        // A short job is the leader's alone, and has no use for the buffers of the others.
        return ranks_->require_memory(std::min(
            needs.memory_bytes, rank_memory_bytes(context_, needs, ranks_->home().ranks())));
    }
    if (scratch_ == nullptr) {
        const bool has_remedy =
            needs.memory_bytes > memory_->bytes() &&
            arguments_.command().find_flag(flags::scratch.name) != nullptr &&
            memory_->bytes() >= Scratch::least_memory_bytes(1, context_.threads);
        return memory_->require(needs.memory_bytes,
                                has_remedy
                                    ? fmt::format("; with --scratch DIR, {} of disk would serve",
                                                  readable_bytes(needs.scratch_bytes))
                                    : "");
    }
    if (!scratch_->is_in_use() && needs.memory_bytes <= memory_->bytes()) return;
    scratch_bytes_ = needs.scratch_bytes;
    require_scratch_space();
    PageReuse::release();
    const std::uint64_t resident = own_memory().resident_bytes;
    scratch_->use(needs, memory_->bytes(), resident - std::min(resident, start_bytes));
}

void Job::require_scratch_space() const {
    if (scratch_bytes_ == 0 || scratch_bytes_ <= scratch_->room_bytes()) return;
    throw LimitError(fmt::format(
        "the job needs an estimated {} of scratch space, more than the {} that --scratch has free",
        readable_bytes(scratch_bytes_), readable_bytes(scratch_->room_bytes())));
}

std::uint64_t Job::memory_budget_bytes() const {
    return memory_->bytes();
}

void Job::require_output_space(std::uint64_t bytes) {
    numbers_.reserve(*output_, bytes, format_);
    require_scratch_space();
}

void Job::print(std::string_view result) {
    print_in_pieces([result](WriteText write) { write(result); });
}

void Job::print_in_pieces(FunctionRef<void(WriteText)> produce) {
    if (numbers_.is_ycd()) throw InputError("a .ycd file holds only a number");
    if (results_go_into_json()) {
        std::string result;
        produce([&result](std::string_view piece) { result += piece; });
        json_results_.emplace_back(result);
    } else {
        if (std::exchange(has_result_, true) && numbers_.ending().empty()) output_->write("\n");
        bool has_begun = false;
        produce([&](std::string_view piece) {
            if (!std::exchange(has_begun, true)) progress_->begin_unseen_phase("write");
            output_->write(piece);
        });
        output_->write(numbers_.ending());
        output_->flush();
    }
    progress_->rest();
}

void Job::record_hash(AnyText number) {
    if (!arguments_.has(flags::json.name) && !arguments_.has(flags::time.name)) return;
    progress_->begin_unseen_phase("hash");
    hashes_.push_back(hash_number(context_.unmonitored(), number, format_.base));
}

void Job::print_number(Text number) {
    record_hash(number.any());
    if (numbers_.is_ycd()) {
        progress_->begin_unseen_phase("write");
        numbers_.write_ycd(*output_, number.any(), format_.base);
    } else if (results_go_into_json() && layout().is_plain()) {
        json_results_.push_back(std::move(number));
    } else {
        const auto write_run = [&](AnyText run, const PlaceFormat& format) {
            if (results_go_into_json()) return false;
            progress_->begin_unseen_phase("write");
            return write_from_ranks(*output_, run, format);
        };
        print_in_pieces([&](WriteText write) {
            layout().write_number(write, number.any(), format_.base, write_run);
        });
    }
}

void Job::report_instead(std::string_view text, const Json::Fields& fields) {
    output_->write(arguments_.has(flags::json.name) ? Json::object(fields).text() : text);
    output_->write("\n");
}

void Job::set_field(std::string_view name, Json value) {
    set_among(fields_, name, std::move(value));
}

void Job::note(std::string_view message) const {
    if (!arguments_.has(flags::quiet.name)) progress_->write_above(fmt::format("{}\n", message));
}

void Job::warn(std::string_view message) const {
    progress_->write_above(fmt::format("{}: {}\n", program.name, message));
}

void Job::fail(Status status, std::string_view message) {
    status_ = std::max(status_, status);
    warn(message);
}

Status Job::finish() {
    numbers_.commit(*output_);
    if (checkpoints_) checkpoints_->folder.await_commits();
    progress_->rest();
    if (arguments_.has(flags::json.name) && !arguments_.has(flags::plan.name)) write_json();
    if (arguments_.has(flags::time.name)) write_times();
    return status_;
}

void Job::write_times() {
    std::string text;
    for (const auto& [name, seconds] : progress_->times()) {
        text += fmt::format("{:<14}{:9.3f} s\n", name, seconds);
    }
    text += fmt::format("peak memory {}; {} thread{}, {} multiplier\n",
                        readable_bytes(own_memory().peak_resident_bytes), context_.threads,
                        context_.threads == 1 ? "" : "s", name_of(context_.large_multiplier()));
    if (scratch_) {
        const far::Disk::Usage usage = scratch_->disk().usage();
        text +=
            fmt::format("peak scratch {}; {} read, {} written\n", readable_bytes(usage.peak_bytes),
                        readable_bytes(usage.read_bytes), readable_bytes(usage.written_bytes));
    }
    if (ranks_) {
        const JoinedRanks::Usage usage = ranks_->usage();
        text += fmt::format("{} ranks, the largest with {}; in all {} sent, {:.3f} s idle\n",
                            ranks_->home().ranks(), readable_bytes(usage.peak_memory_bytes),
                            readable_bytes(usage.sent_bytes), usage.idle_seconds);
    }
    if (hashes_.size() == 1 && hashes_[0]) {
        text += fmt::format("hash of the digits {}\n", *hashes_[0]);
    }
    progress_->write_above(text);
}

std::string Job::out_of_memory_message() const {
    return fmt::format("{}: the job needs more than {}", out_of_memory, memory_->describe());
}

bool Job::results_go_into_json() const {
    return arguments_.has(flags::json.name) && output_->path().empty();
}

void Job::write_json() {
    Json::Fields fields;
    if (arguments_.command().find_flag(flags::digits.name) != nullptr) {
        fields = {{"digits", format_.digits},
                  {"base", format_.base},
                  {"rounding", name_of(format_.rounding)}};
        if (format_.significant) fields.emplace_back("significant", true);
    }
    Json::Fields seconds;
    for (const auto& time : progress_->times()) {
        seconds.emplace_back(time.name, std::round(time.seconds * 1e6) / 1e6);
    }
    fields.insert(fields.end(), {{"certified", status_ == Status::done},
                                 {"multiplier", name_of(context_.large_multiplier())},
                                 {"kernel", name_of(context_.instruction_set)},
                                 {"threads", context_.threads},
                                 {"terms_computed", progress_->terms()},
                                 {"terms_reused", progress_->reused_terms()},
                                 {"seconds", Json::object(seconds)},
                                 {"peak_memory_bytes", own_memory().peak_resident_bytes}});
    if (scratch_) {
        const far::Disk::Usage usage = scratch_->disk().usage();
        fields.insert(fields.end(), {{"scratch_peak_bytes", usage.peak_bytes},
                                     {"scratch_read_bytes", usage.read_bytes},
                                     {"scratch_written_bytes", usage.written_bytes}});
    }
    if (streams_.cluster != nullptr && !scratch_) {
        fields.emplace_back("ranks", streams_.cluster->size());
    }
    if (ranks_) {
        const JoinedRanks::Usage usage = ranks_->usage();
        set_among(fields, "peak_memory_bytes", usage.peak_memory_bytes);
        fields.insert(fields.end(),
                      {{"sent_bytes", usage.sent_bytes}, {"idle_seconds", usage.idle_seconds}});
    }
    if (!hashes_.empty()) {
        // As strings, since many readers of JSON keep only 53 bits of a number.
        std::vector<Json> hashes;
        hashes.reserve(hashes_.size());
        for (const auto& hash : hashes_) hashes.push_back(hash ? std::to_string(*hash) : Json());
        fields.emplace_back("hash",
                            hashes.size() == 1 && !is_list_ ? hashes[0] : Json::array(hashes));
    }
    for (const auto& [name, value] : fields_) set_among(fields, name, value);

    Output out(streams_.output, output_->options());
    if (results_go_into_json()) {
        out.write("{\"value\":");
        write_json_results(out, json_results_, is_list_);
    } else {
        out.write("{\"file\":" + Json(output_->path()).text());
    }
    out.write("," + Json::object(fields).text().substr(1) + "\n");
    out.commit();
}

}  // namespace dcompute::detail::cli
