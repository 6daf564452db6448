// A number is a run of blocks, each a vector of eight digits. One instruction adds the low or the
// high halves of eight products of digits, and a 64-bit lane has room for thousands of those, so
// carries are resolved only once for each block of the result.
//
// Only the kernels beside this file may include it.
#pragma once

#include <immintrin.h>

#include "engine/runtime/limbs.hpp"

#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 takes the intrinsics' undefined vectors for uninitialised ones.
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

namespace dcompute::detail::ifma {

using Block = __m512i;
using Size = std::ptrdiff_t;

inline constexpr int lanes = 8;
inline constexpr int digit_bits = 52;
inline constexpr Size block_bytes = digit_bits;
inline constexpr long long digit_mask = (1LL << digit_bits) - 1;

constexpr Size blocks_for(std::size_t limbs) {
    return (static_cast<Size>(limbs * sizeof(Limb)) + block_bytes - 1) / block_bytes;
}

/// For each byte of a vector, the byte of another that it is taken from.
struct Permutation {
    alignas(64) unsigned char from[64];

    constexpr explicit Permutation(int (*source)(int)) : from{} {
        for (int i = 0; i < 64; ++i) from[i] = static_cast<unsigned char>(source(i));
    }
    [[nodiscard]] Block vector() const { return _mm512_load_si512(from); }
};

/// Two digits fill 13 bytes, and share the middle one.
inline constexpr Permutation spreading([](int i) { return i / 8 * 13 / 2 + i % 8; });
inline constexpr Permutation gathering([](int i) {
    return i / 13 * 16 + i % 13 + (i % 13 > 6 ? 2 : 0);
});
inline constexpr Permutation sharing([](int i) { return i / 13 * 16 + 8; });
inline constexpr __mmask64 shared_bytes = 1ULL << 6 | 1ULL << 19 | 1ULL << 32 | 1ULL << 45;

inline Block odd_shifts() {
    return _mm512_set4_epi64(4, 0, 4, 0);
}

inline __mmask64 first_bytes(Size count) {
    return (__mmask64{1} << count) - 1;
}

inline void to_digits(Block* out, const Limb* x, std::size_t limbs) {
    const auto* bytes = reinterpret_cast<const char*>(x);
    for (auto left = static_cast<Size>(limbs * sizeof(Limb)), at = Size{0}; left > 0;
         left -= block_bytes, at += block_bytes) {
        const Block raw = left >= 64 ? _mm512_loadu_si512(bytes + at)
                                     : _mm512_maskz_loadu_epi8(first_bytes(left), bytes + at);
        *out++ = _mm512_srlv_epi64(_mm512_permutexvar_epi8(spreading.vector(), raw), odd_shifts()) &
                 digit_mask;
    }
}

inline void to_limbs(Limb* out, std::size_t limbs, const Block* x) {
    auto* bytes = reinterpret_cast<char*>(out);
    for (auto left = static_cast<Size>(limbs * sizeof(Limb)), at = Size{0}; left > 0;
         left -= block_bytes, at += block_bytes) {
        const Block moved = _mm512_sllv_epi64(*x++, odd_shifts());
        const Block raw = _mm512_permutexvar_epi8(gathering.vector(), moved) |
                          _mm512_maskz_permutexvar_epi8(shared_bytes, sharing.vector(), moved);
        // The next block overwrites the spare bytes.
        if (left >= 64) {
            _mm512_storeu_si512(bytes + at, raw);
        } else {
            _mm512_mask_storeu_epi8(bytes + at, first_bytes(left), raw);
        }
    }
}

/// Turns unsigned columns into digits, from the lowest block on.
class Carrier {
public:
    Block operator()(Block columns) {
        const Block mask = _mm512_set1_epi64(digit_mask);
        const Block highs = _mm512_srli_epi64(columns, digit_bits);
        const Block sums = (columns & mask) + _mm512_alignr_epi64(highs, highs_, lanes - 1);
        highs_ = highs;
        // Each sum carries at most 1, and one addition of bits runs those through the full digits.
        const unsigned carrying = _mm512_cmpgt_epu64_mask(sums, mask);
        const unsigned full = _mm512_cmpeq_epu64_mask(sums, mask);
        const unsigned run = 2 * carrying + full + bit_;
        bit_ = run >> lanes;
        return _mm512_mask_sub_epi64(sums, static_cast<__mmask8>(run ^ full), sums,
                                     _mm512_set1_epi64(-1)) &
               mask;
    }

    /// What the next block would receive.
    [[nodiscard]] long long rest() const { return highs_[lanes - 1] + bit_; }

private:
    Block highs_{};
    unsigned bit_ = 0;
};

/// Sums of products of blocks. Entry r belongs r digits higher than its lanes say.
struct Tiles {
    Block shifted[lanes + 1]{};

    [[gnu::always_inline]] void add(Block a, const Block* b) {
#pragma GCC unroll 8
        for (int r = 0; r < lanes; ++r) {
            long long digit;
            __builtin_memcpy(&digit, reinterpret_cast<const char*>(b) + r * sizeof digit,
                             sizeof digit);
            const Block factor = _mm512_set1_epi64(digit);
            shifted[r] = _mm512_madd52lo_epu64(shifted[r], a, factor);
            shifted[r + 1] = _mm512_madd52hi_epu64(shifted[r + 1], a, factor);
        }
    }

    /// The columns of this block, given the tiles of the one below.
    template <int R = lanes - 1>
    [[nodiscard, gnu::always_inline]] Block columns(const Tiles& below) const {
        if constexpr (R == 0) {
            return shifted[0] + below.shifted[lanes];
        } else {
            return columns<R - 1>(below) +
                   _mm512_alignr_epi64(shifted[R], below.shifted[R], lanes - R);
        }
    }
};

}  // namespace dcompute::detail::ifma
