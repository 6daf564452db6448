#include "tools/program/batch/results.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "engine/system/disk.hpp"
#include "radix/files/ycd.hpp"
#include "tools/program/batch/sha256.hpp"
#include "tools/program/messages/wording.hpp"
#include "tools/program/system/output.hpp"

namespace dcompute::detail::cli {
namespace {

namespace fs = std::filesystem;
using Entry = nlohmann::ordered_json;

/// The result of a job that took so long is synced at once.
constexpr double long_job_seconds = 0.25;

std::string line_of(const Entry& record) {
    return record.dump(-1, ' ', false, Entry::error_handler_t::replace) + '\n';
}

std::string text_in(const Entry& record, const char* field) {
    return record.contains(field) && record[field].is_string() ? record[field].get<std::string>()
                                                               : "";
}

/// A line that is not a record, as a kill may leave at the end, is passed over.
std::vector<Entry> read_entries(const fs::path& path) {
    std::vector<Entry> records;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        Entry record = Entry::parse(line, nullptr, false);
        if (record.is_discarded()) continue;
        if (!record.is_object() || record.value("version", Entry()) != results_version) {
            throw InputError(in_quotes(path.native()) +
                             " is not a file of results in a version that this dcompute reads");
        }
        records.push_back(std::move(record));
    }
    return records;
}

/// NFS and Lustre make a lock known to other machines only if it is on a regular file. That file is
/// never removed, or two batches could each lock one of the same name.
Descriptor open_lock_file(const fs::path& folder) {
    const fs::path path = folder / lock_name;
    constexpr int access = O_RDWR | O_NOFOLLOW | O_CLOEXEC;
    Descriptor file(open(path.c_str(), access | O_CREAT | O_EXCL, 0666));
    if (!file.is_open()) {
        if (errno != EEXIST) throw_system_error();
        return Descriptor(checked(open(path.c_str(), access)));
    }
    // Locking takes the right to write, so all who may write in the folder get it.
    struct stat facts {};
    if (stat(folder.c_str(), &facts) == 0) fchmod(file.get(), 0600 | (facts.st_mode & 0066));
    return file;
}

}  // namespace

std::vector<fs::path> result_files(const fs::path& path, bool is_set) {
    if (!is_set) return {path};
    std::vector<fs::path> blocks{ycd::block_path(path.native(), 0)};
    while (fs::exists(ycd::block_path(path.native(), blocks.size())))
        blocks.emplace_back(ycd::block_path(path.native(), blocks.size()));
    return blocks;
}

Results::Results(const fs::path& folder) : folder_(fs::absolute(folder)) {
    try {
        fs::create_directories(folder_);
        lock_ = open_lock_file(folder_);
        struct flock whole_file {};
        whole_file.l_type = F_WRLCK;
        if (fcntl(lock_.get(), F_SETLK, &whole_file) != 0) {
            if (errno == EAGAIN || errno == EACCES) {
                throw LimitError("another batch is writing in " + in_quotes(folder.native()));
            }
            lock_failure_ = {errno, std::generic_category()};
        }
        fs::create_directories(folder_ / staging_name);
    } catch (const std::system_error& error) {
        throw LimitError("cannot write in " + in_quotes(folder.native()) + ": " +
                         error.code().message());
    }
}

Results::~Results() {
    rmdir((folder_ / staging_name).c_str());
}

fs::path Results::staged_path(const BatchJob& job) const {
    return folder_ / staging_name /
           (job.key + (job.has_output_flag && ycd::has_extension(job.name.native()) ? ".ycd" : ""));
}

void Results::publish(const BatchJob& job) {
    const fs::path target = folder_ / job.name;
    if (job.name.has_parent_path()) fs::create_directories(target.parent_path());
    if (!job.is_set) return fs::rename(staged_path(job), unsynced_.emplace_back(target));
    const std::vector<fs::path> blocks = result_files(staged_path(job), true);
    const std::vector<fs::path> old_blocks = result_files(target, true);
    for (std::size_t id = blocks.size(); id < old_blocks.size(); ++id) fs::remove(old_blocks[id]);
    for (std::size_t id = 0; id < blocks.size(); ++id)
        fs::rename(blocks[id], unsynced_.emplace_back(ycd::block_path(target.native(), id)));
}

