// The middle of a convolution: down the tree with every factor, the pointwise sums, and up again.
// Depth first, so a node is finished while it is in whichever cache holds it.
#pragma once

#include "engine/product/ntt/kernel.hpp"
#include "engine/product/ntt/kernel/block.hpp"

namespace dcompute::detail::ntt {

template <class Isa>
class Rows {
public:
    static void run(const Prime& prime, const Layout& layout, const RowWork& work,
                    std::size_t begin, std::size_t end) {
        const Rows rows(prime, work, layout.column_levels == 0 ? 0 : layout.row_length);
        const int levels = layout.column_levels + __builtin_ctzll(layout.row_length);
        for (std::size_t row = begin; row < end; ++row) {
            Chain chain = rows.tree_.odd_chain(
                layout.odd, static_cast<int>(row >> layout.column_levels), levels);
            for (int bit = layout.column_levels - 1; bit >= 0; --bit) {
                chain = rows.tree_.child(chain, (row >> bit & 1) != 0);
            }
            rows.node((row - work.first_row) * layout.row_length, chain);
        }
    }

private:
    using Math = Steps<Isa>;
    using Vec = typename Isa::Vec;
    using Chain = typename Tree<Isa>::Chain;

    Rows(const Prime& prime, const RowWork& work, std::size_t ahead)
        : tree_(prime), work_(work), ahead_(ahead) {}

    void node(std::size_t offset, const Chain& chain) const {
        const std::size_t length = std::size_t{1} << chain.levels;
        if (length <= block_length) return block(offset, chain);
        const int levels =
            chain.levels % 2 == 0 ? 2 : Tree<Isa>::first_levels(chain.levels - block_levels);
        alignas(64) double heap[4 + max_lanes];
        tree_.fill_heap(heap, chain, levels);
        for (std::size_t i = 0; i < work_.fresh_count; ++i) {
            tree_.forward_levels(work_.factors[i] + offset, length, heap, 1, levels);
        }
        descend(offset, chain, levels);
        for (std::size_t i = 0; i < work_.sum_count; ++i) {
            tree_.inverse_levels(work_.sums[i].values + offset, length, heap, 1, levels);
        }
    }

    void descend(std::size_t offset, const Chain& chain, int levels) const {
        if (levels == 0) return node(offset, chain);
        descend(offset, tree_.child(chain, false), levels - 1);
        descend(offset + (std::size_t{1} << (chain.levels - 1)), tree_.child(chain, true),
                levels - 1);
    }

    [[gnu::noinline]] void block(std::size_t offset, const Chain& chain) const {
        const Block<Isa> block(tree_, chain);
        for (std::size_t i = 0; i < work_.fresh_count; ++i)
            block.forward(work_.factors[i] + offset, ahead_);
        pointwise(offset, offset + (std::size_t{1} << chain.levels));
        for (std::size_t i = 0; i < work_.sum_count; ++i)
            block.inverse(work_.sums[i].values + offset);
    }

    /// The sums overwrite factors, so all of them are formed for a stretch before any is stored.
    void pointwise(std::size_t begin, std::size_t end) const {
        constexpr std::size_t vectors = 8;
        const Math math = tree_.math();
        for (std::size_t at = begin; at < end; at += vectors * Isa::lanes) {
            Vec results[max_sums][vectors];
            for (std::size_t i = 0; i < work_.sum_count; ++i) {
                const RowWork::Output& sum = work_.sums[i];
                const auto product = [&](const Term& term, std::size_t v) {
                    return math.product(
                        Math::load(work_.factors[term.left] + at + v * Isa::lanes),
                        Math::load(work_.factors[term.right] + at + v * Isa::lanes));
                };
                const Term first = sum.terms[0];
                const Term second = sum.terms[1];
                Vec x[vectors];
                for (std::size_t v = 0; v < vectors; ++v) x[v] = product(first, v);
                if (first.negative) {
                    for (Vec& value : x) value = math.negated(value);
                }
                if (sum.term_count == 2) {
                    for (std::size_t v = 0; v < vectors; ++v)
                        x[v] = math.sum(x[v], product(second, v), second.negative);
                }
                double* to = i + 1 == work_.sum_count ? sum.values + at
                                                      : reinterpret_cast<double*>(results[i]);
                for (std::size_t v = 0; v < vectors; ++v) Math::store(to + v * Isa::lanes, x[v]);
            }
            for (std::size_t i = 0; i + 1 < work_.sum_count; ++i) {
                for (std::size_t v = 0; v < vectors; ++v)
                    Math::store(work_.sums[i].values + at + v * Isa::lanes, results[i][v]);
            }
        }
    }

    Tree<Isa> tree_;
    const RowWork& work_;
    /// The distance to the next row, where rows come from memory.
    std::size_t ahead_;
};

}  // namespace dcompute::detail::ntt
