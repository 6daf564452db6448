// All that the program asks of MPI. The module that implements it is loaded only under a launcher.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "engine/runtime/link.hpp"

namespace dcompute::detail::cli {

/// A file in which each rank writes its own parts. A call returns whether it succeeded.
class SharedFile {
public:
    virtual ~SharedFile() = default;

    virtual bool write(std::uint64_t offset, std::span<const char> bytes) = 0;
    /// With `syncs`, the parts are then on the disk.
    virtual bool close(bool syncs) = 0;
};

/// For one thread at a time. Destroying it ends MPI.
class Messenger {
public:
    static constexpr int any_rank = -1;

    virtual ~Messenger() = default;

    [[nodiscard]] virtual int rank() const = 0;
    [[nodiscard]] virtual int size() const = 0;
    /// The ranks on this machine.
    [[nodiscard]] virtual int local_size() const = 0;
    /// Whether MPI lets the process have threads, which take turns at it.
    [[nodiscard]] virtual bool allows_threads() const = 0;

    /// Every rank calls it, with as many bytes. `all` gets those of each rank on this machine.
    virtual void gather_locally(std::span<const char> own, std::span<char> all) = 0;

    /// A message has less than 2 GiB.
    virtual void send(int to, std::span<const char> message) = 0;
    virtual void receive(int from, std::span<char> message) = 0;
    /// The sender of a message that is waiting, or -1.
    virtual int probe(int from) = 0;

    /// Starts `Link::exchange`, which is over once `has_exchanged` says so.
    virtual void start_exchange(std::span<const Parcel<const std::byte>> sent,
                                std::span<const Parcel<std::byte>> received) = 0;
    /// An exchange of nothing, which is over only once all ranks have started it.
    virtual void start_barrier() = 0;
    virtual bool has_exchanged() = 0;

    /// One that exists, or null.
    virtual std::unique_ptr<SharedFile> open(const char* path) = 0;
};

}  // namespace dcompute::detail::cli

/// Starts MPI. The module exports it.
extern "C" dcompute::detail::cli::Messenger* dcompute_start_messenger();
