#include "engine/system/resources.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

#include "engine/runtime/limbs.hpp"
#include "engine/system/descriptor.hpp"
#include "engine/system/wording.hpp"

namespace dcompute::detail {
namespace {

using Amount = std::optional<std::uint64_t>;

constexpr std::uint64_t kibibyte = 1024;

/// Empty if the file is missing.
std::string read_kernel_file(const std::string& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::string text;
    std::array<char, 4096> piece;
    for (ssize_t count = 0;
         file.is_open() && (count = read(file.get(), piece.data(), piece.size())) > 0;) {
        text.append(piece.data(), count);
    }
    return text;
}

/// Nothing for `max` and `-1`, by which a control group says that it has no limit.
Amount leading_amount(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    std::uint64_t value = 0;
    const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
    return result.ec == std::errc() ? Amount(value) : std::nullopt;
}

/// The number on the line that starts with `key`.
Amount keyed_amount(std::string_view text, std::string_view key) {
    for (const std::string_view line : split_at('\n', text)) {
        if (line.starts_with(key)) return leading_amount(line.substr(key.size()));
    }
    return std::nullopt;
}

void tighten(Amount& least, std::uint64_t amount) {
    least = std::min(least.value_or(amount), amount);
}

bool lists(std::string_view comma_separated, std::string_view name) {
    return std::ranges::count(split_at(',', comma_separated), name) > 0;
}

struct Cgroup {
    /// Ends in a slash.
    std::string folder;
    bool is_v2 = false;

    [[nodiscard]] std::string read(const char* name) const {
        return read_kernel_file(folder + name);
    }
};

/// The process's group in the v2 hierarchy, or in the v1 hierarchy of `controller`.
std::optional<std::string_view> own_group(std::string_view memberships, bool is_v2,
                                          std::string_view controller) {
    for (std::string_view line : split_at('\n', memberships)) {  // id:controllers:path
        line.remove_prefix(line.find(':') + 1);
        const std::string_view controllers = line.substr(0, line.find(':'));
        if (is_v2 ? controllers.empty() : lists(controllers, controller)) {
            return line.substr(line.find(':') + 1);
        }
    }
    return std::nullopt;
}

/// The visible groups that hold the process and may have `controller`.
std::vector<Cgroup> enclosing_groups(const std::string& root, std::string_view controller) {
    const std::string memberships = read_kernel_file(root + "/proc/self/cgroup");
    const std::string mounts = read_kernel_file(root + "/proc/self/mountinfo");
    std::vector<Cgroup> groups;
    for (const std::string_view line : split_at('\n', mounts)) {
        // id parent device subtree mount-point ... - type source options
        const bool is_v2 = line.find(" - cgroup2 ") != std::string_view::npos;
        if (!is_v2 && line.find(" - cgroup ") == std::string_view::npos) continue;
        const std::vector<std::string_view> fields = split_at(' ', line);
        if (fields.size() < 5 || (!is_v2 && !lists(fields.back(), controller))) continue;
        const auto path = own_group(memberships, is_v2, controller);
        // A container mounts only its own subtree.
        if (!path || !path->starts_with(fields[3])) continue;
        std::string folder = root + std::string(fields[4]) + '/';
        groups.push_back({folder, is_v2});
        for (const std::string_view step : split_at('/', path->substr(fields[3].size()))) {
            if (!step.empty()) groups.push_back({folder.append(step).append("/"), is_v2});
        }
    }
    return groups;
}

/// The group's memory, less the cached files that the kernel drops when it needs the room.
std::uint64_t pinned_bytes(const Cgroup& group) {
    const std::string usage = group.read(group.is_v2 ? "memory.current" : "memory.usage_in_bytes");
    const std::string statistics = group.read("memory.stat");
    const std::string prefix = group.is_v2 ? "" : "total_";
    const std::uint64_t used = leading_amount(usage).value_or(0);
    const std::uint64_t cached = keyed_amount(statistics, prefix + "inactive_file ").value_or(0) +
                                 keyed_amount(statistics, prefix + "active_file ").value_or(0);
    return used - std::min(used, cached);
}

}  // namespace

OwnMemory own_memory() {
    const std::string status = read_kernel_file("/proc/self/status");
    const auto bytes = [&status](std::string_view key) {
        return keyed_amount(status, key).value_or(0) * kibibyte;
    };
    return {bytes("VmRSS:"), bytes("VmHWM:"), bytes("VmData:"), bytes("VmSize:")};
}

Amount system_free_bytes(const std::string& root) {
    const std::string info = read_kernel_file(root + "/proc/meminfo");
    const Amount available = keyed_amount(info, "MemAvailable:");
    if (!available) return std::nullopt;
    return (*available + keyed_amount(info, "SwapFree:").value_or(0)) * kibibyte;
}

Amount cgroup_free_bytes(const std::string& root) {
    constexpr std::uint64_t unlimited_in_v1 = std::uint64_t{1} << 62;
    Amount least;
    for (const Cgroup& group : enclosing_groups(root, "memory")) {
        const Amount limit =
            leading_amount(group.read(group.is_v2 ? "memory.max" : "memory.limit_in_bytes"));
        if (!limit || *limit >= unlimited_in_v1) continue;
        tighten(least, *limit - std::min(*limit, pinned_bytes(group)));
    }
    return least;
}

std::vector<CpuQuota> cgroup_quotas(const std::string& root) {
    std::vector<CpuQuota> quotas;
    for (const Cgroup& group : enclosing_groups(root, "cpu")) {
        // v2 has both numbers in one file.
        const std::string text = group.read(group.is_v2 ? "cpu.max" : "cpu.cfs_quota_us");
        const Amount quota = leading_amount(text);
        if (!quota) continue;
        const Amount period = leading_amount(group.is_v2 ? text.substr(text.find(' ') + 1)
                                                         : group.read("cpu.cfs_period_us"));
        if (*quota == 0 || period.value_or(0) == 0) continue;
        struct stat folder {};
        stat(group.folder.c_str(), &folder);
        quotas.push_back({folder.st_ino, ceil_div(*quota, *period)});
    }
    return quotas;
}

Amount cgroup_cores(const std::string& root) {
    Amount least;
    for (const CpuQuota& quota : cgroup_quotas(root)) tighten(least, quota.cores);
    return least;
}

}  // namespace dcompute::detail
