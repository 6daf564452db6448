#include "mpverify/jobs/plan.hpp"

#include <array>
#include <chrono>
#include <cmath>
#include <vector>

#include "engine/far/ranks.hpp"
#include "engine/far/tiling.hpp"
#include "engine/product/product.hpp"
#include "mpverify/certify/certify.hpp"

namespace dcompute::detail {
namespace {

/// What a solid-state disk moves in a second, reads and writes together.
constexpr double disk_bytes_a_second = 0.8e9;
/// What a machine sends in a second, at 10 Gbit/s.
constexpr double network_bytes_a_second = 1.25e9;

/// The product at which a job's scratch peaks. Sizes are in lengths of the result.
struct Peak {
    /// The numbers that are on disk meanwhile.
    double beside;
    double reach;
    int factors;
    int sums;
};

/// In the order of the enum. For a series it is the top merge, or the left one below that.
constexpr std::array<Peak, 9> peaks{{{4.2, 1.6, 6, 2},
                                     {4, 1.1, 3, 2},
                                     {5, 1.5, 6, 3},
                                     {6.5, 1.7, 6, 3},
                                     {3, 1, 2, 1},
                                     {3.5, 1, 2, 1},
                                     {6.5, 1.8, 6, 3},
                                     {6.5, 1.8, 6, 3},
                                     {27, 2, 6, 4}}};

std::vector<Peak> peaks_of(Constant which, const Format& format, Check check, double bytes) {
    const double text = static_cast<double>(format.digits) / bytes;
    std::vector<Peak> all{peaks.at(static_cast<std::size_t>(which)), {text + 3, 1, 2, 1}};
    if (format.significant) all.push_back({3.5, 2, 2, 1});
    if (check == Check::none) return all;
    // The digits are checked by one full product, and most constants by slower series.
    all.push_back({text + 5.5, 2, 2, 1});
    const bool has_series = which != Constant::pi && which != Constant::sqrt2 &&
                            which != Constant::phi && which != Constant::e;
    if (has_series) all.push_back(which == Constant::euler ? Peak{24, 4, 6, 3} : Peak{10, 2, 6, 3});
    return all;
}

double seconds_of_product(const Context& context, std::size_t limbs) {
    const std::vector<Limb> a(limbs, ~Limb{0} / 3);
    const std::vector<Limb> b(limbs, ~Limb{0} / 7);
    std::vector<Limb> product(2 * limbs);
    double least = HUGE_VAL;
    for (int round = 0; round < 4; ++round) {
        const auto start = std::chrono::steady_clock::now();
        multiply(context.with_threads(1), product, a, b);
        least = std::min(
            least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return least;
}

/// Pi takes about so many products of its own length for each level of its tree.
double seconds_of_pi(const Context& context, double limbs) {
    constexpr double products_a_level = 1.3;
    constexpr std::size_t probe_limbs = 1 << 15;
    const double levels = std::log2(limbs + 2);
    const double product = seconds_of_product(context, probe_limbs) * limbs / probe_limbs * levels /
                           std::log2(probe_limbs);
    return products_a_level * levels * product / std::pow(context.threads, 0.9);
}

double checked_cost(Constant which, Check check) {
    return relative_cost(which) * (check == Check::none ? 1 : which == Constant::pi ? 1.3 : 3);
}

}  // namespace

Needs constant_needs(const Context& context, std::string_view name, const Format& format,
                     Check check, const far::Budget& budget) {
    Needs needs{constant_peak_bytes(context, name, format, check), 0};
    const auto bits = static_cast<double>(direct_precision_bits(format));
    for (const Peak& peak : peaks_of(find_constant(name).value(), format, check, bits / 8)) {
        const auto reach_bits = static_cast<std::int64_t>(std::min(peak.reach * bits, 0x1p46));
        const std::uint64_t matrices = far::peak_matrix_bytes(
            budget, {reach_bits, reach_bits, peak.factors, peak.sums, context.threads});
        needs.scratch_bytes = std::max(
            needs.scratch_bytes, static_cast<std::uint64_t>(peak.beside * bits / 8) + matrices);
    }
    return needs;
}

Plan plan_constant(const Context& context, std::string_view name, const Format& format, Check check,
                   std::uint64_t memory_bytes, std::size_t folders) {
    const far::Budget budget = Scratch::budget_for(folders, context.threads, memory_bytes);
    const Needs needs = constant_needs(context, name, format, check, budget);
    const Constant which = find_constant(name).value();
    const double bytes = static_cast<double>(direct_precision_bits(format)) / 8;
    const double cost = checked_cost(which, check);
    const double seconds = cost * seconds_of_pi(context, bytes / sizeof(Limb));
    if (folders == 0 || needs.memory_bytes <= memory_bytes)
        return {needs.memory_bytes, 0, 0, seconds};
    // Each halving of the memory sends one more level of every tree through the disk.
    constexpr double lengths_a_level = 170;
    const double levels =
        std::log2(static_cast<double>(needs.memory_bytes) / static_cast<double>(budget.work_bytes));
    const double traffic = cost * lengths_a_level * levels * bytes;
    // Of the dozen near numbers that the budget allows for, a single series leaves few waiting.
    const bool is_lean = which != Constant::euler && check == Check::none;
    const std::uint64_t spare_bytes = is_lean ? 9 * budget.near_limbs * sizeof(Limb) : 0;
    constexpr std::uint64_t heap_bytes = 4 << 20;
    return {memory_bytes - (spare_bytes - std::min(spare_bytes, heap_bytes)), needs.scratch_bytes,
            static_cast<std::uint64_t>(traffic), seconds + traffic / disk_bytes_a_second};
}

std::uint64_t rank_memory_bytes(const Context& context, const Needs& needs, int ranks) {
    constexpr std::uint64_t mebibyte = 1 << 20;
    const std::uint64_t share = needs.memory_bytes / ranks;
    // The leader does the short steps alone, with a dozen near numbers beside them.
    const far::Budget budget = far::Ranks::budget_for(ranks);
    const std::uint64_t short_steps = budget.work_bytes + 12 * budget.near_limbs * sizeof(Limb);
    // The strips of a product grow with the ranks and the threads, and may take half its share. In
    // a long one they grow with the share, until each tile is worth a message.
    const std::uint64_t strips =
        std::max(std::min(mebibyte * std::max(ranks, 8) * context.threads, share / 2),
                 std::min(share / 16, 96 * mebibyte));
    // MPI, the code and its tables, and each thread's heap.
    return share + short_steps + strips + (24 + 4 * context.threads) * mebibyte;
}

Plan plan_on_ranks(const Context& context, std::string_view name, const Format& format, Check check,
                   int ranks) {
    const Plan alone = plan_constant(context, name, format, check, UINT64_MAX, 0);
    const Constant which = find_constant(name).value();
    const auto bits = static_cast<double>(direct_precision_bits(format));
    // In lengths of the result: what the far products move with two ranks, and with each doubling,
    // which makes one more level of every tree far. A rank keeps its own part of that.
    constexpr double first_lengths = 337;
    constexpr double lengths_a_level = 71;
    const double lengths = (first_lengths + lengths_a_level * std::log2(ranks / 2.0)) *
                           checked_cost(which, check) * (ranks - 1) / ranks;
    const double traffic = lengths * bits / 8;
    // Copying costs the ranks about an eighth more work.
    return {rank_memory_bytes(context, alone.memory_bytes, ranks), 0,
            static_cast<std::uint64_t>(traffic),
            (alone.seconds * 1.125 + traffic / network_bytes_a_second) / ranks};
}

double relative_cost(Constant which) {
    // In the order of the enum.
    constexpr std::array costs{1.0, 0.5, 1.9, 4.0, 0.3, 0.3, 3.0, 3.5, 15.0};
    return costs.at(static_cast<std::size_t>(which));
}

}  // namespace dcompute::detail
