// The cores that this process may use, and its part of those that it shares with others.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <span>

#include "engine/system/resources.hpp"

namespace dcompute::detail::cli {

/// Has room for every core that Linux can number.
using CoreSet = std::bitset<8192>;

/// The affinity mask, which a cpuset also narrows. Where OpenMP binds its threads, the calling
/// thread's mask is a single place, so this is then all of its places.
CoreSet allowed_cores();

/// Whether OMP_NUM_THREADS says how many threads are wanted.
bool threads_are_chosen();

/// OMP_NUM_THREADS, or else the allowed cores, as far as the CPU quota goes.
int usable_cores();

/// What one process may use. It is plain data, which can be sent as bytes.
struct CoreClaim {
    CoreSet cores;
    /// Of the groups that hold it. Those not in use have no cores.
    std::array<CpuQuota, 16> quotas{};
};

CoreClaim own_claim();

/// The whole cores, at least 1, that fall to `own` when each core and each quota is divided evenly
/// among those that claim it. `all` are the claims on this machine, with `own` among them.
int share_of_cores(const CoreClaim& own, std::span<const CoreClaim> all);

/// While one lives, the calling thread may run on all allowed cores, and so may a process that it
/// starts.
class Unbound {
public:
    Unbound();
    Unbound(const Unbound&) = delete;
    Unbound& operator=(const Unbound&) = delete;
    ~Unbound();

private:
    CoreSet earlier_;
};

}  // namespace dcompute::detail::cli
