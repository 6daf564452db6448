// What travels with a computation: its threads, its multiplier and who watches it.
#pragma once

#include <cstdint>
#include <stop_token>
#include <string_view>

namespace dcompute::detail {

/// Which method multiplies large operands. Small ones go to GMP, or under `automatic` to IFMA.
enum class Multiplier { automatic, gmp, ntt, fftw };

/// The instruction sets that the NTT has a kernel for. From AVX2 on, each includes the one before.
enum class InstructionSet { portable, neon, avx2, avx512, ifma };

bool is_available(InstructionSet set);
InstructionSet best_instruction_set();
/// Whether the processor works on 512 bits in two halves, as Zen 4 does.
bool splits_wide_vectors();

/// The cores that the process may use, or OMP_NUM_THREADS.
int default_threads();

/// Hears how a computation is going. Calls come from any worker thread, also at the same time.
/// An exception thrown here cancels the computation and reaches its caller.
class Monitor {
public:
    virtual ~Monitor() = default;

    /// Ends the current phase. `share` is the new one's expected part of the job, or 0 if unknown.
    virtual void begin_phase(std::string_view name, double share) = 0;
    /// A further `fraction` of the current phase is done.
    virtual void advance(double fraction) = 0;
    /// Terms of series that were summed, and that were taken from stored work.
    virtual void count_terms(std::uint64_t computed, std::uint64_t reused) = 0;
    /// Part of a long result's text as it will most likely be, for an early start at writing it.
    virtual void draft(std::uint64_t /*offset*/, std::string_view /*text*/) {}
};

namespace far {
class Home;
}

class BallCache;
class Memo;
class Store;

struct Context {
    int threads = 1;
    Multiplier multiplier = Multiplier::automatic;
    InstructionSet instruction_set = best_instruction_set();
    Monitor* monitor = nullptr;
    /// A request to stop is heard between transforms, also where no monitor listens.
    const std::stop_token* stop = nullptr;
    /// Where constants are kept for later use, if anywhere.
    BallCache* cache = nullptr;
    /// Products that could share transforms do so only within this much scratch space.
    std::uint64_t scratch_bytes = UINT64_MAX;

    /// Where finished work is kept for another run, if anywhere.
    Store* store = nullptr;
    /// The same place, for the middle of steps on far numbers.
    Memo* memo = nullptr;
    /// Where numbers go that are too long for memory, if anywhere.
    far::Home* home = nullptr;

    /// Tests turn the guard bits off, so that they cannot hide a term that a radius lacks.
    bool has_guard_bits = true;

    /// Resolves `automatic`: the NTT where it has a vector kernel, and FFTW elsewhere.
    [[nodiscard]] Multiplier large_multiplier() const {
        if (multiplier != Multiplier::automatic) return multiplier;
        return instruction_set == InstructionSet::portable ? Multiplier::fftw : Multiplier::ntt;
    }

    /// Throws Cancelled after a request to stop.
    void check_stop() const;

    [[nodiscard]] Context with_threads(int count) const {
        Context copy = *this;
        copy.threads = count;
        return copy;
    }

    /// For a step whose numbers must stay in memory, however long they are.
    [[nodiscard]] Context in_memory() const {
        Context copy = *this;
        copy.home = nullptr;
        return copy;
    }

    /// For a step that neither takes nor leaves stored work.
    [[nodiscard]] Context unstored() const {
        Context copy = *this;
        copy.store = nullptr;
        copy.memo = nullptr;
        return copy;
    }

    /// For a step whose progress its caller reports.
    [[nodiscard]] Context unmonitored() const {
        Context copy = *this;
        copy.monitor = nullptr;
        return copy;
    }

    void begin_phase(std::string_view name, double share = 0) const {
        if (monitor != nullptr) monitor->begin_phase(name, share);
    }
    void advance(double fraction) const {
        if (monitor != nullptr) monitor->advance(fraction);
    }
    void count_terms(std::uint64_t computed, std::uint64_t reused = 0) const {
        if (monitor != nullptr) monitor->count_terms(computed, reused);
    }
};

}  // namespace dcompute::detail
