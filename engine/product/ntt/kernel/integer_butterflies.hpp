// The steps of a transform in integers of 52 bits, for a processor that multiplies those
// (docs/bounds/product.md, "Integer butterflies"). A value is the low 52 bits of a lane. The
// multiplier reads no others, so they are never cleared. Ranges are in multiples of p; 8p < 2^52.
//
// Beyond what field.hpp lists, the `Isa` gives `add_low` and `add_high`, which add one half of a
// product of two values, and `look_up`, which picks lanes by the low three bits of an index.
#pragma once

#include <type_traits>

#include "engine/product/ntt/kernel/butterflies.hpp"

namespace dcompute::detail::ntt {

namespace ranges {

/// `narrowed` leaves [0, narrow), for p > 0.95 * 2^49. A product with a twiddle is in [0, 2).
inline constexpr double narrow = 8 / 0.95 - 7;
/// Forward steps keep values in [1, forward), and add at most one product in [-1, 1) to such a one.
inline constexpr double forward = 3 + narrow + 2;
static_assert(forward + 1 < 8 && 3 + sizes::split <= forward && 3 - sizes::split >= 1);
static_assert(3 - (sizes::split + 2 * sizes::product(2 * sizes::split)) >= 1);
/// A pointwise product, before it is narrowed.
static_assert(forward * forward / 8 + 1 < 8);
/// Inverse steps keep values in [0, 2), which the odd step and the recombination take as [-1, 1).
static_assert(narrow <= 2 && sizes::product(sizes::odd_step(1)) <= sizes::coefficient);

}  // namespace ranges

template <class Isa>
class IntegerButterflies : public Butterflies<Isa> {
public:
    using Base = Butterflies<Isa>;
    using Bits = typename Isa::Bits;
    using typename Base::Twiddle;
    using typename Base::Vec;

    /// A twiddle w in [0, p), and floor(2^52 w / p). The latter alone is what is stored.
    struct Turn {
        Bits value;
        Bits ratio;
    };

    explicit IntegerButterflies(const Prime& prime)
        : Base(prime), p_(Bits{} + static_cast<std::uint64_t>(prime.value)) {}

    [[nodiscard]] Twiddle root(double w) const { return this->twiddle(unscaled(Base::all(w))); }

    /// With v = 2^52 w modulo p in (0, p), the ratio is the exact quotient (2^52 w - v) / p.
    [[nodiscard]] Vec stored(Vec table, const Twiddle& root) const {
        const Vec v = this->multiply(table, root);
        return vec(Isa::add_low(Bits{}, bits((v < 0 ? v + this->p : v) + whole), -inverse_word()));
    }
    [[nodiscard]] Turn turn(Vec ratio) const {
        return {Isa::add_high(Bits{} + 1, bits(ratio), p_), bits(ratio)};
    }
    [[nodiscard]] Turn turn(const double* ratio) const {
        std::uint64_t word;
        __builtin_memcpy(&word, ratio, sizeof word);
        return turn(vec(Bits{} + word));
    }

    /// Of a double of size at most 2.
    [[nodiscard]] Vec to_value(Vec x) const { return x + (3 * this->p + whole); }
    /// Of a value in [0, 2); its size is at most 1.
    [[nodiscard]] Vec to_double(Vec x) const {
        const Bits mantissa = bits(x) & ((std::uint64_t{1} << 52) - 1);
        return vec(mantissa | bits(Base::all(whole))) - (this->p + whole);
    }
    /// After the odd step.
    template <int Radix>
    [[nodiscard]] Vec odd_to_value(Vec x) const {
        return to_value(Radix == 3 ? x : this->reduce(x));
    }
    /// Times the 2^52 that a pointwise product loses.
    [[nodiscard]] Vec unscaled(Vec x) const { return this->multiply(x, whole - 8 * this->p); }

    /// Montgomery's product a b / 2^52: the low halves of a b and m p are equal.
    [[nodiscard]] Vec product(Vec a, Vec b) const {
        const Bits low = Isa::add_low(Bits{}, bits(a), bits(b));
        const Bits m = Isa::add_low(Bits{}, low, inverse_word());
        return vec(narrowed<0>(Isa::add_high(p_, bits(a), bits(b)) - Isa::add_high(Bits{}, m, p_)));
    }
    [[nodiscard]] Vec negated(Vec x) const { return vec(narrowed<0>(2 * p_ - bits(x))); }
    [[nodiscard]] Vec sum(Vec a, Vec b, bool subtracts) const {
        return vec(narrowed<0>(bits(a) + (subtracts ? 2 * p_ - bits(b) : bits(b))));
    }

