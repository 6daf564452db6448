#include "series/stored/folder/checkpoint_folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cinttypes>
#include <csignal>

#include "dcompute/error.hpp"
#include "engine/system/wording.hpp"
#include "series/stored/folder/part_file.hpp"

namespace dcompute::detail {
namespace {

/// Each holds a descriptor. With a slower disk than this allows for, the workers wait.
constexpr std::size_t max_uncommitted_files = 128;

/// Checkpoints leave a 32nd of the disk free, or this much, for logs and a batch's records.
constexpr std::uint64_t max_margin_bytes = std::uint64_t{64} << 20;

std::string file_prefix(const Identity& identity) {
    return in_hex(identity.hash[0], 16) + in_hex(identity.hash[1], 16) + '-';
}

std::string file_name(const RecordKey& key) {
    return file_prefix(key.identity) + std::to_string(key.first) + '-' +
           std::to_string(key.second) + ".blk";
}

std::optional<RecordKey> key_in_name(const std::string& name) {
    RecordKey key;
    auto& [high, low] = key.identity.hash;
    const int fields = std::sscanf(name.c_str(), "%16" SCNx64 "%16" SCNx64 "-%" SCNu64 "-%" SCNu64,
                                   &high, &low, &key.first, &key.second);
    return fields == 4 && name == file_name(key) ? std::optional(key) : std::nullopt;
}

std::set<RecordKey> keys_in_folder(const std::filesystem::path& folder, std::string_view prefix) {
    std::set<RecordKey> keys;
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder, error), end; entry != end;
         entry.increment(error)) {
        const std::string name = entry->path().filename();
        if (const auto key = name.starts_with(prefix) ? key_in_name(name) : std::nullopt) {
            keys.insert(*key);
        }
    }
    return keys;
}

bool begins_as_record(const std::filesystem::path& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    constexpr std::string_view magic = "dcompute";
    std::string start(magic.size(), '\0');
    return file.is_open() && read(file.get(), start.data(), start.size()) > 0 && start == magic;
}

void require_margin(int descriptor, std::span<const Ball* const> balls) {
    const auto space = disk_space(descriptor);
    if (!space) return;
    std::uint64_t bytes = std::min(space->total_bytes / 32, max_margin_bytes);
    for (const Ball* ball : balls) bytes += ball->mantissa().size() * sizeof(Limb);
    if (bytes > space->free_bytes) throw_system_error(ENOSPC);
}

Record read_record_file(const std::filesystem::path& path, far::Home* home) {
    const Descriptor file(checked(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)));
    struct stat facts {};
    checked(fstat(file.get(), &facts));
    Record record = read_record(
        facts.st_size,
        [&](std::span<char> bytes) {
            if (!read_all(file.get(), bytes)) throw BadRecord("it is cut short");
        },
        home);
    if (lseek(file.get(), 0, SEEK_CUR) != facts.st_size) throw BadRecord("it is too long");
    return record;
}

}  // namespace

CheckpointFolder::CheckpointFolder(std::string_view path,
                                   std::function<void(std::string_view)> warn, WriteCounts& writes)
    : folder_(path), warn_(std::move(warn)), writes_(writes) {
    try {
        std::filesystem::create_directories(folder_);
        remove_abandoned_parts(folder_);
        try {
            const Replacement trial(path_of({}));
        } catch (const std::system_error& error) {
            // What a full disk holds can still be read.
            if (!is_lack_of_space(error.code().value())) throw;
        }
        committer_ = std::thread([this] { keep_committing(); });
    } catch (const std::system_error& error) {
        throw LimitError("cannot write checkpoints in " + in_quotes(path) + ": " +
                         error.code().message());
    }
}

CheckpointFolder::~CheckpointFolder() {
    {
        const std::lock_guard lock(mutex_);
        is_closing_ = true;
    }
    changed_.notify_all();
    committer_.join();
}

std::filesystem::path CheckpointFolder::path_of(const RecordKey& key) const {
    return folder_ / file_name(key);
}

std::set<RecordKey> CheckpointFolder::list(const Identity& identity) {
    {
        const std::lock_guard lock(mutex_);
        asked_for_.insert(identity);
    }
    return keys_in_folder(folder_, file_prefix(identity));
}

