// The store of checkpoints: one file for each record, named after its key (docs/formats.md).
//
// A worker only writes into the system's cache. A thread of the folder's own then syncs each file
// and gives it its name, so a file that has a name is whole, and runs may share a folder.
//
// The result is worth more than its checkpoints. They never fill the disk to the brim, and are
// removed where the result needs their space.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <thread>

#include "engine/system/disk.hpp"
#include "series/stored/folder/replacement.hpp"
#include "series/stored/store.hpp"

namespace dcompute::detail {

class CheckpointFolder final : public Store, public SpareFiles {
public:
    /// Makes the folder, and throws LimitError if it cannot be written. Later failures go to
    /// `warn`.
    CheckpointFolder(std::string_view path, std::function<void(std::string_view)> warn,
                     WriteCounts& writes);
    /// Waits until all that was saved is on the disk.
    ~CheckpointFolder() override;

    std::set<RecordKey> list(const Identity& identity) override;
    std::optional<std::vector<Ball>> load(const RecordKey& key, std::size_t balls,
                                          far::Home* home) override;
    void save(const RecordKey& key, std::span<const Ball* const> balls) override;
    void discard(const RecordKey& key, const RecordKey& successor) override;

    std::uint64_t spare_bytes(dev_t device) override;
    /// First go the records of what this run asked for, the smallest first; then any others, the
    /// newest first.
    bool give_way(dev_t device, std::uint64_t bytes) override;
    /// Waits until all that was saved is on the disk.
    void await_commits();

private:
    struct RecordFile {
        std::filesystem::path path;
        std::uint64_t bytes;
        /// The least gives way first.
        std::pair<bool, std::int64_t> worth;
    };

    [[nodiscard]] std::vector<RecordFile> record_files(dev_t device);
    [[nodiscard]] std::filesystem::path path_of(const RecordKey& key) const;
    void report_failed_write(std::string_view cause);
    void keep_committing();

    std::filesystem::path folder_;
    std::function<void(std::string_view)> warn_;
    WriteCounts& writes_;
    std::atomic<bool> has_failed_ = false;
    std::atomic<bool> has_given_way_ = false;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::unique_ptr<Replacement>> written_;
    /// Those, and the one that is being committed.
    std::size_t uncommitted_ = 0;
    std::set<Identity> asked_for_;
    bool is_closing_ = false;
    std::thread committer_;
};

}  // namespace dcompute::detail
