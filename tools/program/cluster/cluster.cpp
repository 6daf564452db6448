#include "tools/program/cluster/cluster.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <filesystem>
#include <thread>
#include <vector>

#include "dcompute/error.hpp"
#include "engine/runtime/function_ref.hpp"
#include "series/stored/folder/part_file.hpp"
#include "tools/program/system/cores.hpp"

namespace dcompute::detail::cli {
namespace {

/// MPI counts bytes in an int, so anything longer than this goes in pieces.
constexpr std::size_t max_message_bytes = std::size_t{1} << 18;

/// Open MPI 4 overruns a buffer of 256 bytes with a file's path and a suffix of its own.
constexpr std::size_t max_path_bytes = 230;

/// The module lies beside the program in a build folder, and under lib/ once installed.
decltype(&dcompute_start_messenger) load_module() {
    std::error_code error;
    const std::filesystem::path folder =
        std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
    if (error) throw LimitError("MPI cannot be found without /proc: " + error.message());
    for (const auto& path :
         {folder / "dcompute_mpi.so", folder / "../lib/dcompute/dcompute_mpi.so"}) {
        if (!std::filesystem::exists(path, error)) continue;
        void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
        void* start = module != nullptr ? dlsym(module, "dcompute_start_messenger") : nullptr;
        if (start == nullptr) throw LimitError(std::string("MPI cannot be loaded: ") + dlerror());
        return reinterpret_cast<decltype(&dcompute_start_messenger)>(start);
    }
    throw LimitError("this dcompute was built without MPI");
}

/// MPI's own waits spin, which would take a core from the ranks that work. This one gives way at
/// once, and after a while sleeps, each time for a small part of what it has waited.
std::chrono::nanoseconds await(FunctionRef<bool()> is_over, bool may_sleep = true) {
    using namespace std::chrono_literals;
    const auto start = std::chrono::steady_clock::now();
    for (;;) {
        const bool has_ended = is_over();
        const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - start;
        if (has_ended) return waited;
        if (may_sleep && waited > 3ms) {
            std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 64, 2ms));
        } else {
            std::this_thread::yield();
        }
    }
}

[[noreturn]] void refuse_launch(const LaunchedTask& task, std::string_view cause) {
    throw InputError(fmt::format(
        "this is one of several tasks ({}={}), but {}, so each would do the whole job; start it "
        "with the mpirun of the MPI that dcompute was built with, or with srun --mpi=pmix, or set "
        "{}=0 if each task is a job of its own",
        task.source, std::getenv(task.source), cause, mpi_variable));
}

}  // namespace

Cluster::Cluster(const LaunchedTask& task) {
    const auto start = load_module();
    // MPI is not asked: under such an srun, Open MPI ends the process as it starts.
    if (!task.offers_pmi) refuse_launch(task, "srun gives MPI no way to join them");
    messenger_.reset(start());
    if (static_cast<std::uint64_t>(size()) < task.size) {
        refuse_launch(task, fmt::format("MPI sees only {}", size()));
    }
    if (!messenger_->allows_threads()) {
        throw InputError(
            "this MPI allows no threads; build dcompute with one that provides "
            "MPI_THREAD_SERIALIZED, or run it without a launcher");
    }
    const CoreClaim own = own_claim();
    std::vector<CoreClaim> all(local_size());
    messenger_->gather_locally({reinterpret_cast<const char*>(&own), sizeof own},
                               {reinterpret_cast<char*>(all.data()), all.size() * sizeof own});
    cores_ = share_of_cores(own, all);
}

void Cluster::request(int rank, Request what) {
    if (what == Request::batch) ++open_batches_;
    send(rank, {reinterpret_cast<const char*>(&what), sizeof what});
}

Request Cluster::next_request() {
    const auto waited = await([&] { return waiting(0).has_value(); });
    if (std::exchange(was_asked_, true)) idle_ += waited;
    Request what{};
    messenger_->receive(0, {reinterpret_cast<char*>(&what), sizeof what});
    return what;
}

void Cluster::send(int rank, std::span<const char> bytes) {
    for (std::size_t done = 0; done < bytes.size(); done += max_message_bytes) {
        messenger_->send(rank,
                         bytes.subspan(done, std::min(max_message_bytes, bytes.size() - done)));
    }
}

void Cluster::receive(int rank, std::span<char> bytes) {
    if (!bytes.empty()) await([&] { return waiting(rank).has_value(); });
    for (std::size_t done = 0; done < bytes.size(); done += max_message_bytes) {
        messenger_->receive(rank,
                            bytes.subspan(done, std::min(max_message_bytes, bytes.size() - done)));
    }
}

std::optional<int> Cluster::waiting(int rank) {
    const int sender = messenger_->probe(rank);
    return sender < 0 ? std::nullopt : std::optional(sender);
}

void Cluster::exchange(std::span<const Parcel<const std::byte>> sent,
                       std::span<const Parcel<std::byte>> received, bool may_wait) {
    messenger_->start_exchange(sent, received);
    const auto is_over = [&] { return messenger_->has_exchanged(); };
    if (may_wait) {
        idle_ += await(is_over);
        return;
    }
    // MPI moves the bytes only while it is asked, so a sleep would slow them down. And a rank that
    // went back to work before the others are done could keep its receipts from them for as long.
    await(is_over, false);
    messenger_->start_barrier();
    await(is_over, false);
}

std::unique_ptr<SharedFile> Cluster::open(const std::string& path) const {
    if (path.size() > max_path_bytes || !can_share_part(path)) return nullptr;
    return messenger_->open(path.c_str());
}

}  // namespace dcompute::detail::cli
