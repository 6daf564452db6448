#include "series/stored/folder/replacement.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cstdio>
#include <tuple>

#include "engine/system/disk.hpp"
#include "series/stored/folder/part_file.hpp"

namespace dcompute::detail {
namespace {

constexpr mode_t mode_before_umask = 0666;
constexpr const char* own_descriptors = "/proc/self/fd";

void require_replaceable(const std::filesystem::path& target, const struct stat& file) {
    // Renaming over a read-only file would succeed, and root could write to one.
    if ((file.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0) throw_system_error(EACCES);
    checked(faccessat(AT_FDCWD, target.c_str(), W_OK, AT_EACCESS));

    struct stat folder {};
    checked(stat(folder_of(target).c_str(), &folder));
    const uid_t user = geteuid();
    const bool is_owner = user == 0 || user == file.st_uid || user == folder.st_uid;
    if ((folder.st_mode & S_ISVTX) != 0 && !is_owner) throw_system_error(EPERM);

    struct statx details {};
    if (statx(AT_FDCWD, target.c_str(), 0, 0, &details) != 0) return;
    if ((details.stx_attributes & STATX_ATTR_APPEND) != 0) throw_system_error(EPERM);
    if ((details.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0) throw_system_error(EBUSY);
}

}  // namespace

Replacement::Replacement(std::filesystem::path target) : target_(std::move(target)) {
    struct stat old {};
    const bool exists = stat(target_.c_str(), &old) == 0;
    if (!exists && errno != ENOENT) throw_system_error();
    if (exists) require_replaceable(target_, old);

    const mode_t mode = exists ? old.st_mode & ACCESSPERMS : mode_before_umask;
    if (access(own_descriptors, X_OK) == 0) {
        file_ =
            Descriptor(open(folder_of(target_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode));
    }
    is_nameless_ = file_.is_open();
    if (!is_nameless_) create_part(mode);
    if (exists) {
        // Not every user or file system can keep these.
        std::ignore = fchown(file_.get(), geteuid() == 0 ? old.st_uid : geteuid(), old.st_gid);
        fchmod(file_.get(), mode);
    }
}

/// Until it is locked, another run may clear the file. The next one then has a new name.
void Replacement::create_part(mode_t mode) {
    for (bool has_locks = true;;) {
        part_.emplace(new_part_path(folder_of(target_), has_locks));
        file_ = Descriptor(
            checked(open(part_->c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode)));
        if (!has_locks) return;
        if (const int code = lock_part(file_.get())) {
            has_locks = code == EWOULDBLOCK;
            continue;
        }
        const Descriptor again(open(part_->c_str(), O_WRONLY | O_CLOEXEC));
        if (again.is_open() || (errno != ENOENT && errno != ESTALE)) return;
    }
}

/// Returns false if the name is taken.
bool Replacement::link_to(const char* path) const {
    const std::string source = own_descriptors + ('/' + std::to_string(file_.get()));
    if (linkat(AT_FDCWD, source.c_str(), AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0) return true;
    if (errno != EEXIST) throw_system_error();
    return false;
}

void Replacement::end_writing(bool syncs) {
    if (syncs) sync_descriptor(file_.get());
    // Closing a copy reports as much, and keeps the lock.
    Descriptor(checked(fcntl(file_.get(), F_DUPFD_CLOEXEC, 0))).close();
}

std::filesystem::path Replacement::part_path() {
    if (is_nameless_) {
        part_.emplace(new_part_path(folder_of(target_), lock_part(file_.get()) == 0));
        if (!link_to(part_->c_str())) throw_system_error(EEXIST);
        is_nameless_ = false;
    }
    return part_->c_str();
}

void Replacement::commit() {
    if (is_nameless_ && link_to(target_.c_str())) return;
    const std::filesystem::path part = part_path();
    if (std::rename(part.c_str(), target_.c_str()) == 0) return;
    // A folder shared from Windows may not rename an open file.
    if (errno != EBUSY && errno != ETXTBSY && errno != EACCES) throw_system_error();
    file_ = Descriptor();
    checked(std::rename(part.c_str(), target_.c_str()));
}

void Replacement::commit_durably() {
    end_writing(true);
    commit();
    sync_path(folder_of(target_));
}

}  // namespace dcompute::detail
