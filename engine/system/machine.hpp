// What the machine has, for callers that name no budget of their own.
#pragma once

#include <cstdint>

namespace dcompute::detail {

std::uint64_t machine_memory_bytes();

/// What this process may still take: the least that the system, its cgroup and its ulimits leave.
std::uint64_t free_memory_bytes();

/// For a result of so many bits, which takes so much memory to make. Up to 2^36 bits it is tried
/// anyway, since swap may serve. A longer one throws LimitError if the machine cannot hold that.
void require_machine_memory(std::uint64_t result_bits, std::uint64_t bytes);

}  // namespace dcompute::detail
