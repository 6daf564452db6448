#include "tools/program/cli/joined_ranks.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "engine/system/resources.hpp"
#include "mpverify/jobs/routines.hpp"
#include "radix/convert/digit_hash.hpp"
#include "tools/program/cli/flags.hpp"
#include "tools/program/cli/settings.hpp"
#include "tools/program/cli/shared_write.hpp"
#include "tools/program/messages/wording.hpp"
#include "tools/program/system/checkpoints.hpp"

namespace dcompute::detail::cli {
namespace {

far::Message gather_usage(const Context& /*context*/, far::Home& home, far::Message& /*order*/) {
    const JoinedRanks::Usage own{own_memory().peak_resident_bytes,
                                 dynamic_cast<far::Ranks&>(home).sent_bytes(),
                                 cluster_of(home).idle_seconds()};
    return far::Message().put_all(far::gather(home, std::vector{own}));
}

constexpr far::Routine usage_routine{"usage", gather_usage};

/// Each rank tells the leader its memory. Throws HeardFailure.
std::vector<far::Assembly::Letter> offer_memory(Cluster& cluster, const MemoryBudget& memory) {
    std::vector<far::Assembly::Letter> letters(cluster.size());
    letters[0] = far::Message().put(memory.bytes()).put_all(memory.describe()).bytes;
    return far::Assembly(cluster, Link::max_exchange_bytes).meet(letters);
}

}  // namespace

JoinedRanks::JoinedRanks(Cluster& cluster, const MemoryBudget& own)
    : home_(cluster, far::Ranks::budget_for(cluster.size())), memory_bytes_(UINT64_MAX) {
    for (int rank = 1; rank < cluster.size(); ++rank) cluster.request(rank, Request::join);
    try {
        for (far::Assembly::Letter& letter : offer_memory(cluster, own)) {
            far::Message offer;
            offer.bytes = std::move(letter);
            if (const auto bytes = offer.take<std::uint64_t>(); bytes < memory_bytes_) {
                memory_bytes_ = bytes;
                memory_limit_ = view_of(offer.take_all<char>());
            }
        }
    } catch (const far::HeardFailure& failure) {
        failure.raise();
    }
}

void JoinedRanks::require_memory(std::uint64_t rank_bytes) const {
    if (rank_bytes <= memory_bytes_) return;
    throw LimitError(
        fmt::format("the job needs an estimated {} of memory on each of {} ranks, more than {}",
                    readable_bytes(rank_bytes), home_.ranks(), memory_limit_));
}

JoinedRanks::Usage JoinedRanks::usage() {
    Usage all;
    for (const Usage& one : home_.run({}, usage_routine, {}).take_all<Usage>()) {
        all = {std::max(all.peak_memory_bytes, one.peak_memory_bytes),
               all.sent_bytes + one.sent_bytes, all.idle_seconds + one.idle_seconds};
    }
    return all;
}

void follow_job(Cluster& cluster, const Arguments& arguments) {
    Context context;
    std::optional<MemoryBudget> memory;
    std::optional<Checkpoints> checkpoints;
    try {
        context = read_context(arguments, &cluster);
        memory.emplace(arguments.bytes(flags::max_memory.name), context.threads,
                       arguments.has(flags::checkpoint.name), cluster.local_size());
        if (const auto folder = arguments.text(flags::checkpoint.name)) {
            context.memo = context.store =
                &checkpoints
                     .emplace(
                         *folder,
                         [](std::string_view message) { write_complaint(STDERR_FILENO, message); })
                     .folder;
        }
        offer_memory(cluster, *memory);
    } catch (const far::HeardFailure&) {
        // The leader reports it, and asks all to quit.
    } catch (...) {
        far::Assembly(cluster, Link::max_exchange_bytes)
            .announce(far::HeardFailure::current(cluster.rank()));
    }
    std::vector<const far::Routine*> routines = job_routines();
    routines.insert(routines.end(), {&usage_routine, &write_routine, &hash_routine});
    far::Ranks(cluster, far::Ranks::budget_for(cluster.size())).serve(context, routines);
}

Cluster& cluster_of(far::Home& home) {
    return dynamic_cast<Cluster&>(dynamic_cast<far::Ranks&>(home).link());
}

}  // namespace dcompute::detail::cli
