// What a signal handler must know of the files that are being written. A handler takes no argument,
// so the paths are listed for the whole process. The library installs none.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>

namespace dcompute::detail {

/// A path that is removed when this object ends, or by `remove_temporary_paths`.
class TemporaryPath {
public:
    explicit TemporaryPath(std::string path);
    TemporaryPath(const TemporaryPath&) = delete;
    TemporaryPath& operator=(const TemporaryPath&) = delete;
    ~TemporaryPath();

    [[nodiscard]] const char* c_str() const { return path_.c_str(); }

private:
    std::string path_;
    std::atomic<const char*>* slot_ = nullptr;
};

/// Safe in a signal handler.
void remove_temporary_paths() noexcept;

/// Writes that another thread brings to the disk. That has all signals blocked.
struct WriteCounts {
    std::atomic<std::uint64_t> begun = 0;
    std::atomic<std::uint64_t> ended = 0;
};

}  // namespace dcompute::detail
