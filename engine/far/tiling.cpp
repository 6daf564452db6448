#include "engine/far/tiling.hpp"

#include <optional>
#include <tuple>

#include "dcompute/error.hpp"

namespace dcompute::detail::far {
namespace {

/// A tile of a megabyte moves at a disk's full speed.
constexpr std::size_t ample_width = std::size_t{1} << 17;
/// The first load and the last store of a sweep overlap with nothing.
constexpr std::size_t ample_steps = 16;

/// So many chunks are a multiple of 256 bits, as the check by residues needs.
constexpr std::size_t min_width = 128;

/// The widest strips and the bands for so many column levels, if the budget holds them.
std::optional<Tiling> fitted(const Budget& budget, Tiling tiling, std::size_t arrays, int threads) {
    if (tiling.row_length() < extent_chunks(budget)) return std::nullopt;
    const std::size_t slot_words = budget.work_bytes / sizeof(Limb) / sweep_slots;
    // Matrices are held through the first two sweeps.
    const std::size_t early_words =
        slot_words - tiling.held_matrices * tiling.shape.length() / sweep_slots;
    const std::size_t most_rows = early_words / tiling.band_words(arrays);
    const auto wanted_rows = threads * ceil_div(ample_width, threads * tiling.row_length());
    tiling.band_rows = std::min({most_rows, wanted_rows, tiling.rows()});
    const std::size_t wanted_width =
        std::max({tiling.row_length() / ample_steps, ample_width / 4, extent_chunks(budget)});
    tiling.width = std::min(tiling.row_length(), wanted_width);
    while (tiling.width >= min_width &&
           (tiling.inverse_words() > slot_words || tiling.forward_words() > early_words)) {
        tiling.width /= 2;
    }
    if (tiling.band_rows == 0 || tiling.width < min_width) return std::nullopt;
    return tiling;
}

std::optional<Tiling> best_tiling(const Budget& budget, const ntt::Shape& shape,
                                  std::size_t factors, std::size_t sums, int threads) {
    // Fewer rows make longer tiles; more rows give every thread one, and the sweep more steps. Each
    // matrix that is held saves its traffic, but leaves less room for tiles.
    const auto merit = [&](const Tiling& tiling) {
        return std::tuple(std::min(tiling.width, extent_chunks(budget)),
                          std::min<std::size_t>(tiling.band_rows, threads), tiling.held_matrices,
                          std::min(tiling.rows(), ample_steps),
                          std::min(tiling.width, ample_width));
    };
    const std::size_t most_held =
        std::min(factors, budget.work_bytes / sizeof(double) / shape.length());
    std::optional<Tiling> best;
    for (std::size_t held = 0; held <= most_held; ++held) {
        for (int levels = 1; levels <= std::min(ntt::max_column_levels, shape.levels); ++levels) {
            const Tiling plain{.shape = shape, .column_levels = levels, .held_matrices = held};
            const auto tiling = fitted(budget, plain, std::max(factors, sums), threads);
            if (tiling && (!best || merit(*tiling) >= merit(*best))) best = tiling;
        }
    }
    return best;
}

}  // namespace

ntt::Layout Tiling::strip_layout() const {
    return {shape.odd, column_levels, stride(),
            std::clamp(std::bit_floor(ntt::strip_length / rows()), ntt::max_lanes, width)};
}

ntt::Shape choose_far_shape(const Budget& budget, ntt::Demand demand) {
    // As many arrays as primes: the shortest scratch is then the least traffic.
    demand.factors = demand.sums = demand.threads = 1;
    demand.scratch_bytes = 0;
    ntt::Shape shape = ntt::choose_shape(demand);
    shape.levels = std::max(shape.levels, static_cast<int>(std::bit_width(extent_chunks(budget))));
    return shape;
}

Tiling choose_tiling(const Budget& budget, const ntt::Shape& shape, std::size_t factors,
                     std::size_t sums, int threads) {
    const std::optional<Tiling> best = best_tiling(budget, shape, factors, sums, threads);
    if (!best) {
        throw LimitError("the memory is too small for a product of this length, even on disk");
    }
    return *best;
}

Tiling tiling_for_ranks(const Context& context, int ranks, ntt::Demand demand) {
    // Few rows make tiles that are long enough to travel alone. There are more only where the rows
    // of all factors would not fit the last cache.
    constexpr std::size_t cached_row_length = std::size_t{1} << 13;
    constexpr std::size_t long_row_length = std::size_t{1} << 18;
    constexpr std::size_t usual_rows = 64;
    constexpr std::size_t most_rows = 256;
    constexpr std::size_t direct_width = std::size_t{1} << 13;
    constexpr std::size_t strips_a_band = 16;
    // So many rows and strips for each rank keep them even, whatever their number.
    const auto even =
        static_cast<std::size_t>(ranks) * (std::has_single_bit<unsigned>(ranks) ? 1 : 8);

    demand.scratch_bytes = context.scratch_bytes;
    Tiling tiling{.shape = ntt::choose_shape(demand), .most_spare_columns = 32};
    tiling.shape.levels =
        std::max(tiling.shape.levels, static_cast<int>(std::bit_width(min_width)));
    const auto wants_rows = [&] {
        return tiling.rows() < 2 * even * context.threads ||
               (tiling.row_length() > cached_row_length && 2 * tiling.rows() <= usual_rows) ||
               (tiling.row_length() > long_row_length && 2 * tiling.rows() <= most_rows);
    };
    while (wants_rows() && tiling.column_levels < ntt::max_column_levels &&
           tiling.row_length() >= 2 * min_width * even) {
        ++tiling.column_levels;
    }
    tiling.band_rows = ceil_div(tiling.rows(), ranks);
    // A strip is a small part of a rank's band.
    const std::size_t strip_words = std::max(
        std::max<std::size_t>(ranks, 8) * context.threads * ntt::strip_length,
        std::min(tiling.shape.length() / ranks / strips_a_band, tiling.rows() * direct_width));
    tiling.width =
        std::max(std::bit_floor(std::min(strip_words / tiling.rows(), tiling.row_length() / even)),
                 min_width);
    return tiling;
}

std::uint64_t peak_matrix_bytes(const Budget& budget, const ntt::Demand& demand) {
    const ntt::Shape shape = choose_far_shape(budget, demand);
    const auto tiling = best_tiling(budget, shape, demand.factors, demand.sums, demand.threads);
    const int stored = demand.factors - (tiling ? static_cast<int>(tiling->held_matrices) : 0);
    return ntt::array_count(shape, stored, demand.sums, 1) * shape.length() * sizeof(double);
}

}  // namespace dcompute::detail::far
