// A modular square takes four products in doubles, for four terms at once, where Montgomery's takes
// three in words for one. Fourteen such vectors run in step, which hides the latency.
#include "series/constants/far_bits/lanes.hpp"

#include <stdexcept>

#if defined(__x86_64__)
#include <immintrin.h>

#include <algorithm>
#include <vector>

#include "engine/product/ntt/nearest_rounding.hpp"
#include "series/constants/bellard.hpp"
#endif

namespace dcompute::detail {

#if defined(__x86_64__)
namespace {

constexpr std::size_t lanes = 4;
constexpr std::size_t groups = lane_batch_terms / lanes;
constexpr std::size_t fraction_count = bellard_fractions.size();
constexpr std::size_t vectors = groups * fraction_count;
/// The long division yields this many bits at a time.
constexpr int chunk_bits = 32;
/// The leading bits of an exponent need no squaring.
constexpr int start_bits = 5;

using Doubles [[gnu::vector_size(32)]] = double;
using Words [[gnu::vector_size(32)]] = std::uint64_t;

/// 2^exponent, for exponents below 1024.
[[gnu::target("avx2,fma"), gnu::always_inline]] inline Doubles two_to(Words exponents) {
    return reinterpret_cast<Doubles>((exponents + 1023) << 52);
}

/// The integer nearest to a product below 2^51.
[[gnu::target("avx2,fma"), gnu::always_inline]] inline Doubles nearest(Doubles a, Doubles b) {
    const Doubles rounder = _mm256_set1_pd(0x1.8p52);
    return _mm256_fmadd_pd(a, b, rounder) - rounder;
}

/// Adds the chunks of one batch to `sums`, which has `lanes` numbers for each, the highest first.
[[gnu::target("avx2,fma")]] void add_batch(std::span<double> sums, std::int64_t position_bits,
                                           std::uint64_t first) {
    const auto top = static_cast<std::uint64_t>(bellard_exponent(position_bits, first));
    const int steps = std::max(0, static_cast<int>(std::bit_width(top)) - start_bits);
    Words exponents[groups];
    Doubles moduli[vectors];
    Doubles inverses[vectors];
    Doubles rests[vectors];
    for (std::size_t group = 0; group < groups; ++group) {
        const std::uint64_t k = first + group * lanes;
        exponents[group] = bellard_exponent(position_bits, k) - Words{0, 10, 20, 30};
        const Doubles indices = static_cast<double>(k) + Doubles{0, 1, 2, 3};
        const Doubles start = two_to(exponents[group] >> steps);
#pragma GCC unroll 7
        for (std::size_t j = 0; j < fraction_count; ++j) {
            const std::size_t i = group * fraction_count + j;
            moduli[i] = indices * static_cast<double>(bellard_fractions[j].slope) +
                        static_cast<double>(bellard_fractions[j].offset);
            inverses[i] = 1 / moduli[i];
            rests[i] = _mm256_fnmadd_pd(nearest(start, inverses[i]), moduli[i], start);
        }
    }
    for (int step = steps - 1; step >= 0; --step) {
#pragma GCC unroll 2
        for (std::size_t group = 0; group < groups; ++group) {
            const Words is_set = -((exponents[group] >> step) & 1);
#pragma GCC unroll 7
            for (std::size_t j = 0; j < fraction_count; ++j) {
                const std::size_t i = group * fraction_count + j;
                const Doubles x = rests[i];
                const Doubles y = x + _mm256_and_pd(x, reinterpret_cast<Doubles>(is_set));
                const Doubles high = x * y;
                rests[i] = _mm256_fnmadd_pd(nearest(high, inverses[i]), moduli[i], high) +
                           _mm256_fmsub_pd(x, y, high);
            }
        }
    }
    for (std::size_t place = 0; place < sums.size(); place += lanes) {
        Doubles sum[groups]{};
#pragma GCC unroll 14
        for (std::size_t i = 0; i < vectors; ++i) {
            const Doubles dividend = rests[i] * static_cast<double>(Limb{1} << chunk_bits);
            const Doubles chunk = nearest(dividend, inverses[i]);
            rests[i] = _mm256_fnmadd_pd(chunk, moduli[i], dividend);
            const Doubles weight = _mm256_set1_pd(bellard_fractions[i % fraction_count].weight);
            sum[i / fraction_count] = _mm256_fmadd_pd(chunk, weight, sum[i / fraction_count]);
        }
        _mm256_storeu_pd(&sums[place], _mm256_loadu_pd(&sums[place]) + sum[0] + sum[1]);
    }
}

}  // namespace

bool has_bellard_lanes(InstructionSet set) {
    return set >= InstructionSet::avx2;
}

void add_bellard_lanes(MutableLimbs window, std::int64_t position_bits, std::uint64_t first,
                       std::uint64_t count) {
    constexpr std::size_t limb_sums = lanes * limb_bits / chunk_bits;
    std::vector<double> sums(limb_sums * window.size());
    const ntt::NearestRounding rounding;
    for (std::uint64_t k = first; k < first + count; k += lane_batch_terms) {
        add_batch(sums, position_bits, k);
    }
    // The odd lanes hold the odd terms.
    const auto chunk_at = [&](std::size_t place) {
        const auto lane = [&](std::size_t i) { return static_cast<std::int64_t>(sums[place + i]); };
        return Int128{lane(0) - lane(1) + lane(2) - lane(3)};
    };
    Int128 carry = 0;
    for (std::size_t i = 0; i < window.size(); ++i) {
        const std::size_t place = sums.size() - (i + 1) * limb_sums;
        carry += window[i] + chunk_at(place) * (Int128{1} << chunk_bits) + chunk_at(place + lanes);
        window[i] = static_cast<Limb>(carry);
        carry >>= limb_bits;
    }
}

#else

bool has_bellard_lanes(InstructionSet /*set*/) {
    return false;
}

void add_bellard_lanes(MutableLimbs /*window*/, std::int64_t /*position_bits*/,
                       std::uint64_t /*first*/, std::uint64_t /*count*/) {
    throw std::logic_error("this processor has no kernel for Bellard's terms");
}

#endif

}  // namespace dcompute::detail
