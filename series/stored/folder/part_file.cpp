#include "series/stored/folder/part_file.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <fstream>
#include <memory>
#include <sstream>

#include "engine/system/descriptor.hpp"
#include "engine/system/wording.hpp"
#include "series/stored/record.hpp"

namespace dcompute::detail {
namespace {

constexpr std::string_view part_prefix = ".dcompute-";

/// One kernel at a time has these mounted.
constexpr std::array<std::uint32_t, 7> local_file_systems{
    EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC,       BTRFS_SUPER_MAGIC, F2FS_SUPER_MAGIC,
    TMPFS_MAGIC,      OVERLAYFS_SUPER_MAGIC, MSDOS_SUPER_MAGIC};

/// Lustre, GPFS and CephFS: their clients keep their caches coherent.
constexpr std::array<std::uint32_t, 3> parallel_file_systems{0x0bd00bd0, 0x47504653, 0x00c36400};

template <class Types>
bool is_among(const Types& types, const struct statfs& disk) {
    return std::ranges::count(types, static_cast<std::uint32_t>(disk.f_type)) != 0;
}

/// Processes that get the same text for a folder see each other's locks in it.
std::optional<std::string> lock_reach(const std::filesystem::path& folder) {
    struct statfs disk {};
    struct stat facts {};
    if (statfs(folder.c_str(), &disk) != 0 || stat(folder.c_str(), &facts) != 0) {
        return std::nullopt;
    }
    if (is_among(local_file_systems, disk)) return "local";
    const std::string device =
        std::to_string(major(facts.st_dev)) + ':' + std::to_string(minor(facts.st_dev));
    std::ifstream mounts("/proc/self/mountinfo");
    if (auto server = locking_server(mounts, device)) return server;
    std::string boot;
    if (!(std::ifstream("/proc/sys/kernel/random/boot_id") >> boot)) return std::nullopt;
    return boot + " " + device;
}

std::string part_name(std::string_view unique, std::string_view reach) {
    const Identity seal = Identity::of(std::string(unique).append(" ").append(reach), {});
    return std::string(part_prefix).append(unique) + '-' + in_hex(seal.hash[0], 16) + ".part";
}

bool is_part_name(std::string_view name, std::string_view reach) {
    const std::size_t seal = name.rfind('-');
    return seal > part_prefix.size() &&
           name == part_name(name.substr(part_prefix.size(), seal - part_prefix.size()), reach);
}

void remove_unless_locked(int folder, const char* name) {
    struct stat facts {};
    if (fstatat(folder, name, &facts, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(facts.st_mode)) return;
    const Descriptor file(openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
    if (file.is_open() && flock(file.get(), LOCK_SH | LOCK_NB) == 0) unlinkat(folder, name, 0);
}

}  // namespace

int lock_part(int descriptor) {
    return flock(descriptor, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
}

bool can_share_part(const std::string& path) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    struct statfs disk {};
    if (!file.is_open() || fstatfs(file.get(), &disk) != 0) return false;
    if (!is_among(local_file_systems, disk) && !is_among(parallel_file_systems, disk)) return false;
    struct flock lock {};
    lock.l_type = F_WRLCK;
    return fcntl(file.get(), F_GETLK, &lock) != 0 || lock.l_type == F_UNLCK;
}

std::string new_part_path(const std::filesystem::path& folder, bool is_locked) {
    static std::atomic<std::uint64_t> count = 0;
    const auto now = std::chrono::system_clock::now().time_since_epoch().count();
    const auto reach = is_locked ? lock_reach(folder) : std::nullopt;
    return folder /
           part_name(std::to_string(getpid()) + '-' + in_hex(now) + '-' + std::to_string(count++),
                     reach.value_or("none"));
}

void remove_abandoned_parts(const std::filesystem::path& folder) {
    const auto close_list = [](DIR* list) { closedir(list); };
    const std::unique_ptr<DIR, decltype(close_list)> list(opendir(folder.c_str()), close_list);
    if (!list) return;
    std::optional<std::string> reach;
    while (const dirent* entry = readdir(list.get())) {
        const std::string_view name = entry->d_name;
        if (!name.starts_with(part_prefix)) continue;
        if (!reach) reach = lock_reach(folder);
        if (!reach) return;
        if (is_part_name(name, *reach)) remove_unless_locked(dirfd(list.get()), entry->d_name);
    }
}

std::optional<std::string> locking_server(std::istream& mounts, std::string_view device) {
    for (std::string line; std::getline(mounts, line);) {
        std::istringstream words(line);
        std::string word;
        if (!(words >> word >> word >> word) || word != device) continue;
        while (words >> word && word != "-") {
        }
        std::string type;
        std::string options;
        words >> type >> word >> options;
        const auto has = [&](std::string_view option) {
            return std::ranges::count(split_at(',', options), option) != 0;
        };
        if ((type == "nfs" || type == "nfs4") && has("local_lock=none") && !has("nolock")) {
            return "nfs";
        }
        if (type == "lustre" && has("flock")) return "lustre";
    }
    return std::nullopt;
}

}  // namespace dcompute::detail
