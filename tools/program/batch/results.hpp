// A batch's folder: the results, and their records in results.jsonl (docs/formats.md).
//
// A job writes under its key in a staging folder. Its record is appended first, and then the result
// gets its name. A run that was killed between the two leaves all that the next one needs to finish
// the step, so no finished job is lost or done again.
//
// A sync may take longer than a short job. So only a long job's result is synced before it gets its
// name. The others are synced together at the end; after a power cut, their SHA-256 tells.
#pragma once

#include "engine/system/descriptor.hpp"
#include "tools/program/batch/job_file.hpp"
#include "tools/program/batch/worker.hpp"

namespace dcompute::detail::cli {

inline constexpr const char* results_name = "results.jsonl";
inline constexpr const char* staging_name = ".staging";
inline constexpr const char* lock_name = ".batch-lock";
inline constexpr int results_version = 1;

class Results {
public:
    /// Makes the folder and locks it. Throws LimitError if it cannot be written, or is in use.
    explicit Results(const std::filesystem::path& folder);
    Results(const Results&) = delete;
    Results& operator=(const Results&) = delete;
    ~Results();

    /// Why the folder is not locked, on a file system without locks; or else no error.
    [[nodiscard]] std::error_code lock_failure() const { return lock_failure_; }

    /// Takes out the jobs whose results are there and whole, and drops the records that the others
    /// will replace.
    void remove_finished(std::vector<BatchJob>& jobs);

    [[nodiscard]] std::filesystem::path staged_path(const BatchJob& job) const;
    /// Records a job's end. Where its result cannot be given its name, the outcome becomes a
    /// failure.
    void add(const BatchJob& job, Outcome& outcome);
    /// Waits until all results and records are on the disk.
    void sync();

private:
    bool is_in_place(const BatchJob& job, const std::string& sha256);
    void publish(const BatchJob& job);
    void publish_durably(const BatchJob& job);

    std::filesystem::path folder_;
    Descriptor lock_;
    std::error_code lock_failure_;
    Descriptor records_;
    std::vector<std::filesystem::path> unsynced_;
};

/// The files of a result at this path: itself, or the blocks of a set that are there.
std::vector<std::filesystem::path> result_files(const std::filesystem::path& path, bool is_set);

}  // namespace dcompute::detail::cli
