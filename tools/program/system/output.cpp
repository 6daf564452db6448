#include "tools/program/system/output.hpp"
#include "tools/program/system/forwarding.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>
#include <vector>

#include "engine/runtime/limbs.hpp"
#include "engine/system/disk.hpp"
#include "series/stored/folder/part_file.hpp"
#include "series/stored/folder/replacement.hpp"
#include "tools/program/messages/program.hpp"
#include "tools/program/messages/quantity.hpp"
#include "tools/program/messages/wording.hpp"
#include "tools/program/system/drafts.hpp"

namespace dcompute::detail::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_gathered_bytes = std::size_t{1} << 16;

/// What is freed at a time where a step lacks space, and nothing says how much.
constexpr std::uint64_t room_step_bytes = std::uint64_t{1} << 16;

/// Linux follows no more.
constexpr int most_links = 40;

/// Whether the path is an entry of /proc/self/fd, where /dev/stdout and /dev/fd lead.
bool names_own_descriptor(const fs::path& path) {
    std::error_code ignored;
    return fs::equivalent(path.parent_path(), "/proc/self/fd", ignored);
}

/// The path that a chain of symbolic links ends in, which need not exist.
fs::path follow_links(fs::path path) {
    for (int links = 0; fs::is_symlink(path) && !names_own_descriptor(path); ++links) {
        if (links == most_links) throw_system_error(ELOOP);
        path = path.parent_path() / fs::read_symlink(path);
    }
    return path;
}

bool is_open_for_writing(int descriptor) {
    const int flags = fcntl(descriptor, F_GETFL);
    return flags >= 0 && (flags & O_ACCMODE) != O_RDONLY;
}

std::optional<dev_t> disk_of_file(int descriptor) {
    struct stat file {};
    if (fstat(descriptor, &file) != 0 || !S_ISREG(file.st_mode)) return std::nullopt;
    return file.st_dev;
}

/// Returns 0, or the errno of the failure.
int allocate_range(int descriptor, int mode, std::uint64_t start, std::uint64_t bytes) {
    while (fallocate(descriptor, mode, static_cast<off_t>(start), static_cast<off_t>(bytes)) != 0) {
        if (errno != EINTR) return errno;
    }
    return 0;
}

/// Where the next write goes.
std::uint64_t write_position(int descriptor) {
    struct stat file {};
    const bool appends = (fcntl(descriptor, F_GETFL) & O_APPEND) != 0;
    return appends && fstat(descriptor, &file) == 0 ? file.st_size : lseek(descriptor, 0, SEEK_CUR);
}

}  // namespace

Output::Output(int descriptor, OutputOptions options)
    : options_(options), descriptor_(descriptor), disk_(disk_of_file(descriptor)) {
    if (!is_open_for_writing(descriptor_)) fail("it is closed");
}

Output::Output(std::string path, OutputOptions options)
    : path_(std::move(path)), options_(options) {
    attempt_with_room([this] { open(); });
    disk_ = disk_of_file(descriptor_);
    require_space(1);
}

Output::~Output() = default;

void Output::open() {
    const fs::path target = follow_links(path_);
    if (names_own_descriptor(target)) {
        // Opening it again would lose its position, and so the meaning of `>>`.
        const std::uint64_t number =
            parse_count(target.filename().native()).value_or(huge_quantity);
        descriptor_ = std::in_range<int>(number) ? static_cast<int>(number) : -1;
        if (!is_open_for_writing(descriptor_)) throw_system_error(EBADF);
    } else if (!target.has_filename() || (fs::exists(path_) && !fs::is_regular_file(path_))) {
        device_ = Descriptor(checked(::open(path_.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY)));
        descriptor_ = device_.get();
    } else {
        folder_ = folder_of(target);
        if (options_.clears_parts) remove_abandoned_parts(folder_);
        replacement_ = std::make_unique<Replacement>(target);
        descriptor_ = replacement_->descriptor();
        drafts_ = std::make_unique<Drafts>(descriptor_, options_.syncs);
    }
}

void Output::require_space(std::uint64_t bytes) const {
    rlimit most{};
    if (disk_ && getrlimit(RLIMIT_FSIZE, &most) == 0 && bytes > most.rlim_cur) {
        fail_for_space(bytes, "the file-size limit (ulimit -f)", most.rlim_cur);
    }
    require_disk_space({&bytes, 1});
}

