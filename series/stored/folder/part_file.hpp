// The hidden name that a file has before it is whole: .dcompute-UNIQUE-SEAL.part.
//
// Its writer holds a lock on it, which ends with the process however that ends. But a lock need not
// show on other hosts. So SEAL is a hash of UNIQUE and of the lock's reach, and a process takes a
// file for abandoned only if its own locks have the same reach. No other file has such a name.
#pragma once

#include <filesystem>
#include <istream>
#include <optional>
#include <string>
#include <string_view>

namespace dcompute::detail {

/// Marks an open file as being written, until it is closed. Returns 0, or the errno of the failure.
int lock_part(int descriptor);

/// Whether this process can write some bytes of another's part file, while others write theirs. A
/// client of NFS may write back whole stale pages. And where the owner's lock stands in the way of
/// locks on bytes, an MPI that takes those would wait for ever.
bool can_share_part(const std::string& path);

/// A new name in the folder. A file that is not locked gets one that is never cleared.
std::string new_part_path(const std::filesystem::path& folder, bool is_locked);

/// Removes those of the folder whose writers are known to be dead.
void remove_abandoned_parts(const std::filesystem::path& folder);

/// The kind of network file system on the device "MAJOR:MINOR", if by the lines of
/// /proc/self/mountinfo its server keeps the locks.
std::optional<std::string> locking_server(std::istream& mounts, std::string_view device);

}  // namespace dcompute::detail
