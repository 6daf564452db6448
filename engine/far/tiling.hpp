// How a transform that does not fit in memory is cut: as a matrix, into strips of columns and bands
// of rows, so that each fits and the tiles in which they cross are as long as they can be.
#pragma once

#include "engine/far/home.hpp"
#include "engine/far/sweep.hpp"
#include "engine/product/ntt/kernel.hpp"

namespace dcompute::detail::far {

/// So many chunks, of any width, are whole extents of a number. No row is shorter, so no two rows
/// of a result share an extent.
inline std::size_t extent_chunks(const Budget& budget) {
    return 32 * budget.extent_limbs;
}

struct Tiling {
    ntt::Shape shape;
    int column_levels = 1;
    /// The columns of a strip: a power of two, at least 128.
    std::size_t width = 0;
    /// The rows of a band.
    std::size_t band_rows = 1;
    /// The matrices of so many factors stay in memory between the first two sweeps.
    std::size_t held_matrices = 0;
    /// A multiple of 32. A whole page keeps the rows of a strip fit for direct I/O.
    std::size_t most_spare_columns = 512;

    [[nodiscard]] std::size_t rows() const {
        return static_cast<std::size_t>(shape.odd) << column_levels;
    }
    [[nodiscard]] std::size_t row_length() const { return shape.length() / rows(); }
    [[nodiscard]] std::size_t strips() const { return row_length() / width; }

    /// In memory, a strip's rows lie this far apart. The spare columns take the limb that a shifted
    /// factor needs more, and keep the rows out of each other's sets in the cache.
    [[nodiscard]] std::size_t stride() const {
        return width + std::min(width / 4, most_spare_columns);
    }
    /// The limbs that so many chunks fill, for a multiple of 32.
    [[nodiscard]] std::size_t limbs_of(std::size_t chunks) const {
        return chunks / 32 * static_cast<std::size_t>(shape.chunk_bits / 2);
    }
    /// The same distance for the limbs of a result, which are followed by their carry.
    [[nodiscard]] std::size_t limb_stride() const { return limbs_of(width) + stride() - width; }

    /// The words of one slot: in the first sweep, in the last, and in the one between.
    [[nodiscard]] std::size_t forward_words() const {
        return rows() * (stride() + limbs_of(stride()));
    }
    [[nodiscard]] std::size_t inverse_words() const {
        return rows() * (limb_stride() + shape.primes * stride());
    }
    [[nodiscard]] std::size_t band_words(std::size_t arrays) const {
        return arrays * band_rows * row_length();
    }

    /// For the kernel: a strip as a narrow matrix, and the whole one.
    [[nodiscard]] ntt::Layout strip_layout() const;
    [[nodiscard]] ntt::Layout band_layout() const {
        return {shape.odd, column_levels, row_length(), 0};
    }
};

/// The shape that moves the least, for a demand on far factors.
ntt::Shape choose_far_shape(const Budget& budget, ntt::Demand demand);

/// Throws LimitError if the budget holds no band or no strip.
Tiling choose_tiling(const Budget& budget, const ntt::Shape& shape, std::size_t factors,
                     std::size_t sums, int threads);

/// For ranks: each has one band, and strips that stay in the last cache.
Tiling tiling_for_ranks(const Context& context, int ranks, ntt::Demand demand);

/// The most that the matrices of such a product take in their home at one time.
std::uint64_t peak_matrix_bytes(const Budget& budget, const ntt::Demand& demand);

}  // namespace dcompute::detail::far
