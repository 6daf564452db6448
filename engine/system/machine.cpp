#include "engine/system/machine.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <string>

#include "dcompute/error.hpp"
#include "engine/system/resources.hpp"

namespace dcompute::detail {

std::uint64_t machine_memory_bytes() {
    return static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
}

std::uint64_t free_memory_bytes() {
    std::uint64_t least = std::min(system_free_bytes().value_or(machine_memory_bytes()),
                                   cgroup_free_bytes().value_or(UINT64_MAX));
    const OwnMemory own = own_memory();
    for (const auto& [resource, used] :
         {std::pair(RLIMIT_AS, own.mapped_bytes), std::pair(RLIMIT_DATA, own.data_bytes)}) {
        rlimit limit{};
        if (getrlimit(resource, &limit) != 0) continue;
        least = std::min(least, limit.rlim_cur - std::min<std::uint64_t>(limit.rlim_cur, used));
    }
    return least;
}

void require_machine_memory(std::uint64_t result_bits, std::uint64_t bytes) {
    if (result_bits <= std::uint64_t{1} << 36 || bytes <= machine_memory_bytes()) return;
    throw MemoryLimitError("the result needs an estimated " + std::to_string(bytes >> 30) +
                           " GiB, past the limit of this machine's memory; give it scratch space");
}

}  // namespace dcompute::detail