void Output::require_disk_space(std::span<const std::uint64_t> file_bytes) const {
    const auto space = disk_ ? disk_space(descriptor_) : std::nullopt;
    if (!space) return;
    std::uint64_t bytes = file_bytes.front();
    for (std::size_t i = 1; i < file_bytes.size(); ++i) {
        bytes = ceil_div(bytes, space->block_bytes) * space->block_bytes + file_bytes[i];
    }
    const std::uint64_t missing = missing_bytes(bytes);
    const std::uint64_t spare = missing == 0 ? 0 : spare_bytes();
    if (missing > spare) fail_for_space(bytes, "the disk", bytes - missing + spare);
}

std::uint64_t Output::spare_bytes() const {
    return options_.spare_files == nullptr ? 0 : options_.spare_files->spare_bytes(*disk_);
}

/// What the disk lacks for so many more bytes, by its own account. That knows no quota.
std::uint64_t Output::missing_bytes(std::uint64_t bytes) const {
    const auto space = disk_space(descriptor_);
    if (!space) return 0;
    // A file system that compresses takes nothing for a claim, so the blocks are counted.
    struct stat file {};
    const std::uint64_t held =
        replacement_ && fstat(descriptor_, &file) == 0 ? file.st_blocks * S_BLKSIZE : 0;
    const std::uint64_t room = space->free_bytes + held - std::min(held, written_bytes_);
    return bytes - std::min(bytes, room);
}

void Output::reserve(std::uint64_t bytes) {
    require_space(bytes);
    expected_bytes_ = written_bytes_ + bytes;
    if (!replacement_ || claim(bytes) || claim(bytes - std::min(bytes, spare_bytes()))) return;
    fail(fmt::format("the result needs {}, which the disk or its quota does not grant",
                     readable_bytes(bytes)));
}

/// Takes the space for the next bytes, as far as the file system can. False if it has none.
bool Output::claim(std::uint64_t bytes) {
    if (missing_bytes(bytes) > 0) return false;
    const std::uint64_t end = written_bytes_ + bytes;
    if (end <= std::max(claimed_bytes_, written_bytes_)) return true;
    if (!replacement_) {
        const int code =
            allocate_range(descriptor_, FALLOC_FL_KEEP_SIZE, write_position(descriptor_), bytes);
        if (is_lack_of_space(code)) return false;
    } else {
        int code = allocate_range(descriptor_, 0, written_bytes_, bytes);
        // Writing it all twice pays only where the job's own files would take the space. After a
        // write, the sync of the zeros might swallow the report of its failure.
        if (code != 0 && !is_lack_of_space(code) && options_.spare_files != nullptr &&
            written_bytes_ == 0) {
            code = fill_with_zeros(end);
        }
        if (is_lack_of_space(code)) {
            const std::uint64_t kept = std::max(claimed_bytes_, written_bytes_);
            attempt([&] { checked(ftruncate(descriptor_, static_cast<off_t>(kept))); });
            return false;
        }
    }
    claimed_bytes_ = end;
    return true;
}

/// Returns 0, or the errno of the failure. A server knows of the zeros only after the sync.
int Output::fill_with_zeros(std::uint64_t end) const {
    const std::string zeros(most_gathered_bytes, '\0');
    int code = 0;
    for (std::uint64_t at = claimed_bytes_; at < end && code == 0;) {
        const ssize_t count = pwrite(descriptor_, zeros.data(), std::min(zeros.size(), end - at),
                                     static_cast<off_t>(at));
        if (count < 0 && errno != EINTR) code = errno;
        at += std::max<ssize_t>(count, 0);
    }
    return fdatasync(descriptor_) == 0 ? code : errno;
}

/// This comes before a write, because one that failed cannot be repeated: on a network, its error
/// may be that of earlier bytes. Nothing is removed in vain, as far as the disk tells.
void Output::make_room(std::uint64_t bytes) {
    if (options_.spare_files == nullptr || !disk_ || bytes == 0) return;
    const std::uint64_t expected = std::exchange(expected_bytes_, 0);
    if (expected == 0 && written_bytes_ + bytes <= claimed_bytes_) return;
    bytes = std::max(written_bytes_ + bytes, expected) - written_bytes_;
    while (!claim(bytes)) {
        const std::uint64_t missing = missing_bytes(bytes);
        const std::uint64_t wanted = missing > 0 ? missing : std::max(bytes / 8, room_step_bytes);
        if (missing > spare_bytes() || !options_.spare_files->give_way(*disk_, wanted)) return;
    }
}

void Output::attempt(FunctionRef<void()> step) const {
    try {
        step();
    } catch (const std::system_error& error) {
        fail(error.code().message());
    }
}

