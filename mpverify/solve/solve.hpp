// All solutions of a polynomial system, as certified digits (docs/solving.md).
#pragma once

#include "dcompute/format.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/function_ref.hpp"
#include "mpverify/solve/system.hpp"

namespace dcompute::detail {

enum class SolveMethod { automatic, sphere };

struct SolveOptions {
    SolveMethod method = SolveMethod::automatic;
    /// All complex solutions, and not just the real ones.
    bool is_complex = false;
};

struct WrittenSolution {
    /// For each variable its coordinate; of a complex one, the real and then the imaginary part.
    std::vector<std::string> numbers;
    std::uint64_t multiplicity = 1;
};

struct SolveReport {
    /// In ascending order: of their true values, or if complex of the numbers as written.
    std::vector<WrittenSolution> solutions;
    /// Of the sphere method. The first may pass 2^64.
    std::string candidates = "0";
    std::uint64_t after_pruning = 0;
    std::uint64_t moved_centres = 0;
};

/// Throws InputError if there are infinitely many complex solutions. `admit` hears how many numbers
/// will be written, and may throw.
SolveReport solve(
    const Context& context, const System& system, const SolveOptions& options, const Format& format,
    FunctionRef<void(std::uint64_t)> admit = [](std::uint64_t) {});

/// An estimate of the memory that so many numbers take to refine and to write.
std::uint64_t solve_peak_bytes(const Context& context, const Format& format, std::uint64_t numbers);

/// Makes FLINT call this where an allocation fails, and not abort. It is for the whole process.
void on_failed_flint_allocation(void (*end)());

}  // namespace dcompute::detail
