// One public call: its options as a context, with the progress, the checkpoints and the memory.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "dcompute/error.hpp"
#include "dcompute/options.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/memory.hpp"

namespace dcompute::detail {

/// It refers to the options.
class Watch final : public Monitor {
public:
    explicit Watch(const Options& options);
    ~Watch() override;

    void begin_phase(std::string_view name, double share) override;
    void advance(double fraction) override;
    void count_terms(std::uint64_t /*computed*/, std::uint64_t /*reused*/) override {}

    /// Throws MemoryLimitError if the options forbid a step that takes so much.
    void require_memory(std::uint64_t bytes) const;

    Context context;

private:
    struct Checkpoints;

    const Options& options_;
    std::mutex mutex_;
    std::string phase_;
    double done_ = 0;
    /// The most that was free before a long step. Later, this call holds pages of its own.
    mutable std::optional<std::uint64_t> free_bytes_;
    std::unique_ptr<Checkpoints> checkpoints_;
};

/// A watch during which freed pages are kept for reuse.
struct Run {
    explicit Run(const Options& options) : watch(options) {}

    Watch watch;
    Context& context = watch.context;
    PageReuse page_reuse;
};

/// Of this thread's innermost OptionsScope, if it has one.
extern constinit thread_local const Watch* scoped_watch;

/// For operations on balls.
inline Context scoped_context() {
    return scoped_watch != nullptr ? scoped_watch->context : Context{.threads = default_threads()};
}

inline void require_scoped_memory(std::uint64_t bytes) {
    if (scoped_watch != nullptr) scoped_watch->require_memory(bytes);
}

/// An operation on balls that holds about so many numbers of its precision at once.
class BallStep {
public:
    static constexpr int arithmetic_lengths = 14;
    static constexpr int function_lengths = 50;

    BallStep(std::int64_t precision_bits, int lengths) {
        constexpr std::int64_t long_bits = 1 << 20;
        if (precision_bits < long_bits) return;
        require_scoped_memory(precision_bits / 8 * lengths);
        page_reuse_.emplace();
    }

private:
    std::optional<PageReuse> page_reuse_;
};

}  // namespace dcompute::detail
