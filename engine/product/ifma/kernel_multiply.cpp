// The schoolbook and Karatsuba's method on blocks.
#include "engine/product/ifma/blocks.hpp"
#include "engine/product/ifma/multiply.hpp"

namespace dcompute::detail::ifma {
namespace {

/// Karatsuba's method pays from so many blocks in the shorter factor.
constexpr Size min_split_blocks = 14;
constexpr Size min_split_square_blocks = 24;
static_assert(2 * lanes * min_split_square_blocks < 1 << (64 - digit_bits), "a column fits a lane");

template <bool IsSquare>
void schoolbook(Block* out, const Block* a, Size n, const Block* b, Size m) {
    Carrier carry;
    Tiles below;
    for (Size k = 0; k < n + m; ++k) {
        Tiles tiles;
        const Size end = IsSquare ? (k + 1) / 2 : k < m ? k + 1 : m;
        for (Size q = k < n ? 0 : k - n + 1; q < end; ++q) tiles.add(a[k - q], b + q);
        if constexpr (IsSquare) {
#pragma GCC unroll 9
            for (Block& sum : tiles.shifted) sum += sum;
            if (k % 2 == 0) tiles.add(a[k / 2], a + k / 2);
        }
        out[k] = carry(tiles.columns(below));
        below = tiles;
    }
}

/// Adds the two parts of x, of which the lower has `half` blocks. Returns the carry, 0 or 1.
long long fold(Block* out, const Block* x, Size size, Size half) {
    Carrier carry;
    for (Size i = 0; i < half; ++i) out[i] = carry(half + i < size ? x[i] + x[half + i] : x[i]);
    return carry.rest();
}

/// n >= m. `out` gets n + m blocks, and `room` has `room_for(n)`.
void product(Block* out, const Block* a, Size n, const Block* b, Size m, Block* room) {
    const bool is_square = a == b && n == m;
    if (m < (is_square ? min_split_square_blocks : min_split_blocks)) {
        return (is_square ? schoolbook<true> : schoolbook<false>)(out, a, n, b, m);
    }
    const Size half = (n + 1) / 2;
    Carrier carry;
    if (m <= half) {
        Block* const upper = room;
        room += n - half + m;
        product(out, a, half, b, m, room);
        if (n - half >= m) {
            product(upper, a + half, n - half, b, m, room);
        } else {
            product(upper, b, m, a + half, n - half, room);
        }
        for (Size i = 0; i < n - half + m; ++i)
            out[half + i] = carry(i < m ? out[half + i] + upper[i] : upper[i]);
        return;
    }

    Block* const a_sum = room;
    Block* const b_sum = is_square ? a_sum : room + half;
    Block* const middle = room + 2 * half;
    room += 4 * half;
    const long long a_carry = fold(a_sum, a, n, half);
    const long long b_carry = is_square ? a_carry : fold(b_sum, b, m, half);
    product(middle, a_sum, half, b_sum, half, room);
    product(out, a, half, b, half, room);
    product(out + 2 * half, a + half, n - half, b + half, m - half, room);

    // The two outer products are subtracted as their complements, so that no column is negative.
    const Size upper = n + m - 2 * half;
    const Block ones = _mm512_set1_epi64(digit_mask);
    for (Size i = 0; i < 2 * half; ++i) {
        middle[i] += (ones - out[i]) + (i < upper ? ones - out[2 * half + i] : ones);
    }
    for (Size i = 0; i < half; ++i)
        middle[half + i] += (b_sum[i] & -a_carry) + (a_sum[i] & -b_carry);
    middle[0] += Block{2};
    for (Size i = 0; i < 2 * half; ++i) out[half + i] = carry(out[half + i] + middle[i]);
    Block rest = ones + ones + Block{a_carry & b_carry};
    for (Size i = 3 * half; i < n + m; ++i, rest = ones + ones) out[i] = carry(out[i] + rest);
}

constexpr Size room_for(Size n) {
    return n < min_split_blocks ? 0 : 4 * ((n + 1) / 2) + room_for((n + 1) / 2);
}

}  // namespace

void multiply(Limb* out, const Limb* a, std::size_t a_limbs, const Limb* b, std::size_t b_limbs) {
    constexpr Size most = blocks_for(max_longer_limbs) + blocks_for(max_shorter_limbs);
    Block room[2 * most + room_for(blocks_for(max_longer_limbs))];
    const Size n = blocks_for(a_limbs);
    const Size m = blocks_for(b_limbs);
    const bool is_square = a == b && a_limbs == b_limbs;
    Block* const digits = room + n + m;
    to_digits(room, a, a_limbs);
    if (!is_square) to_digits(room + n, b, b_limbs);
    product(digits, room, n, is_square ? room : room + n, m, digits + n + m);
    to_limbs(out, a_limbs + b_limbs, digits);
}

}  // namespace dcompute::detail::ifma
