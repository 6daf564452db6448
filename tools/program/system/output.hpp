// Where a result goes. A regular file is written aside, synced and moved into place by `commit`, so
// it appears whole or not at all. Devices, pipes and open descriptors are written directly.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "dcompute/error.hpp"
#include "engine/runtime/function_ref.hpp"
#include "engine/system/descriptor.hpp"

namespace dcompute::detail {
class Replacement;
class SpareFiles;
}  // namespace dcompute::detail

namespace dcompute::detail::cli {

class Drafts;

/// The reader of a pipe has gone, as `head` does.
class ClosedPipe : public LimitError {
public:
    using LimitError::LimitError;
};

struct OutputOptions {
    /// What gives way where the disk is short.
    SpareFiles* spare_files = nullptr;
    /// Whether `commit` waits until a file is on the disk.
    bool syncs = true;
    /// Whether the part files of killed runs are first cleared from a file's folder.
    bool clears_parts = true;
    /// For comparing drafts.
    int threads = 1;
};

/// Every failure throws a LimitError that names the file and the cause.
class Output {
public:
    /// Writes to an open descriptor, and leaves it open.
    explicit Output(int descriptor, OutputOptions options = {});
    /// Fails at once if `path` cannot be written.
    explicit Output(std::string path, OutputOptions options = {});
    Output(const Output&) = delete;
    Output& operator=(const Output&) = delete;
    /// Without a `commit`, a file stays as it was.
    ~Output();

    /// Empty for a descriptor.
    [[nodiscard]] const std::string& path() const { return path_; }
    [[nodiscard]] const OutputOptions& options() const { return options_; }

    /// Fails if the disk, even without the spare files, has no space for files of these sizes, of
    /// which this is the first.
    void require_disk_space(std::span<const std::uint64_t> file_bytes) const;
    /// Takes the space for so many more bytes, or fails. What spare files hold is taken only by the
    /// next write, since they are of use until then; so is all the space of an open descriptor.
    void reserve(std::uint64_t bytes);
    /// Gathers short pieces; a long one goes out without a copy.
    void write(std::string_view bytes);
    /// Guesses the bytes at an offset, so that `write` has less left to do. For several threads at
    /// once. Only a file that is written aside takes it, within its reserve and before any `write`.
    void draft(std::uint64_t offset, std::string_view bytes);
    /// Lets `write(path, offset)` put the next bytes into the unfinished file. Returns false if
    /// there is no such file or that does, and they are still to be written.
    bool write_elsewhere(std::uint64_t bytes,
                         FunctionRef<bool(const std::string&, std::uint64_t)> write);
    void flush();
    void commit();
    /// No file appears before all are complete.
    static void commit_together(std::span<Output* const> outputs);

private:
    void open();
    void require_space(std::uint64_t bytes) const;
    [[nodiscard]] std::uint64_t spare_bytes() const;
    [[nodiscard]] std::uint64_t missing_bytes(std::uint64_t bytes) const;
    [[nodiscard]] bool claim(std::uint64_t bytes);
    [[nodiscard]] int fill_with_zeros(std::uint64_t end) const;
    void make_room(std::uint64_t bytes);
    void attempt(FunctionRef<void()> step) const;
    void attempt_with_room(FunctionRef<void()> step) const;
    void write_through(std::string_view bytes);
    void write_plainly(std::string_view bytes);
    void skip(std::uint64_t bytes);
    [[noreturn]] void fail_for_space(std::uint64_t bytes, std::string_view limit,
                                     std::uint64_t room) const;
    [[noreturn]] void fail(std::string_view cause) const;

    std::string path_;
    OutputOptions options_;
    int descriptor_ = -1;
    Descriptor device_;
    std::unique_ptr<Replacement> replacement_;
    std::unique_ptr<Drafts> drafts_;
    /// Of a replaced file, after symbolic links.
    std::string folder_;
    /// Set for a regular file.
    std::optional<dev_t> disk_;
    std::string gathered_;
    /// All three count from the first byte written: how far the writes have come, how far they are
    /// expected to go, and how far they have their space.
    std::uint64_t written_bytes_ = 0;
    std::uint64_t expected_bytes_ = 0;
    std::uint64_t claimed_bytes_ = 0;
};

/// Returns 0, or the errno of the failure.
int write_all(int descriptor, std::string_view bytes) noexcept;

/// Writes a message to a descriptor such as standard error, where a failure has no remedy.
void write_message(int descriptor, std::string_view text) noexcept;

/// The same for a line `dcompute: message`. It allocates nothing, and is safe in a signal handler.
void write_complaint(int descriptor, std::string_view message) noexcept;

}  // namespace dcompute::detail::cli
