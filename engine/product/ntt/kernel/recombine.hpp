// From residues to limbs (docs/bounds/product.md, "Recombination"). A coefficient is the sum of
// y_i M/p_i, less the nearest multiple of M. Each product with a digit of M/p_i is cut exactly into
// two digits by fused multiply-adds, so only the final carries are left to scalar code.
#pragma once

#include "engine/product/ntt/kernel/batches.hpp"
#include "engine/product/ntt/kernel/integer_butterflies.hpp"

namespace dcompute::detail::ntt {

// The y_i, one of them with the multiple of M taken off, times digits of at most 1/2 stay below
// 2^51.
static_assert((0.49 + 2 * (max_primes - 1) * sizes::coefficient) / 2 < 4);

template <class Isa>
class Recombiner {
public:
    static std::int64_t run(const Recombination& job, std::size_t begin, std::size_t end) {
        return job.prime_count == min_primes ? batches<min_primes>(job, begin, end)
                                             : batches<max_primes>(job, begin, end);
    }

private:
    using Math = Steps<Isa>;
    using Vec = typename Isa::Vec;
    using Bits = typename Isa::Bits;
    static constexpr std::size_t lanes = Isa::lanes;

    /// The upper digits of the previous vector of coefficients, which reach into this one.
    struct Overhang {
        Bits second{};
        Bits third{};
        Bits fourth{};
    };

    /// The two digits of half a chunk at each of the coefficients from j on, not yet carried.
    template <int Primes>
    [[gnu::always_inline]] static void digits(const Recombination& job, std::size_t j,
                                              const Vec* scales, Vec low_rounder,
                                              Overhang& overhang, Bits& even, Bits& odd) {
        Vec y[Primes];
        Vec multiple{};
        for (int i = 0; i < Primes; ++i) {
            const Math field(*job.primes[i]);
            Vec residue{};
            if (j < job.length) {
                residue =
                    Isa::reversed(Math::load(job.residues[i] + (job.length - j - (lanes - 1))));
                if (!job.follows_odd_step) residue = field.to_double(residue);
            }
            y[i] = field.multiply(residue, scales[i]);
            multiple = Isa::fma(y[i], field.reciprocal, multiple);
        }
        y[0] = Isa::fnma((multiple + rounder) - rounder, Math::all(job.primes[0]->value), y[0]);

        Bits columns[cofactor_digits + 1]{};
        for (int d = 0; d < cofactor_digits; ++d) {
            Vec high = Math::all(rounder);
            Vec low = low_rounder;
            for (int i = Primes - 1; i >= 0; --i) {
                const Vec digit = Math::all(job.basis.digits[i][d]);
                const Vec next = Isa::fma(y[i], digit, high);
                low += Isa::fma(y[i], digit, high - next);
                high = next;
            }
            columns[d] += reinterpret_cast<Bits>(low) - reinterpret_cast<Bits>(low_rounder);
            columns[d + 1] =
                reinterpret_cast<Bits>(high) - reinterpret_cast<Bits>(Math::all(rounder));
        }
        const Bits second = columns[2] + Isa::shift_in(overhang.fourth, columns[4]);
        even = columns[0] + Isa::shift_in(overhang.second, second);
        odd = columns[1] + Isa::shift_in(overhang.third, columns[3]);
        overhang = {second, columns[3], columns[4]};
    }

    template <int Primes>
    static std::int64_t batches(const Recombination& job, std::size_t begin, std::size_t end) {
        const std::size_t digit_bits = job.chunk_bits / 2;
        const Vec low_rounder = Math::all(rounder / static_cast<double>(Limb{1} << digit_bits));
        Vec scales[Primes];
        for (int i = 0; i < Primes; ++i) {
            scales[i] = Math(*job.primes[i]).unscaled(Math::all(job.basis.scales[i]));
        }
        Overhang overhang;
        const auto vector = [&](std::size_t v, Bits & even, Bits & odd)
            __attribute__((always_inline)) {
            digits<Primes>(job, v * lanes, scales, low_rounder, overhang, even, odd);
        };
        return pack_batches<Isa>(job, digit_bits, begin, end, vector);
    }
};

}  // namespace dcompute::detail::ntt
