#include "tools/program/system/memory_budget.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>

#include "dcompute/error.hpp"
#include "engine/system/resources.hpp"
#include "tools/program/messages/quantity.hpp"
#include "tools/program/messages/wording.hpp"
#include "tools/program/system/stacks.hpp"

namespace dcompute::detail::cli {
namespace {

/// More than any machine has, and far from overflow.
constexpr std::uint64_t unlimited_bytes = std::uint64_t{1} << 60;

std::uint64_t soft_limit(int resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

void set_data_limit(std::uint64_t bytes) {
    rlimit limit{};
    if (getrlimit(RLIMIT_DATA, &limit) != 0) return;
    limit.rlim_cur = bytes;
    setrlimit(RLIMIT_DATA, &limit);
}

}  // namespace

MemoryBudget::MemoryBudget(std::optional<std::uint64_t> max_memory_bytes, int threads,
                           bool has_checkpoints, int local_ranks)
    : bytes_(unlimited_bytes),
      source_("the address space has"),
      earlier_data_limit_(soft_limit(RLIMIT_DATA)) {
    const std::uint64_t stack_bytes =
        team_stack_bytes(threads) + (has_checkpoints ? plain_stack_bytes() : 0);
    const OwnMemory own = own_memory();
    const auto consider = [&](std::optional<std::uint64_t> limit, std::uint64_t used,
                              std::string_view source) {
        if (!limit || *limit >= unlimited_bytes) return;
        const std::uint64_t reach = *limit + own.resident_bytes;
        if (reach - std::min(reach, used) >= bytes_) return;
        bytes_ = reach - std::min(reach, used);
        source_ = source;
    };
    consider(max_memory_bytes, own.resident_bytes, "--max-memory allows");
    consider(soft_limit(RLIMIT_AS), own.mapped_bytes + stack_bytes, "ulimit -v leaves");
    consider(earlier_data_limit_, own.data_bytes + stack_bytes, "ulimit -d leaves");
    const auto part = [&](std::optional<std::uint64_t> bytes) {
        return bytes && *bytes < unlimited_bytes ? *bytes / local_ranks : bytes;
    };
    const bool is_alone = local_ranks == 1;
    consider(part(cgroup_free_bytes()), 0,
             is_alone ? "the cgroup's limit leaves" : "the cgroup's limit leaves to each rank");
    consider(part(system_free_bytes()), 0,
             is_alone ? "the system has available" : "the system has available for each rank");

    require(own.resident_bytes);
    set_data_limit(std::min(earlier_data_limit_,
                            own.data_bytes + stack_bytes + (bytes_ - own.resident_bytes)));
}

MemoryBudget::~MemoryBudget() {
    set_data_limit(earlier_data_limit_);
}

void MemoryBudget::require(std::uint64_t peak_bytes, std::string_view remedy) const {
    if (peak_bytes <= bytes_) return;
    throw LimitError(fmt::format("the job needs an estimated {} of memory, more than {}{}",
                                 readable_bytes(peak_bytes), describe(), remedy));
}

std::string MemoryBudget::describe() const {
    return fmt::format("the {} that {}", readable_bytes(bytes_), source_);
}

}  // namespace dcompute::detail::cli
