// The connection to the other processes of one computation. Rank 0 leads, and the others answer it.
#pragma once

#include <cstddef>
#include <span>

namespace dcompute::detail {

/// What a waiting rank is asked to do.
enum class Request : char { join, routine, read, write, batch, quit };

/// Bytes in memory, and the rank that they go to or come from.
template <class Byte>
struct Parcel {
    int rank = 0;
    std::span<Byte> bytes;
};

/// One thread at a time uses it.
class Link {
public:
    /// A longer run of bytes between two ranks takes several exchanges.
    static constexpr std::size_t max_exchange_bytes = std::size_t{1} << 30;

    virtual ~Link() = default;

    [[nodiscard]] virtual int rank() const = 0;
    [[nodiscard]] virtual int size() const = 0;

    virtual void request(int rank, Request what) = 0;
    /// Waits for one from the leader.
    virtual Request next_request() = 0;

    /// In order, and of any length. A piece is received in the length in which it was sent; an
    /// empty one is not sent.
    virtual void send(int rank, std::span<const char> bytes) = 0;
    virtual void receive(int rank, std::span<char> bytes) = 0;

    /// All ranks call it. The parcels that one sends to another fill those that this receives from
    /// it, one by one and of equal lengths. Unless `may_wait`, all are known to be ready.
    virtual void exchange(std::span<const Parcel<const std::byte>> sent,
                          std::span<const Parcel<std::byte>> received, bool may_wait) = 0;
};

}  // namespace dcompute::detail
