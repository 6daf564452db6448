// Space on a disk, and getting data onto it. Failures throw std::system_error.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>

namespace dcompute::detail {

struct DiskSpace {
    std::uint64_t free_bytes;
    std::uint64_t total_bytes;
    /// Files take whole blocks.
    std::uint64_t block_bytes;
};

/// Of the disk that holds an open file. Not every file system tells.
std::optional<DiskSpace> disk_space(int descriptor);

/// Whether an errno stands for a full disk or a used-up quota.
bool is_lack_of_space(int code);

/// Files that may be removed where a result needs their space.
class SpareFiles {
public:
    virtual ~SpareFiles() = default;

    /// What they take on this device.
    virtual std::uint64_t spare_bytes(dev_t device) = 0;
    /// Frees about so much there. Returns false if nothing could be removed.
    virtual bool give_way(dev_t device, std::uint64_t bytes) = 0;
};

std::filesystem::path folder_of(const std::filesystem::path& file);

/// Each waits until its object is on the disk, unless the file system has no such step.
void sync_descriptor(int descriptor);
/// The content of a file, or the names in a folder. One that cannot be opened is passed over.
void sync_path(const std::filesystem::path& path);
/// Files on one disk, and their names. Many take little longer than a few.
void sync_files(std::span<const std::filesystem::path> files);

}  // namespace dcompute::detail
