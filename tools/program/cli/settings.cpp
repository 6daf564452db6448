#include "tools/program/cli/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "dcompute/error.hpp"
#include "tools/program/cli/flags.hpp"
#include "tools/program/cluster/cluster.hpp"
#include "tools/program/system/cores.hpp"

namespace dcompute::detail::cli {
namespace {

// In the order of their enums.
constexpr std::array<std::string_view, 4> rounding_names{"truncate", "nearest", "down", "up"};
constexpr std::array<std::string_view, 4> multiplier_names{"auto", "gmp", "ntt", "fftw"};
constexpr std::array<std::string_view, 5> kernel_names{"portable", "neon", "avx2", "avx512",
                                                       "ifma"};

constexpr int max_threads = 1024;

/// Far more than any job takes, and so few that sizes in bits or bytes cannot overflow.
constexpr std::uint64_t max_countable_digits = 1'000'000'000'000'000;

}  // namespace

Format read_format(const Arguments& arguments) {
    Format format;
    format.significant = arguments.has(flags::significant.name);
    format.digits =
        arguments.count(flags::digits.name, format.significant ? 1 : 0).value_or(format.digits);
    format.base = static_cast<int>(arguments.count(flags::base.name, 2, 62).value_or(format.base));
    if (const auto index = arguments.choice(flags::round.name, rounding_names)) {
        format.rounding = static_cast<Rounding>(*index);
    }
    if (format.digits > max_countable_digits) {
        throw LimitError(fmt::format("--digits {} is past the limit of any machine's memory",
                                     *arguments.text(flags::digits.name)));
    }
    return format;
}

Context read_context(const Arguments& arguments, Cluster* cluster) {
    Context context;
    const auto threads = arguments.count(flags::threads.name, 1, max_threads);
    context.threads = threads ? static_cast<int>(*threads) : std::min(usable_cores(), max_threads);
    if (const auto index = arguments.choice(flags::multiplier.name, multiplier_names)) {
        context.multiplier = static_cast<Multiplier>(*index);
    }
    if (cluster != nullptr && !threads && !threads_are_chosen()) {
        context.threads = std::min(context.threads, cluster->cores());
    }
    context.instruction_set = chosen_instruction_set();
    return context;
}

InstructionSet chosen_instruction_set() {
    constexpr const char* variable = "DCOMPUTE_KERNEL";
    const char* name = std::getenv(variable);
    if (name == nullptr || *name == '\0') return best_instruction_set();
    const auto set = static_cast<InstructionSet>(choose(variable, name, kernel_names));
    if (!is_available(set)) {
        throw InputError(fmt::format("{}={} is not available on this processor; its best is {}",
                                     variable, name, name_of(best_instruction_set())));
    }
    return set;
}

std::string_view name_of(Rounding rounding) {
    return rounding_names.at(static_cast<std::size_t>(rounding));
}

std::string_view name_of(Multiplier multiplier) {
    return multiplier_names.at(static_cast<std::size_t>(multiplier));
}

std::string_view name_of(InstructionSet set) {
    return kernel_names.at(static_cast<std::size_t>(set));
}

}  // namespace dcompute::detail::cli