void Results::publish_durably(const BatchJob& job) {
    for (const fs::path& file : result_files(staged_path(job), job.is_set)) sync_path(file);
    sync_descriptor(records_.get());
    const std::size_t earlier = unsynced_.size();
    publish(job);
    unsynced_.resize(earlier);
    sync_path(folder_of(folder_ / job.name));
}

void Results::sync() {
    unsynced_.push_back(folder_ / results_name);
    try {
        sync_files(std::exchange(unsynced_, {}));
    } catch (const std::system_error& error) {
        throw LimitError("cannot write in " + in_quotes(folder_.native()) + ": " +
                         error.code().message());
    }
}

bool Results::is_in_place(const BatchJob& job, const std::string& sha256) {
    if (sha256_of_files(result_files(folder_ / job.name, job.is_set)) == sha256) return true;
    if (sha256_of_files(result_files(staged_path(job), job.is_set)) != sha256) return false;
    publish(job);
    return true;
}

void Results::remove_finished(std::vector<BatchJob>& jobs) {
    const fs::path path = folder_ / results_name;
    std::vector<Entry> records = read_entries(path);
    std::map<std::string, Entry*> latest;
    for (Entry& record : records) latest[text_in(record, "key")] = &record;
    std::set<std::string> replaced;
    std::erase_if(jobs, [&](const BatchJob& job) {
        const auto found = latest.find(job.key);
        const bool is_done = found != latest.end() &&
                             found->second->value("status", Entry()) == 0 &&
                             is_in_place(job, text_in(*found->second, "sha256"));
        if (is_done) (*found->second)["line"] = job.line;
        if (!is_done) replaced.insert({job.key, job.name.native()});
        return is_done;
    });
    // The record of a job that left the file stays as long as its result does.
    Output kept(path);
    for (const Entry& record : records) {
        const std::string key = text_in(record, "key");
        const std::string file = text_in(record, "file");
        if (latest[key] == &record && !file.empty() && !replaced.contains(key) &&
            !replaced.contains(file))
            kept.write(line_of(record));
    }
    kept.commit();
    records_ = Descriptor(checked(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC)));
    for (const fs::directory_entry& leftover : fs::directory_iterator(folder_ / staging_name))
        fs::remove(leftover);
}

void Results::add(const BatchJob& job, Outcome& outcome) {
    for (;;) {
        const bool has_result = !outcome.sha256.empty();
        Entry record{{"version", results_version},
                     {"line", job.line},
                     {"job", job.text},
                     {"key", job.key},
                     {"status", outcome.status},
                     {"seconds", std::round(outcome.seconds * 1e6) / 1e6},
                     {"file", has_result ? Entry(job.name.native()) : Entry()},
                     {"sha256", has_result ? Entry(outcome.sha256) : Entry()}};
        if (!outcome.message.empty()) record["message"] = outcome.message;
        if (!outcome.report.empty()) record["report"] = outcome.report;
        if (const int code = write_all(records_.get(), line_of(record))) {
            throw LimitError(std::string("cannot write ") + results_name + ": " +
                             std::generic_category().message(code));
        }
        try {
            if (has_result)
                return outcome.seconds < long_job_seconds ? publish(job) : publish_durably(job);
        } catch (const std::system_error& error) {
            outcome = {
                outcome.job,
                static_cast<int>(Status::limit),
                outcome.seconds,
                "",
                "cannot write " + in_quotes(job.name.native()) + ": " + error.code().message(),
                ""};
            continue;
        }
        for (const fs::path& file : result_files(staged_path(job), job.is_set))
            unlink(file.c_str());
        return;
    }
}

}  // namespace dcompute::detail::cli
