// Vectors of eight doubles, with AVX-512 F, DQ and BW.
#pragma once

#include <immintrin.h>

#include <cstddef>
#include <cstdint>

namespace dcompute::detail::ntt {

/// A whole `Isa`. The parameter keeps the kernels' copies apart.
template <class Isa>
struct EightLanes {
    static constexpr std::size_t lanes = 8;
    using Vec [[gnu::vector_size(64), gnu::may_alias]] = double;
    using Bits [[gnu::vector_size(64), gnu::may_alias]] = std::uint64_t;

    static Vec fma(Vec a, Vec b, Vec c) { return _mm512_fmadd_pd(a, b, c); }
    static Vec fms(Vec a, Vec b, Vec c) { return _mm512_fmsub_pd(a, b, c); }
    static Vec fnma(Vec a, Vec b, Vec c) { return _mm512_fnmadd_pd(a, b, c); }

    /// Eight of the sixteen lanes of a and b.
    template <int... Lane, class V>
    static V pick(V a, V b) {
#if defined(__clang__)
        return __builtin_shufflevector(a, b, Lane...);
#else
        return __builtin_shuffle(a, b, Bits{Lane...});
#endif
    }

    [[gnu::always_inline]] static void transpose(Vec* x) {
        Vec y[lanes];
        for (std::size_t i = 0; i < lanes; i += 2) {
            y[i] = pick<0, 8, 2, 10, 4, 12, 6, 14>(x[i], x[i + 1]);
            y[i + 1] = pick<1, 9, 3, 11, 5, 13, 7, 15>(x[i], x[i + 1]);
        }
        Vec z[lanes];
        for (std::size_t j = 0; j < 4; ++j) {
            const std::size_t i = j + (j & 2);
            z[i] = pick<0, 1, 4, 5, 8, 9, 12, 13>(y[i], y[i + 2]);
            z[i + 2] = pick<2, 3, 6, 7, 10, 11, 14, 15>(y[i], y[i + 2]);
        }
        for (std::size_t i = 0; i < 4; ++i) {
            x[i] = pick<0, 1, 4, 5, 8, 9, 12, 13>(z[i], z[i + 4]);
            x[i + 4] = pick<2, 3, 6, 7, 10, 11, 14, 15>(z[i], z[i + 4]);
        }
    }

    static Vec reversed(Vec x) {
        return pick<7, 6, 5, 4, 3, 2, 1, 0>(x, x);
    }
    static Bits shift_in(Bits before, Bits x) {
        return pick<7, 8, 9, 10, 11, 12, 13, 14>(before, x);
    }

    static void stream(double* to, Vec x) {
        _mm512_stream_pd(to, x);
    }
    static void fence() {
        _mm_sfence();
    }

    /// Picks each lane's two words out of 128 bytes, in pieces of 16 bits.
    struct ChunkLoader {
        static constexpr std::uint64_t each_piece = 0x0001'0001'0001'0001;

        Bits pieces;
        Bits shifts;

        ChunkLoader(int chunk_bits, int first_bit) {
            const Bits bits = Bits{0, 1, 2, 3, 4, 5, 6, 7} * chunk_bits + first_bit;
            pieces = bits / 16 * each_piece + 0x0003'0002'0001'0000;
            shifts = bits % 16;
        }

        void load(const unsigned char* bytes, Bits& first, Bits& second) const {
            const auto words = [&](Bits index) {
                return reinterpret_cast<Bits>(_mm512_permutex2var_epi16(
                    _mm512_loadu_si512(bytes), reinterpret_cast<__m512i>(index),
                    _mm512_loadu_si512(bytes + 64)));
            };
            first = words(pieces);
            second = words(pieces + 4 * each_piece);
        }
    };
};

}  // namespace dcompute::detail::ntt
