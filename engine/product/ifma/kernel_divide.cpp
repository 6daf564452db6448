// Hensel's division: each block of q makes one more block of a + q d vanish.
#include "engine/product/ifma/blocks.hpp"
#include "engine/product/ifma/divide.hpp"

namespace dcompute::detail::ifma {

void negated_quotient(Limb* out, const Limb* a, std::size_t limbs, const Limb* d,
                      std::size_t d_limbs, const Limb* inverse) {
    constexpr Size most = blocks_for(max_quotient_limbs);
    static_assert(2 * lanes * most + 2 < 1 << (64 - digit_bits), "a column fits a lane");
    static_assert(inverse_limbs * sizeof(Limb) >= block_bytes);
    Block q[most];
    Block divisor[most];
    Block inverse_blocks[blocks_for(inverse_limbs)];
    if (d_limbs > limbs) d_limbs = limbs;
    to_digits(q, a, limbs);
    to_digits(divisor, d, d_limbs);
    to_digits(inverse_blocks, inverse, inverse_limbs);
    const Size m = blocks_for(d_limbs);
    Carrier carry;
    Tiles below;
    for (Size k = 0; k < blocks_for(limbs); ++k) {
        Tiles tiles;
        tiles.shifted[0] = q[k];
        for (Size j = k < m ? 0 : k - m + 1; j < k; ++j) tiles.add(q[j], divisor + (k - j));
        Tiles next;
        next.add(Carrier(carry)(tiles.columns(below)), inverse_blocks);
        q[k] = Carrier()(next.columns({}));
        tiles.add(q[k], divisor);
        carry(tiles.columns(below));
        below = tiles;
    }
    to_limbs(out, limbs, q);
}

}  // namespace dcompute::detail::ifma