    template <std::size_t N>
    [[gnu::always_inline]] void forward(Vec* values, const Turn* w) const {
        Bits* x = reinterpret_cast<Bits*>(values);
        if constexpr (N == 2) {
            x[0] = narrowed<3>(x[0]);
            forward2(x[0], x[1], w[1]);
        } else if constexpr (N == 4) {
            forward4(x, w[1], w[2], w[3]);
        } else {
            // Of the first four, only this one takes two more products before it is multiplied.
            x[1] = narrowed<3>(x[1]);
            for (int i = 0; i < 4; ++i) forward2(x[i], x[i + 4], w[1]);
            forward4(x, w[2], w[4], w[5]);
            forward4(x + 4, w[3], w[6], w[7]);
        }
    }

    template <std::size_t N>
    [[gnu::always_inline]] void inverse(Vec* values, const Turn* w) const {
        Bits* x = reinterpret_cast<Bits*>(values);
        if constexpr (N == 2) {
            inverse2<2>(x[0], x[1], w[1]);
        } else if constexpr (N == 4) {
            inverse4(x, w[1], w[2], w[3]);
        } else {
            inverse4(x, w[2], w[4], w[5]);
            inverse4(x + 4, w[3], w[6], w[7]);
            x[0] = narrowed<0>(x[0]);
            x[4] = narrowed<0>(x[4]);
            inverse2<2>(x[0], x[4], w[1]);
            inverse2<4>(x[1], x[5], w[1]);
            inverse2<2>(x[2], x[6], w[1]);
            inverse2<2>(x[3], x[7], w[1]);
        }
        // The upper half are products.
        for (std::size_t i = 0; i < N / 2; ++i) x[i] = narrowed<0>(x[i]);
    }

private:
    /// Adding it to an integer in [0, 2^52) leaves that in the low bits.
    static constexpr double whole = 0x1p52;

    static Bits bits(Vec x) { return reinterpret_cast<Bits>(x); }
    static Vec vec(Bits x) { return reinterpret_cast<Vec>(x); }

    /// 1/p modulo 2^52, since (p - 1)^2 vanishes there.
    [[nodiscard]] Bits inverse_word() const { return 2 - p_; }
    static_assert(2 * lengths_of(PrimeSet::usual).levels >= 52 &&
                  2 * lengths_of(PrimeSet::longest).levels >= 52);

    /// In [Least, Least + narrow): p is taken off once for each 2^49.
    template <int Least>
    [[nodiscard]] Bits narrowed(Bits x) const {
        return x - Isa::look_up((Bits{0, 1, 2, 3, 4, 5, 6, 7} - Least) * p_, x >> 49);
    }

    /// Shoup's product, in [0, 2), plus a number.
    [[nodiscard]] Bits turned(Bits x, const Turn& w, Bits plus) const {
        return Isa::add_low(Isa::add_low(plus, x, w.value), Isa::add_high(Bits{}, x, w.ratio), -p_);
    }

    [[gnu::always_inline]] void forward2(Bits& a, Bits& b, const Turn& w) const {
        const Bits product = turned(b, w, -p_);
        b = a - product;
        a += product;
    }

    /// For values in [0, Most).
    template <int Most>
    [[gnu::always_inline]] void inverse2(Bits& a, Bits& b, const Turn& w) const {
        const Bits difference = a + Most * p_ - b;
        a += b;
        b = turned(difference, w, Bits{});
    }

    [[gnu::always_inline]] void forward4(Bits* x, const Turn& top, const Turn& left,
                                         const Turn& right) const {
        forward2(x[1], x[3], top);
        x[0] = narrowed<3>(x[0]);
        forward2(x[0], x[2], top);
        forward2(x[0], x[1], left);
        forward2(x[2], x[3], right);
    }

    /// Leaves x[0] in [0, 8) and x[1] in [0, 4).
    [[gnu::always_inline]] void inverse4(Bits* x, const Turn& top, const Turn& left,
                                         const Turn& right) const {
        inverse2<2>(x[0], x[1], left);
        inverse2<2>(x[2], x[3], right);
        inverse2<4>(x[0], x[2], top);
        inverse2<2>(x[1], x[3], top);
    }

    Bits p_;
};

template <class Isa>
concept MultipliesIntegers = requires {
    &Isa::add_low;
};

/// The butterflies of an instruction set.
template <class Isa>
using Steps =
    std::conditional_t<MultipliesIntegers<Isa>, IntegerButterflies<Isa>, Butterflies<Isa>>;

}  // namespace dcompute::detail::ntt
