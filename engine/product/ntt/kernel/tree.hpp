// The tree of a transform. Node x^n - c needs the chain c^(1/2), c^(1/4), ...: the twiddle of its
// j-th descendant at depth s is chain[s] * roots[j]. So no table grows with the length.
#pragma once

#include "engine/product/ntt/kernel/integer_butterflies.hpp"
#include "engine/product/ntt/kernel/prefetcher.hpp"

namespace dcompute::detail::ntt {

enum class Direction { forward, inverse };

template <class Isa>
class Tree {
public:
    using Math = Steps<Isa>;
    using Vec = typename Isa::Vec;
    using Twiddle = typename Math::Twiddle;
    using Turn = typename Math::Turn;
    static constexpr std::size_t lanes = Isa::lanes;

    struct Chain {
        alignas(64) double roots[max_levels + 2 * max_lanes];
        int levels;
    };

    explicit Tree(const Prime& prime) : prime_(prime), math_(prime) {}

    /// The chain of part `index` of the odd step. A root of odd order has such a square root too.
    [[nodiscard]] Chain odd_chain(int odd, int index, int levels) const {
        Chain chain{{}, levels};
        for (int s = 0; s < levels; ++s) {
            index = (index % 2 == 0 ? index : index + odd) / 2;
            chain.roots[s] = prime_.odd_roots[odd][index];
        }
        return chain;
    }

    [[nodiscard]] Chain child(const Chain& parent, bool right) const {
        Chain chain{{}, parent.levels - 1};
        for (int s = 0; s < chain.levels; s += lanes) {
            const Vec root = Math::load(parent.roots + s + 1);
            Math::store(chain.roots + s,
                        right ? math_.multiply(root, Math::load(prime_.units + s)) : root);
        }
        return chain;
    }

    /// The twiddles of the first levels, node n at heap[n] from 1 on. It writes up to a vector
    /// more.
    void fill_heap(double* heap, const Chain& chain, int levels) const {
        for (int s = 0; s < levels; ++s) {
            const Twiddle root = math_.root(chain.roots[s]);
            const std::size_t width = std::size_t{1} << s;
            for (std::size_t j = 0; j < width; j += lanes) {
                const Vec w = math_.stored(Math::load(prime_.roots + j), root);
                __builtin_memcpy(heap + width + j, &w, sizeof w);
            }
        }
    }

    /// The twiddles of a node and its descendants, as `Butterflies` takes them.
    template <std::size_t Radix>
    [[gnu::always_inline]] static void gather(const Math& math, Turn* w, const double* heap,
                                              std::size_t node) {
        for (std::size_t width = 1; width < Radix; width *= 2) {
            for (std::size_t j = 0; j < width; ++j)
                w[width + j] = math.turn(heap + node * width + j);
        }
    }

    /// Up to three levels on `count` adjacent nodes of `length` values each.
    template <Direction Way, std::size_t Radix, class Ahead>
    void pass(double* values, std::size_t length, const double* heap, std::size_t node,
              std::size_t count, Ahead& shared_ahead) const {
        const Math math = math_;
        Ahead ahead = shared_ahead;
        const std::size_t stride = length / Radix;
        for (; count > 0; --count, ++node, values += length) {
            Turn w[Radix];
            gather<Radix>(math, w, heap, node);
            for (double* at = values; at < values + stride; at += lanes) {
                ahead.step();
                Vec x[Radix];
                for (std::size_t i = 0; i < Radix; ++i) x[i] = Math::load(at + i * stride);
                if constexpr (Way == Direction::forward) {
                    math.template forward<Radix>(x, w);
                } else {
                    math.template inverse<Radix>(x, w);
                }
                for (std::size_t i = 0; i < Radix; ++i) Math::store(at + i * stride, x[i]);
            }
        }
        shared_ahead = ahead;
    }

    /// The levels of the first pass, which leave an even number. Eight values and their twiddles
    /// fit the registers only where there are 32.
    static constexpr int first_levels(int levels) {
        return levels % 2 == 0 ? 0 : levels >= 3 && lanes == 8 ? 3 : 1;
    }

    /// The first levels of one node, breadth first.
    template <class Ahead = NoPrefetcher<Isa>>
    void forward_levels(double* values, std::size_t length, const double* heap, std::size_t node,
                        int levels, Ahead&& ahead = {}) const {
        const int first = first_levels(levels);
        first_pass<Direction::forward>(values, length, heap, node, first, ahead);
        for (int s = first; s < levels; s += 2) {
            pass<Direction::forward, 4>(values, length >> s, heap, node << s, std::size_t{1} << s,
                                        ahead);
        }
    }

    template <class Ahead = NoPrefetcher<Isa>>
    void inverse_levels(double* values, std::size_t length, const double* heap, std::size_t node,
                        int levels, Ahead&& ahead = {}) const {
        const int first = first_levels(levels);
        for (int s = levels - 2; s >= first; s -= 2) {
            pass<Direction::inverse, 4>(values, length >> s, heap, node << s, std::size_t{1} << s,
                                        ahead);
        }
        first_pass<Direction::inverse>(values, length, heap, node, first, ahead);
    }

    /// The odd step on `width` columns of parts that lie `stride` apart. Forward it takes
    /// doubles, and the inverse one leaves them.
    template <Direction Way>
    void odd_pass(int odd, double* values, std::size_t stride, std::size_t width) const {
        if (odd == 3) odd_pass<Way, 3>(values, stride, width);
        if (odd == 5) odd_pass<Way, 5>(values, stride, width);
        if (odd == 7) odd_pass<Way, 7>(values, stride, width);
    }

    [[nodiscard]] const Prime& prime() const { return prime_; }
    [[nodiscard]] const Math& math() const { return math_; }

private:
    template <Direction Way, class Ahead>
    void first_pass(double* values, std::size_t length, const double* heap, std::size_t node,
                    int levels, Ahead& ahead) const {
        if (levels == 1) pass<Way, 2>(values, length, heap, node, 1, ahead);
        if constexpr (lanes == 8) {
            if (levels == 3) pass<Way, 8>(values, length, heap, node, 1, ahead);
        }
    }

    template <Direction Way, int Radix>
    void odd_pass(double* values, std::size_t stride, std::size_t width) const {
        const Math math = math_;
        Twiddle cosines[Radix];
        Twiddle sines[Radix];
        for (int k = 0; k < Radix; ++k) {
            cosines[k] = math.twiddle(prime_.cosines[Radix][k]);
            sines[k] = math.twiddle(prime_.sines[Radix][k]);
        }
        for (double* at = values; at < values + width; at += lanes) {
            Vec x[Radix];
            for (int i = 0; i < Radix; ++i) {
                x[i] = Math::load(at + i * stride);
                if constexpr (Way == Direction::inverse) x[i] = math.to_double(x[i]);
            }
            math.template odd_step<Radix>(x, cosines, sines);
            for (int i = 0; i < Radix; ++i) {
                if constexpr (Way == Direction::forward)
                    x[i] = math.template odd_to_value<Radix>(x[i]);
                Math::store(at + i * stride, x[i]);
            }
        }
    }

    const Prime& prime_;
    Math math_;
};

}  // namespace dcompute::detail::ntt
