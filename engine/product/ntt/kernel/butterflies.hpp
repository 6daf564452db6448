// The steps of a transform, on vectors in registers. An inverse step is the transpose of the
// forward one, so both use the same twiddles, and the result comes out in reverse order.
#pragma once

#include "engine/product/ntt/kernel/field.hpp"

namespace dcompute::detail::ntt {

/// Sizes in multiples of p. They are derived in docs/bounds/product.md, "Lazy reduction".
namespace sizes {

inline constexpr double reduced = 0.501;
inline constexpr double twiddle = 0.54;
constexpr double product(double a, double b = twiddle) {
    return a * b < 4 ? 0.5 + a * b / 7.99 : 1e9;
}
constexpr double radix4(double x) {
    return reduced + product(x) + product(x + product(x));
}
constexpr double odd_step(double x) {
    return x + (max_odd - 1) * product(2 * x);
}

inline constexpr double split = 0.64;
inline constexpr double forward = 2.25;
inline constexpr double spectrum = 1.95;
inline constexpr double inverse = 1.38;
inline constexpr double coefficient = 0.86;

static_assert(product(twiddle) <= twiddle && radix4(odd_step(split)) <= forward);
static_assert(radix4(odd_step(split) + product(odd_step(split))) <= forward);
static_assert(radix4(forward + product(forward)) <= spectrum);
static_assert(product(spectrum, spectrum) <= inverse);
static_assert(2 * product(2 * inverse) <= inverse && product(4 * inverse) <= inverse);
static_assert(product(odd_step(inverse), reduced) <= coefficient);

}  // namespace sizes

template <class Isa>
struct Butterflies : Field<Isa> {
    using Base = Field<Isa>;
    using Base::Base;
    using Base::multiply;
    using Base::reduce;
    using typename Base::Twiddle;
    using typename Base::Vec;

    /// A twiddle as a step takes it. It is made from a table's entry and a `root`, `stored`, and
    /// later made ready by `turn`.
    using Turn = Twiddle;
    [[nodiscard]] Twiddle root(double w) const { return this->twiddle(w); }
    [[nodiscard]] Vec stored(Vec table, const Twiddle& root) const { return multiply(table, root); }
    [[nodiscard]] Turn turn(Vec w) const { return this->twiddle(w); }
    [[nodiscard]] Turn turn(const double* w) const { return this->twiddle(*w); }

    /// Splitting, the odd step and recombination work on doubles. Here the other steps do too.
    [[nodiscard]] Vec to_value(Vec x) const { return x; }
    [[nodiscard]] Vec to_double(Vec x) const { return x; }
    template <int Radix>
    [[nodiscard]] Vec odd_to_value(Vec x) const {
        return x;
    }

    /// The pointwise step on spectra. `unscaled` makes up for any factor that its products lose.
    [[nodiscard]] Vec product(Vec a, Vec b) const { return multiply(a, b); }
    [[nodiscard]] Vec negated(Vec x) const { return -x; }
    [[nodiscard]] Vec sum(Vec a, Vec b, bool subtracts) const {
        return reduce(Isa::fma(b, Base::all(subtracts ? -1 : 1), a));
    }
    [[nodiscard]] Vec unscaled(Vec x) const { return x; }

    /// Splits N vectors by one, two or three levels. w[1 .. N) are their twiddles in heap order.
    template <std::size_t N>
    [[gnu::always_inline]] void forward(Vec* x, const Twiddle* w) const {
        if constexpr (N == 2) {
            x[0] = reduce(x[0]);
            forward2(x[0], x[1], w[1]);
        } else if constexpr (N == 4) {
            forward4(x, w[1], w[2], w[3]);
        } else {
            for (int i = 0; i < 4; ++i) forward2(x[i], x[i + 4], w[1]);
            forward4(x, w[2], w[4], w[5]);
            forward4(x + 4, w[3], w[6], w[7]);
        }
    }

    template <std::size_t N>
    [[gnu::always_inline]] void inverse(Vec* x, const Twiddle* w) const {
        if constexpr (N == 2) {
            inverse2(x[0], x[1], w[1]);
            x[0] = reduce(x[0]);
        } else if constexpr (N == 4) {
            inverse4(x, w[1], w[2], w[3]);
        } else {
            inverse4(x, w[2], w[4], w[5]);
            inverse4(x + 4, w[3], w[6], w[7]);
            for (int i = 0; i < 4; ++i) inverse2(x[i], x[i + 4], w[1]);
            // The other two are sums of two reduced values, and of two small products.
            x[1] = reduce(x[1]);
            x[2] = reduce(x[2]);
        }
    }

    /// The transform of an odd length, which is its own transpose.
    template <int Radix>
    [[gnu::always_inline]] void odd_step(Vec* x, const Twiddle* cosines,
                                         const Twiddle* sines) const {
        constexpr int half = Radix / 2;
        Vec sums[half];
        Vec differences[half];
        const Vec first = x[0];
        for (int j = 1; j <= half; ++j) {
            sums[j - 1] = x[j] + x[Radix - j];
            differences[j - 1] = x[j] - x[Radix - j];
            x[0] += sums[j - 1];
        }
        x[0] = reduce(x[0]);
        for (int k = 1; k <= half; ++k) {
            Vec even = first + multiply(sums[0], cosines[k]);
            Vec odd = multiply(differences[0], sines[k]);
            for (int j = 2; j <= half; ++j) {
                even += multiply(sums[j - 1], cosines[j * k % Radix]);
                odd += multiply(differences[j - 1], sines[j * k % Radix]);
            }
            x[k] = even + odd;
            x[Radix - k] = even - odd;
        }
    }

private:
    [[gnu::always_inline]] void forward2(Vec& a, Vec& b, const Twiddle& w) const {
        const Vec product = multiply(b, w);
        b = a - product;
        a += product;
    }

    [[gnu::always_inline]] void inverse2(Vec& a, Vec& b, const Twiddle& w) const {
        const Vec difference = a - b;
        a += b;
        b = multiply(difference, w);
    }

    [[gnu::always_inline]] void forward4(Vec* x, const Twiddle& top, const Twiddle& left,
                                         const Twiddle& right) const {
        forward2(x[1], x[3], top);
        x[0] = reduce(x[0]);
        forward2(x[0], x[2], top);
        forward2(x[0], x[1], left);
        forward2(x[2], x[3], right);
    }

    [[gnu::always_inline]] void inverse4(Vec* x, const Twiddle& top, const Twiddle& left,
                                         const Twiddle& right) const {
        inverse2(x[0], x[1], left);
        inverse2(x[2], x[3], right);
        inverse2(x[0], x[2], top);
        inverse2(x[1], x[3], top);
        x[0] = reduce(x[0]);
    }
};

}  // namespace dcompute::detail::ntt
