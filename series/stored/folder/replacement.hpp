// A new file that takes a path's place in one step. Where the file system allows, it has no name
// until then. Otherwise, and for a moment if it replaces a file, it is a part file (part_file.hpp).
#pragma once

#include <filesystem>
#include <optional>

#include "engine/system/descriptor.hpp"
#include "engine/system/unfinished.hpp"

namespace dcompute::detail {

/// Failures throw std::system_error.
class Replacement {
public:
    /// `target` is a regular file or missing. Whatever would stop `commit` is found here.
    explicit Replacement(std::filesystem::path target);

    [[nodiscard]] int descriptor() const { return file_.get(); }
    /// Its name as a part file, by which other processes can open it.
    std::filesystem::path part_path();
    /// Reports a write that failed late, as on a network. With `syncs`, the data is on the disk.
    void end_writing(bool syncs);
    /// Gives the file its name, after `end_writing`. It may be tried again.
    void commit();
    /// All steps, such that the file is on the disk before it has its name, and its name after.
    void commit_durably();

private:
    void create_part(mode_t mode);
    [[nodiscard]] bool link_to(const char* path) const;

    std::filesystem::path target_;
    std::optional<TemporaryPath> part_;
    Descriptor file_;
    bool is_nameless_ = false;
};

}  // namespace dcompute::detail
