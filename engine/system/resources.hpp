// What Linux lets this process use, read from /proc and from its control groups. A group's limits
// hold for all groups below it, so each ancestor counts.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace dcompute::detail {

struct OwnMemory {
    std::uint64_t resident_bytes = 0;
    std::uint64_t peak_resident_bytes = 0;
    /// What `ulimit -d` counts.
    std::uint64_t data_bytes = 0;
    /// What `ulimit -v` counts.
    std::uint64_t mapped_bytes = 0;
};

OwnMemory own_memory();

// Each of these is empty where nothing sets a limit. `root` is put before every path.

/// Free and reclaimable memory, and free swap.
std::optional<std::uint64_t> system_free_bytes(const std::string& root = "");
/// What is left under the tightest memory limit of cgroup v1 or v2, not counting cached files.
std::optional<std::uint64_t> cgroup_free_bytes(const std::string& root = "");
/// The tightest CPU quota, rounded up to whole cores.
std::optional<std::uint64_t> cgroup_cores(const std::string& root = "");

struct CpuQuota {
    /// The inode of the group's folder, which is the same for every process of a machine.
    std::uint64_t group = 0;
    /// Rounded up.
    std::uint64_t cores = 0;

    bool operator==(const CpuQuota&) const = default;
};

/// Of all the groups that hold the process and have one.
std::vector<CpuQuota> cgroup_quotas(const std::string& root = "");

}  // namespace dcompute::detail
