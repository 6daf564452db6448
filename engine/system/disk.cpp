#include "engine/system/disk.hpp"

#include <fcntl.h>
#include <sys/statvfs.h>

#include <set>

#include "engine/system/descriptor.hpp"

namespace dcompute::detail {
namespace {

/// More are synced with their whole file system, which also waits for what others wrote.
constexpr std::size_t max_singly_synced_files = 64;

}  // namespace

std::optional<DiskSpace> disk_space(int descriptor) {
    struct statvfs disk {};
    if (fstatvfs(descriptor, &disk) != 0 || disk.f_blocks == 0 || disk.f_frsize == 0) {
        return std::nullopt;
    }
    // Only root may use the reserved blocks.
    return DiskSpace{(geteuid() == 0 ? disk.f_bfree : disk.f_bavail) * disk.f_frsize,
                     disk.f_blocks * disk.f_frsize, disk.f_frsize};
}

bool is_lack_of_space(int code) {
    return code == ENOSPC || code == EDQUOT;
}

std::filesystem::path folder_of(const std::filesystem::path& file) {
    return file.has_parent_path() ? file.parent_path() : ".";
}

void sync_descriptor(int descriptor) {
    while (fsync(descriptor) != 0) {
        if (errno == EINVAL || errno == ENOSYS || errno == EOPNOTSUPP) return;
        if (errno != EINTR) throw_system_error();
    }
}

void sync_path(const std::filesystem::path& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    if (file.is_open()) sync_descriptor(file.get());
}

void sync_files(std::span<const std::filesystem::path> files) {
    if (files.size() > max_singly_synced_files) {
        const Descriptor folder(open(folder_of(files[0]).c_str(), O_RDONLY | O_CLOEXEC));
        if (folder.is_open() && syncfs(folder.get()) == 0) return;
    }
    std::set<std::filesystem::path> folders;
    for (const std::filesystem::path& file : files) {
        sync_path(file);
        folders.insert(folder_of(file));
    }
    for (const std::filesystem::path& folder : folders) sync_path(folder);
}

}  // namespace dcompute::detail
