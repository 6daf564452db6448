#include "mpverify/api/run.hpp"

#include <algorithm>

#include "engine/system/machine.hpp"
#include "engine/system/wording.hpp"
#include "series/stored/folder/checkpoint_folder.hpp"

namespace dcompute {
namespace detail {

constinit thread_local const Watch* scoped_watch = nullptr;

struct Watch::Checkpoints {
    explicit Checkpoints(Watch& watch)
        : folder(
              watch.options_.checkpoint,
              [&watch](std::string_view message) {
                  const std::lock_guard lock(watch.mutex_);
                  if (watch.options_.warn) watch.options_.warn(message);
              },
              writes) {}

    WriteCounts writes;
    CheckpointFolder folder;
};

Watch::Watch(const Options& options) : options_(options) {
    constexpr int max_threads = 1024;
    if (options.threads < 0 || options.threads > max_threads)
        throw InputError("the threads must be from 0 to 1024");
    context.threads = options.threads == 0 ? default_threads() : options.threads;
    context.monitor = this;
    context.stop = &options.stop;
    context.check_stop();
    if (options.checkpoint.empty()) return;
    checkpoints_ = std::make_unique<Checkpoints>(*this);
    context.memo = context.store = &checkpoints_->folder;
}

Watch::~Watch() = default;

void Watch::begin_phase(std::string_view name, double /*share*/) {
    context.check_stop();
    if (!options_.progress) return;
    const std::lock_guard lock(mutex_);
    phase_ = name;
    options_.progress(phase_, done_ = 0);
}

void Watch::advance(double fraction) {
    context.check_stop();
    if (!options_.progress || fraction <= 0) return;
    const std::lock_guard lock(mutex_);
    options_.progress(phase_, done_ = std::min(done_ + fraction, 1.0));
}

void Watch::require_memory(std::uint64_t bytes) const {
    // Asking the system takes longer than a job that needs less.
    constexpr std::uint64_t least_checked_bytes = 32 << 20;
    const auto refuse_above = [&](std::uint64_t limit, std::string_view why) {
        if (bytes <= limit) return;
        throw MemoryLimitError("the job needs an estimated " + readable_bytes(bytes) +
                               " of memory, more than the " + readable_bytes(limit) +
                               std::string(why));
    };
    if (options_.max_memory_bytes != 0)
        refuse_above(options_.max_memory_bytes, " that it may take");
    if (!options_.checks_free_memory || bytes < least_checked_bytes) return;
    if (!free_bytes_ || bytes > *free_bytes_)
        free_bytes_ = std::max(free_bytes_.value_or(0), free_memory_bytes());
    refuse_above(*free_bytes_, " that is free");
}

}  // namespace detail

struct OptionsScope::State {
    explicit State(Options given) : options(std::move(given)), watch(options) {}

    Options options;
    detail::Watch watch;
    const detail::Watch* outer = detail::scoped_watch;
};

OptionsScope::OptionsScope(Options options) : state_(std::make_unique<State>(std::move(options))) {
    detail::scoped_watch = &state_->watch;
}

OptionsScope::~OptionsScope() {
    detail::scoped_watch = state_->outer;
}

}  // namespace dcompute
