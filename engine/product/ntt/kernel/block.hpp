// The last levels of a transform, on a block that fits the first cache. Its twiddles are made once
// for all factors and sums. The very last levels work on square tiles: after a transposition each
// lane holds one node, so nothing moves between lanes. The spectrum stays in that order.
#pragma once

#include "engine/product/ntt/kernel/tree.hpp"

namespace dcompute::detail::ntt {

template <class Isa>
class Block {
public:
    using Math = Steps<Isa>;
    using Vec = typename Isa::Vec;
    using Twiddle = typename Math::Twiddle;
    using Turn = typename Math::Turn;
    static constexpr std::size_t lanes = Isa::lanes;
    static constexpr int lane_levels = lanes == 8 ? 3 : 2;
    static constexpr std::size_t tile_length = lanes * lanes;

    Block(const Tree<Isa>& tree, const typename Tree<Isa>::Chain& chain)
        : tree_(tree),
          pass_levels_(chain.levels - 2 * lane_levels),
          tiles_(std::size_t{1} << pass_levels_) {
        const Math math = tree.math();
        const int heap_levels = chain.levels - lane_levels;
        tree.fill_heap(heap_, chain, heap_levels);
        Twiddle roots[lane_levels];
        for (int s = 0; s < lane_levels; ++s) roots[s] = math.root(chain.roots[heap_levels + s]);
        const double* table = tree.prime().lane_roots[lanes / 8];
        for (std::size_t i = 0; i < tiles_ * (lanes - 1); i += lanes - 1) {
            for (std::size_t n = 1; n < lanes; ++n) {
                lane_twiddles_[i + n - 1] =
                    math.stored(Math::load(table + (i + n - 1) * lanes), roots[n < 4 ? n / 2 : 2]);
            }
        }
    }

    /// Meanwhile the block `ahead` values further on is fetched, unless that is 0.
    void forward(double* values, std::size_t ahead) const {
        tree_.forward_levels(values, tiles_ * tile_length, heap_, 1, pass_levels_);
        const auto prefetch = [&](std::size_t tile, std::size_t half) {
            const double* from = values + ahead + tile * tile_length + half * tile_length / 2;
            for (std::size_t i = 0; ahead != 0 && i < tile_length / 2; i += 8) {
                __builtin_prefetch(from + i, 0, 2);
            }
        };
        for_tiles(values, [&](const Math& math, std::size_t tile, Vec* x, Turn* w) {
            prefetch(tile, 0);
            Tree<Isa>::template gather<lanes>(math, w, heap_, tiles_ + tile);
            math.template forward<lanes>(x, w);
            Isa::transpose(x);
        });
        for_tiles(values, [&](const Math& math, std::size_t tile, Vec* x, Turn* w) {
            prefetch(tile, 1);
            gather_lanes(math, w, tile);
            math.template forward<lanes>(x, w);
        });
    }

    void inverse(double* values) const {
        for_tiles(values, [&](const Math& math, std::size_t tile, Vec* x, Turn* w) {
            gather_lanes(math, w, tile);
            math.template inverse<lanes>(x, w);
        });
        for_tiles(values, [&](const Math& math, std::size_t tile, Vec* x, Turn* w) {
            Isa::transpose(x);
            Tree<Isa>::template gather<lanes>(math, w, heap_, tiles_ + tile);
            math.template inverse<lanes>(x, w);
        });
        tree_.inverse_levels(values, tiles_ * tile_length, heap_, 1, pass_levels_);
    }

private:
    template <class Step>
    [[gnu::always_inline]] void for_tiles(double* values, const Step& step) const {
        const Math math = tree_.math();
        for (std::size_t tile = 0; tile < tiles_; ++tile, values += tile_length) {
            Vec x[lanes];
            Turn w[lanes];
            for (std::size_t i = 0; i < lanes; ++i) x[i] = Math::load(values + i * lanes);
            step(math, tile, x, w);
            for (std::size_t i = 0; i < lanes; ++i) Math::store(values + i * lanes, x[i]);
        }
    }

    [[gnu::always_inline]] void gather_lanes(const Math& math, Turn* w, std::size_t tile) const {
        for (std::size_t n = 1; n < lanes; ++n)
            w[n] = math.turn(lane_twiddles_[tile * (lanes - 1) + n - 1]);
    }

    const Tree<Isa>& tree_;
    int pass_levels_;
    std::size_t tiles_;
    alignas(64) double heap_[block_length / lanes + lanes];
    Vec lane_twiddles_[block_length / lanes];
};

}  // namespace dcompute::detail::ntt
