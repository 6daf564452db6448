// A box that a search halves.
#pragma once

#include "mpverify/range/formula.hpp"

namespace dcompute::detail {

template <class T>
struct Piece {
    Box<T> box;
    std::vector<std::int64_t> halvings;

    /// The side on which the formula may vary most; among equals, the one halved least often.
    [[nodiscard]] std::optional<std::size_t> axis_to_halve(const Box<T>& gradient) const {
        std::optional<std::size_t> best;
        T best_change = -1;
        for (std::size_t i = 0; i < box.size(); ++i) {
            const T middle = box[i].middle();
            if (middle <= box[i].lo || middle >= box[i].hi ||
                halvings[i] > 2 * directed::precision_bits(middle))
                continue;
            const T change =
                directed::multiply(gradient[i].magnitude(), box[i].width(), Toward::up);
            if (change > best_change || (change == best_change && halvings[i] < halvings[*best])) {
                best = i;
                best_change = change;
            }
        }
        return best;
    }

    [[nodiscard]] std::array<Piece, 2> halves(std::size_t axis) const {
        std::array<Piece, 2> both{*this, *this};
        both[0].box[axis].hi = both[1].box[axis].lo = box[axis].middle();
        for (Piece& half : both) ++half.halvings[axis];
        return both;
    }
};

}  // namespace dcompute::detail
