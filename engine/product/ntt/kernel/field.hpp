// Exact arithmetic modulo a prime below 2^49, on vectors of integers held in doubles. Results are
// not fully reduced; sizes are given in multiples of p (docs/bounds/product.md, "Lazy reduction").
//
// An `Isa` gives `lanes`, the vector types `Vec` and `Bits`, the fused fma, fms and fnma (a b + c,
// a b - c, c - a b), `transpose`, `reversed`, `shift_in`, `stream`, `fence` and `ChunkLoader`.
#pragma once

#include "engine/product/ntt/primes.hpp"

namespace dcompute::detail::ntt {

/// Adding it rounds a number below 2^51 to an integer, and leaves that in the low bits.
inline constexpr double rounder = 0x1.8p52;

template <class Isa>
struct Field {
    using Vec = typename Isa::Vec;

    /// A factor of at most 0.54, and the same over p, which shortens the path to the quotient.
    struct Twiddle {
        Vec value;
        Vec ratio;
    };

    Vec p;
    Vec reciprocal;

    explicit Field(const Prime& prime) : p(all(prime.value)), reciprocal(all(prime.inverse)) {}

    static Vec all(double x) { return x - Vec{}; }
    static Vec load(const double* from) {
        Vec x;
        __builtin_memcpy(&x, from, sizeof x);
        return x;
    }
    static void store(double* to, Vec x) { *reinterpret_cast<Vec*>(to) = x; }

    static Vec nearest_product(Vec a, Vec b) { return Isa::fma(a, b, all(rounder)) - rounder; }

    [[nodiscard]] Twiddle twiddle(Vec w) const { return {w, w * reciprocal}; }
    [[nodiscard]] Twiddle twiddle(double w) const { return twiddle(all(w)); }

    /// At most 0.501.
    [[nodiscard]] Vec reduce(Vec x) const {
        return Isa::fnma(nearest_product(x, reciprocal), p, x);
    }

    /// For sizes whose product s is below 4, the result is at most 1/2 + s/8.
    [[nodiscard]] Vec multiply(Vec a, Vec b) const {
        const Vec high = a * b;
        return Isa::fnma(nearest_product(high, reciprocal), p, high) + Isa::fms(a, b, high);
    }
    [[nodiscard]] Vec multiply(Vec a, const Twiddle& w) const {
        const Vec quotient = nearest_product(a, w.ratio);
        const Vec high = a * w.value;
        return Isa::fnma(quotient, p, high) + Isa::fms(a, w.value, high);
    }
};

}  // namespace dcompute::detail::ntt