std::optional<std::vector<Ball>> CheckpointFolder::load(const RecordKey& key, std::size_t balls,
                                                        far::Home* home) {
    const std::filesystem::path path = path_of(key);
    std::string fault = "it belongs to another computation";
    try {
        Record record = read_record_file(path, home);
        if (record.key == key && record.balls.size() == balls) return std::move(record.balls);
    } catch (const BadRecord& error) {
        fault = error.what();
    } catch (const std::system_error& error) {
        // It gave way to the result of another run.
        if (error.code().value() == ENOENT) return std::nullopt;
        fault = error.code().message();
    }
    warn_("the checkpoint " + in_quotes(path.native()) + " is damaged or foreign (" + fault +
          "); its work is done again");
    return std::nullopt;
}

void CheckpointFolder::save(const RecordKey& key, std::span<const Ball* const> balls) {
    try {
        auto file = std::make_unique<Replacement>(path_of(key));
        require_margin(file->descriptor(), balls);
        write_record(key, balls, [&](std::span<const char> bytes) {
            if (const int code = write_whole(file->descriptor(), bytes)) throw_system_error(code);
        });
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return written_.size() < max_uncommitted_files; });
        written_.push_back(std::move(file));
        ++uncommitted_;
        ++writes_.begun;
        changed_.notify_all();
    } catch (const std::system_error& error) {
        report_failed_write(error.code().message());
    }
}

void CheckpointFolder::discard(const RecordKey& key, const RecordKey& successor) {
    std::error_code error;
    await_commits();
    if (std::filesystem::exists(path_of(successor), error))
        std::filesystem::remove(path_of(key), error);
}

void CheckpointFolder::await_commits() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return uncommitted_ == 0; });
}

/// Those whose removal frees space on the device. A file that only has a record's name is not one.
std::vector<CheckpointFolder::RecordFile> CheckpointFolder::record_files(dev_t device) {
    await_commits();
    std::vector<RecordFile> files;
    const std::lock_guard lock(mutex_);
    for (const RecordKey& key : keys_in_folder(folder_, "")) {
        const std::filesystem::path path = path_of(key);
        struct stat facts {};
        if (lstat(path.c_str(), &facts) != 0 || !S_ISREG(facts.st_mode) || facts.st_nlink != 1 ||
            facts.st_dev != device || facts.st_uid != geteuid() || !begins_as_record(path)) {
            continue;
        }
        const bool is_other = !asked_for_.contains(key.identity);
        const std::int64_t time = facts.st_mtim.tv_sec * 1000 + facts.st_mtim.tv_nsec / 1'000'000;
        files.push_back({path,
                         static_cast<std::uint64_t>(facts.st_blocks) * S_BLKSIZE,
                         {is_other, is_other ? -time : facts.st_size}});
    }
    return files;
}

std::uint64_t CheckpointFolder::spare_bytes(dev_t device) {
    std::uint64_t bytes = 0;
    for (const RecordFile& file : record_files(device)) bytes += file.bytes;
    return bytes;
}

bool CheckpointFolder::give_way(dev_t device, std::uint64_t bytes) {
    std::vector<RecordFile> files = record_files(device);
    std::ranges::sort(files, {}, &RecordFile::worth);
    std::uint64_t chosen_bytes = 0;
    std::size_t count = 0;
    while (count < files.size() && chosen_bytes < bytes) chosen_bytes += files[count++].bytes;
    bool has_removed = false;
    while (count > 0) {
        const RecordFile& file = files[--count];
        // A large one may have made earlier choices needless.
        if (chosen_bytes - file.bytes >= bytes) {
            chosen_bytes -= file.bytes;
        } else if (unlink(file.path.c_str()) == 0) {
            has_removed = true;
        }
    }
    if (has_removed && !has_given_way_.exchange(true)) {
        warn_("the disk is short of space, so checkpoints in " + in_quotes(folder_.native()) +
              " give way to the result");
    }
    return has_removed;
}

/// The job goes on.
void CheckpointFolder::report_failed_write(std::string_view cause) {
    if (has_failed_.exchange(true)) return;
    warn_("cannot write a checkpoint in " + in_quotes(folder_.native()) + ": " +
          std::string(cause) + "; going on without it");
}

void CheckpointFolder::keep_committing() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    for (;; ++writes_.ended) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return is_closing_ || !written_.empty(); });
        if (written_.empty()) return;
        std::unique_ptr<Replacement> file = std::move(written_.front());
        written_.pop_front();
        lock.unlock();
        changed_.notify_all();
        try {
            file->commit_durably();
        } catch (const std::exception& error) {
            report_failed_write(error.what());
        }
        file.reset();
        lock.lock();
        --uncommitted_;
        changed_.notify_all();
    }
}

}  // namespace dcompute::detail
