// What an instruction set supplies to the NTT. The code is one set of templates, under kernel/;
// each kernel_*.cpp instantiates them for its vector type. Arguments are plain data, so that no
// function compiled for a wide instruction set is shared with the rest of the program.
#pragma once

#include "engine/product/ntt/primes.hpp"
#include "engine/product/product.hpp"

namespace dcompute::detail::ntt {

/// Some rows of a matrix, which lie `row_length` apart in another array.
struct Band {
    double* values = nullptr;
    std::size_t first_row = 0;
    std::size_t rows = 0;
    std::size_t row_length = 0;
};

/// An array as a matrix. Its columns take the odd step and `column_levels` levels, a strip at a
/// time in a buffer that stays in the cache; its rows take the other levels.
struct Layout {
    int odd;
    int column_levels;
    std::size_t row_length;
    /// With no column levels there is no buffer, and this is only the unit of work.
    std::size_t strip_width;
    /// For the column levels, if there are any: a rank leaves its own rows where they are.
    Band elsewhere{};
};

inline constexpr int max_column_levels = 9;
/// A strip of so many values fits the second cache.
inline constexpr std::size_t strip_length = std::size_t{1} << 14;

/// The number bytes[0 .. size) * 2^shift_bits, to be cut into chunks.
struct Source {
    const unsigned char* bytes;
    std::int64_t size;
    std::int64_t shift_bits;
    int chunk_bits;
};

/// The arrays of one prime.
struct RowWork {
    struct Output {
        /// May be the array of a factor that is not kept.
        double* values;
        Term terms[max_terms];
        std::size_t term_count;
    };

    double* factors[max_factors];
    /// The factors from this index on are kept: transformed already, and only read.
    std::size_t fresh_count;
    Output sums[max_sums];
    std::size_t sum_count;
    /// The arrays start with this row of the matrix.
    std::size_t first_row = 0;
};

/// Coefficients are recombined in batches that make a whole number of limbs: half a chunk's bits.
inline constexpr std::size_t batch_length = 32;

/// Adds up the 2 * batch_length signed digits of a batch, which are shifted to their bit within a
/// byte, and a carry. Writes one limb too many, and returns the carry.
using PackBatch = std::int64_t (*)(Limb* out, const std::int64_t* even, const std::int64_t* odd,
                                   std::int64_t carry);
PackBatch pack_batch_for(int chunk_bits);

/// Coefficient j stands at index length - j of each array, which has room for that.
struct Recombination {
    const double* residues[max_primes];
    const Prime* primes[max_primes];
    int prime_count;
    std::size_t length;
    int chunk_bits;
    /// That leaves doubles, in every kernel.
    bool follows_odd_step;
    Basis basis;
    PackBatch pack;
    /// The window on the result.
    Limb* out;
    std::size_t first_limb;
    std::size_t end_limb;
};

/// With all that the shape gives, but no arrays and no window.
Recombination recombination_for(const Shape& shape);

/// Each function does the strips, rows or batches from `begin` to `end`.
struct Kernel {
    void (*forward_columns)(const Prime&, const Layout&, const Source&, double* values,
                            double* buffer, std::size_t begin, std::size_t end);
    void (*rows)(const Prime&, const Layout&, const RowWork&, std::size_t begin, std::size_t end);
    void (*inverse_columns)(const Prime&, const Layout&, double* values, double* buffer,
                            std::size_t begin, std::size_t end);
    /// Returns the carry into batch `end`. Whatever else earlier batches add is taken in.
    std::int64_t (*recombine)(const Recombination&, std::size_t begin, std::size_t end);
};

const Kernel& kernel_of(InstructionSet set);

extern const Kernel portable_kernel;
extern const Kernel neon_kernel;
extern const Kernel avx2_kernel;
extern const Kernel avx512_kernel;
/// It alone leaves integers in the arrays, so it cannot share one with another kernel.
extern const Kernel ifma_kernel;

}  // namespace dcompute::detail::ntt