/// For a step that makes an entry in the folder, and can be repeated.
void Output::attempt_with_room(FunctionRef<void()> step) const {
    for (;;) {
        try {
            return step();
        } catch (const std::system_error& error) {
            struct stat folder {};
            if (!is_lack_of_space(error.code().value()) || options_.spare_files == nullptr ||
                stat(folder_.c_str(), &folder) != 0 ||
                !options_.spare_files->give_way(folder.st_dev, room_step_bytes)) {
                fail(error.code().message());
            }
        }
    }
}

void Output::write(std::string_view bytes) {
    if (gathered_.size() + bytes.size() > most_gathered_bytes) flush();
    if (bytes.size() > most_gathered_bytes) return write_through(bytes);
    gathered_ += bytes;
}

void Output::draft(std::uint64_t offset, std::string_view bytes) {
    // Once final bytes are out, a draft could overwrite them, or take the report of their failure.
    if (!drafts_ || written_bytes_ != 0 || !gathered_.empty()) return;
    if (offset <= claimed_bytes_ && bytes.size() <= claimed_bytes_ - offset)
        drafts_->write(offset, bytes);
}

bool Output::write_elsewhere(std::uint64_t bytes,
                             FunctionRef<bool(const std::string&, std::uint64_t)> write) {
    if (!replacement_) return false;
    flush();
    make_room(bytes);
    std::string part;
    attempt_with_room([&] { part = fs::absolute(replacement_->part_path()); });
    drafts_.reset();
    if (!write(part, written_bytes_)) return false;
    skip(bytes);
    return true;
}

void Output::skip(std::uint64_t bytes) {
    written_bytes_ += bytes;
    attempt([&] {
        if (lseek(descriptor_, static_cast<off_t>(written_bytes_), SEEK_SET) < 0)
            throw_system_error();
    });
}

void Output::flush() {
    write_through(gathered_);
    gathered_.clear();
}

void Output::commit() {
    commit_together(std::array{this});
}

void Output::commit_together(std::span<Output* const> outputs) {
    std::vector<Output*> files;
    for (Output* output : outputs) {
        output->flush();
        if (output->replacement_) files.push_back(output);
    }
    for (Output* file : files) {
        file->attempt([file] {
            if (file->claimed_bytes_ > file->written_bytes_) {
                checked(ftruncate(file->descriptor_, static_cast<off_t>(file->written_bytes_)));
            }
            file->replacement_->end_writing(file->options_.syncs);
        });
    }
    for (Output* file : files) file->attempt_with_room([file] { file->replacement_->commit(); });
    std::set<std::string> folders;
    for (Output* file : files) {
        if (file->options_.syncs && folders.insert(file->folder_).second) {
            file->attempt([file] { sync_path(file->folder_); });
        }
    }
}

void Output::write_through(std::string_view bytes) {
    make_room(bytes.size());
    const std::uint64_t start = written_bytes_;
    if (drafts_) {
        for (const Drafts::Range& range : drafts_->take_matching(options_.threads, start, bytes)) {
            write_plainly(bytes.substr(written_bytes_ - start, range.offset - written_bytes_));
            skip(range.bytes);
        }
    }
    write_plainly(bytes.substr(written_bytes_ - start));
}

void Output::write_plainly(std::string_view bytes) {
    const int code = write_all(descriptor_, bytes);
    written_bytes_ += bytes.size();
    if (code == EPIPE) throw ClosedPipe("the reader of the output has gone");
    if (code != 0) fail(std::generic_category().message(code));
}

void Output::fail_for_space(std::uint64_t bytes, std::string_view limit, std::uint64_t room) const {
    fail(room == 0 ? fmt::format("{} has no space left", limit)
                   : fmt::format("the result needs {}, and {} has space for {}",
                                 readable_bytes(bytes), limit, readable_bytes(room)));
}

void Output::fail(std::string_view cause) const {
    throw LimitError(fmt::format("cannot write {}: {}",
                                 path_.empty() ? "to standard output" : in_quotes(path_), cause));
}

int write_all(int descriptor, std::string_view bytes) noexcept {
    keep_streams_apart(descriptor, bytes.size());
    return write_whole(descriptor, bytes);
}

void write_message(int descriptor, std::string_view text) noexcept {
    write_all(descriptor, text);
}

void write_complaint(int descriptor, std::string_view message) noexcept {
    for (const auto piece : std::array<std::string_view, 4>{program.name, ": ", message, "\n"}) {
        write_all(descriptor, piece);
    }
}

}  // namespace dcompute::detail::cli
