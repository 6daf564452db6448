// The first levels of a transform. A long array would pass through memory once for every two
// levels; instead a strip of columns goes through all of them in a buffer, straight from the limbs.
#pragma once

#include "engine/product/ntt/kernel.hpp"
#include "engine/product/ntt/kernel/split.hpp"
#include "engine/product/ntt/kernel/tree.hpp"

namespace dcompute::detail::ntt {

template <class Isa>
class Columns {
public:
    static void forward(const Prime& prime, const Layout& layout, const Source& source,
                        double* values, double* buffer, std::size_t begin, std::size_t end) {
        const Columns columns(prime, layout);
        const Splitter<Isa> split(prime, source, layout.odd == 1);
        const std::size_t width = layout.strip_width;
        const std::size_t rows = static_cast<std::size_t>(layout.odd) << layout.column_levels;
        for (std::size_t column = begin * width; column < end * width; column += width) {
            if (layout.column_levels == 0) {
                for (std::size_t at = column; at < rows * layout.row_length;
                     at += layout.row_length) {
                    split(values + at, at, width);
                }
                columns.tree_.template odd_pass<Direction::forward>(layout.odd, values + column,
                                                                    layout.row_length, width);
                continue;
            }
            for (std::size_t row = 0; row < rows; ++row) {
                split(buffer + row * width, row * layout.row_length + column, width);
            }
            const std::size_t part = width << layout.column_levels;
            columns.tree_.template odd_pass<Direction::forward>(layout.odd, buffer, part, part);
            Prefetcher<Isa> ahead =
                split.prefetcher(column + width, width, layout.row_length, rows);
            for (int i = 0; i < layout.odd; ++i) {
                columns.forward_node(buffer + i * part, {values, column, first_row(layout, i)},
                                     columns.heaps_[i], 1, layout.column_levels, ahead);
            }
        }
        Isa::fence();
    }

    static void inverse(const Prime& prime, const Layout& layout, double* values, double* buffer,
                        std::size_t begin, std::size_t end) {
        const Columns columns(prime, layout);
        const std::size_t width = layout.strip_width;
        for (std::size_t column = begin * width; column < end * width; column += width) {
            if (layout.column_levels == 0) {
                columns.tree_.template odd_pass<Direction::inverse>(layout.odd, values + column,
                                                                    layout.row_length, width);
                continue;
            }
            const std::size_t part = width << layout.column_levels;
            const std::size_t rows = static_cast<std::size_t>(layout.odd) << layout.column_levels;
            const Band cold = layout.elsewhere.rows != 0 ? layout.elsewhere
                                                         : Band{values, 0, rows, layout.row_length};
            Prefetcher<Isa> ahead(cold.values + column + width, width * sizeof(double),
                                  cold.row_length * sizeof(double), cold.rows);
            for (int i = 0; i < layout.odd; ++i) {
                columns.inverse_node(buffer + i * part, {values, column, first_row(layout, i)},
                                     columns.heaps_[i], 1, layout.column_levels, ahead);
            }
            columns.tree_.template odd_pass<Direction::inverse>(layout.odd, buffer, part, part);
            columns.scatter({values, column, 0}, buffer, rows);
        }
        Isa::fence();
    }

private:
    using Math = Field<Isa>;

    /// A node of the strip that fits the first cache.
    static constexpr std::size_t leaf_length = 2 * block_length;

    /// Where a node's part of a strip starts in the matrix.
    struct Place {
        double* values;
        std::size_t column;
        std::size_t row;

        [[nodiscard]] Place down(std::size_t rows) const { return {values, column, row + rows}; }
        [[nodiscard]] double* in(const Layout& layout) const {
            const Band& band = layout.elsewhere;
            return column + (row - band.first_row < band.rows
                                 ? band.values + (row - band.first_row) * band.row_length
                                 : values + row * layout.row_length);
        }
    };

    static std::size_t first_row(const Layout& layout, std::size_t part) {
        return part << layout.column_levels;
    }

    Columns(const Prime& prime, const Layout& layout) : tree_(prime), layout_(layout) {
        for (int i = 0; i < layout.odd && layout.column_levels > 0; ++i) {
            tree_.fill_heap(heaps_[i], tree_.odd_chain(layout.odd, i, layout.column_levels),
                            layout.column_levels);
        }
    }

    /// How many of its remaining levels a node takes at once.
    [[nodiscard]] int step_levels(int levels) const {
        return levels <= 2 || layout_.strip_width << levels <= leaf_length ? levels
                                                                           : 2 - levels % 2;
    }

    /// Transforms a node of 2^levels rows in the buffer, and stores them as they are finished.
    void forward_node(double* buffer, Place place, const double* heap, std::size_t node, int levels,
                      Prefetcher<Isa>& ahead) const {
        const int step = step_levels(levels);
        const int rest = levels - step;
        tree_.forward_levels(buffer, layout_.strip_width << levels, heap, node, step, ahead);
        if (rest == 0) return scatter(place, buffer, std::size_t{1} << levels);
        for (std::size_t i = 0; i < std::size_t{1} << step; ++i) {
            forward_node(buffer + (i * layout_.strip_width << rest), place.down(i << rest), heap,
                         (node << step) + i, rest, ahead);
        }
    }

    void inverse_node(double* buffer, Place place, const double* heap, std::size_t node, int levels,
                      Prefetcher<Isa>& ahead) const {
        const int step = step_levels(levels);
        const int rest = levels - step;
        if (rest == 0) gather(buffer, place, std::size_t{1} << levels);
        for (std::size_t i = 0; rest != 0 && i < std::size_t{1} << step; ++i) {
            inverse_node(buffer + (i * layout_.strip_width << rest), place.down(i << rest), heap,
                         (node << step) + i, rest, ahead);
        }
        tree_.inverse_levels(buffer, layout_.strip_width << levels, heap, node, step, ahead);
    }

    void gather(double* buffer, Place place, std::size_t rows) const {
        const Layout layout = layout_;
        for (std::size_t row = 0; row < rows; ++row, buffer += layout.strip_width) {
            const double* values = place.down(row).in(layout);
            for (std::size_t j = 0; j < layout.strip_width; j += Isa::lanes) {
                Math::store(buffer + j, Math::load(values + j));
            }
        }
    }

    /// Stores past the caches: the array is too long for them, or another core reads it next.
    void scatter(Place place, const double* buffer, std::size_t rows) const {
        const Layout layout = layout_;
        for (std::size_t row = 0; row < rows; ++row, buffer += layout.strip_width) {
            double* values = place.down(row).in(layout);
            for (std::size_t j = 0; j < layout.strip_width; j += Isa::lanes) {
                Isa::stream(values + j, Math::load(buffer + j));
            }
        }
    }

    Tree<Isa> tree_;
    const Layout& layout_;
    alignas(64) double heaps_[max_odd][(1 << max_column_levels) + max_lanes];
};

}  // namespace dcompute::detail::ntt
