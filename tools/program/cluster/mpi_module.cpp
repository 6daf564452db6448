// The only file that uses MPI. A failed call ends the whole job, by MPI's default handler.
#include <mpi.h>

#include <chrono>
#include <numeric>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "tools/program/cluster/messenger.hpp"

namespace dcompute::detail::cli {
namespace {

constexpr int tag = 0;
constexpr int parcel_tag = 1;

/// MPI copies scattered bytes twice, through a buffer of its own. A parcel of this length is worth
/// a message to itself, which goes straight from one rank's memory to the other's.
constexpr std::size_t min_direct_bytes = 16'000;

#ifdef MPICH_VERSION
constexpr bool is_mpich = true;
#else
constexpr bool is_mpich = false;
#endif

/// The short parcels for each rank as one type, so that MPI takes them from where they lie.
class ParcelTypes {
public:
    template <class Byte>
    ParcelTypes(std::span<const Parcel<Byte>> parcels, int ranks)
        : counts(ranks), offsets(ranks), types(ranks, MPI_BYTE) {
        std::vector<std::vector<int>> lengths(ranks);
        std::vector<std::vector<MPI_Aint>> addresses(ranks);
        for (const auto& [rank, bytes] : parcels) {
            if (bytes.size() >= min_direct_bytes) continue;
            lengths[rank].push_back(static_cast<int>(bytes.size()));
            MPI_Get_address(bytes.data(), &addresses[rank].emplace_back());
        }
        for (int rank = 0; rank < ranks; ++rank) {
            if (lengths[rank].empty()) continue;
            MPI_Type_create_hindexed(static_cast<int>(lengths[rank].size()), lengths[rank].data(),
                                     addresses[rank].data(), MPI_BYTE, &types[rank]);
            MPI_Type_commit(&types[rank]);
            counts[rank] = 1;
        }
    }
    ParcelTypes(const ParcelTypes&) = delete;
    ParcelTypes& operator=(const ParcelTypes&) = delete;
    ~ParcelTypes() {
        for (std::size_t rank = 0; rank < types.size(); ++rank) {
            if (counts[rank] != 0) MPI_Type_free(&types[rank]);
        }
    }

    std::vector<int> counts;
    std::vector<int> offsets;
    std::vector<MPI_Datatype> types;
};

/// Each rank opens the file for itself, so that a failure leaves no other waiting.
class MpiFile final : public SharedFile {
public:
    explicit MpiFile(MPI_File file) : file_(file) {}
    MpiFile(const MpiFile&) = delete;
    MpiFile& operator=(const MpiFile&) = delete;
    ~MpiFile() override {
        if (file_ != MPI_FILE_NULL) MPI_File_close(&file_);
    }

    bool write(std::uint64_t offset, std::span<const char> bytes) override {
        const auto size = static_cast<int>(bytes.size());
        MPI_Status status;
        int written = 0;
        return MPI_File_write_at(file_, static_cast<MPI_Offset>(offset), bytes.data(), size,
                                 MPI_BYTE, &status) == MPI_SUCCESS &&
               MPI_Get_count(&status, MPI_BYTE, &written) == MPI_SUCCESS && written == size;
    }

    bool close(bool syncs) override {
        const bool is_synced = !syncs || MPI_File_sync(file_) == MPI_SUCCESS;
        MPI_File file = std::exchange(file_, MPI_FILE_NULL);
        return MPI_File_close(&file) == MPI_SUCCESS && is_synced;
    }

private:
    MPI_File file_;
};

class MpiMessenger final : public Messenger {
public:
    MpiMessenger() {
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &thread_level_);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
        MPI_Comm_size(MPI_COMM_WORLD, &size_);
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine_);
        MPI_Comm_size(machine_, &local_size_);
    }
    MpiMessenger(const MpiMessenger&) = delete;
    MpiMessenger& operator=(const MpiMessenger&) = delete;
    ~MpiMessenger() override {
        MPI_Comm_free(&machine_);
        if (is_mpich && local_size_ < size_) prepare_to_close();
        MPI_Finalize();
    }

    [[nodiscard]] int rank() const override { return rank_; }
    [[nodiscard]] int size() const override { return size_; }
    [[nodiscard]] int local_size() const override { return local_size_; }
    [[nodiscard]] bool allows_threads() const override {
        return thread_level_ >= MPI_THREAD_SERIALIZED;
    }

    void gather_locally(std::span<const char> own, std::span<char> all) override {
        const auto bytes = static_cast<int>(own.size());
        MPI_Allgather(own.data(), bytes, MPI_BYTE, all.data(), bytes, MPI_BYTE, machine_);
    }

    void send(int to, std::span<const char> message) override {
        MPI_Send(message.data(), static_cast<int>(message.size()), MPI_BYTE, to, tag,
                 MPI_COMM_WORLD);
    }

    void receive(int from, std::span<char> message) override {
        MPI_Recv(message.data(), static_cast<int>(message.size()), MPI_BYTE, from, tag,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }

    int probe(int from) override {
        // A probe that finds nothing lets MPI take in what has arrived, which only the next one
        // sees.
        for (int attempt = 0; attempt < 2; ++attempt) {
            int is_waiting = 0;
            MPI_Status status;
            MPI_Iprobe(from == any_rank ? MPI_ANY_SOURCE : from, tag, MPI_COMM_WORLD, &is_waiting,
                       &status);
            if (is_waiting != 0) return status.MPI_SOURCE;
        }
        return -1;
    }

    void start_exchange(std::span<const Parcel<const std::byte>> sent,
                        std::span<const Parcel<std::byte>> received) override {
        const ParcelTypes& out = sent_.emplace(sent, size_);
        const ParcelTypes& in = received_.emplace(received, size_);
        MPI_Ialltoallw(MPI_BOTTOM, out.counts.data(), out.offsets.data(), out.types.data(),
                       MPI_BOTTOM, in.counts.data(), in.offsets.data(), in.types.data(),
                       MPI_COMM_WORLD, &requests_.emplace_back());
        start_direct(MPI_Irecv, received);
        start_direct(MPI_Isend, sent);
    }

    void start_barrier() override { MPI_Ibarrier(MPI_COMM_WORLD, &requests_.emplace_back()); }

    bool has_exchanged() override {
        for (; !requests_.empty(); requests_.pop_back()) {
            int is_done = 0;
            MPI_Test(&requests_.back(), &is_done, MPI_STATUS_IGNORE);
            if (is_done == 0) return false;
        }
        sent_.reset();
        received_.reset();
        return true;
    }

    std::unique_ptr<SharedFile> open(const char* path) override {
        MPI_File file = MPI_FILE_NULL;
        const int code = MPI_File_open(MPI_COMM_SELF, path, MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
        return code == MPI_SUCCESS ? std::make_unique<MpiFile>(file) : nullptr;
    }

private:
    template <class Start, class Byte>
    void start_direct(Start start, std::span<const Parcel<Byte>> parcels) {
        for (const auto& [rank, bytes] : parcels) {
            if (bytes.size() < min_direct_bytes) continue;
            start(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, parcel_tag,
                  MPI_COMM_WORLD, &requests_.emplace_back());
        }
    }

    /// MPICH closes each TCP connection with a request that the peer must answer, and then answers
    /// none itself. A rank that answers before it asks can thus wait for ever. So every pair talks,
    /// which makes each ask the other, and all keep out of MPI until the slowest has heard.
    void prepare_to_close() const {
        const std::vector<char> sent(size_);
        std::vector<char> received(size_);
        const std::vector<int> counts(size_, 1);
        std::vector<int> offsets(size_);
        std::iota(offsets.begin(), offsets.end(), 0);
        MPI_Alltoallv(sent.data(), counts.data(), offsets.data(), MPI_BYTE, received.data(),
                      counts.data(), offsets.data(), MPI_BYTE, MPI_COMM_WORLD);
        std::this_thread::sleep_for(std::chrono::milliseconds(500));
    }

    std::optional<ParcelTypes> sent_;
    std::optional<ParcelTypes> received_;
    std::vector<MPI_Request> requests_;
    int rank_ = 0;
    int size_ = 1;
    int local_size_ = 1;
    int thread_level_ = MPI_THREAD_SINGLE;
    MPI_Comm machine_ = MPI_COMM_NULL;
};

}  // namespace
}  // namespace dcompute::detail::cli

dcompute::detail::cli::Messenger* dcompute_start_messenger() {
    return new dcompute::detail::cli::MpiMessenger;
}
