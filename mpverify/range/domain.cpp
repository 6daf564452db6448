#include "mpverify/range/domain.hpp"

#include <deque>

#include "mpverify/range/piece.hpp"

namespace dcompute::detail {

template <class T>
DomainReport search_domain(const Forms<T>& forms, const FuzzyBox<T>& box, std::uint64_t max_boxes) {
    const Box<T> outer = box.outer();
    const Box<T> any_slope(outer.size(), Interval<T>::entire());
    std::deque<Piece<T>> open{{outer, std::vector<std::int64_t>(outer.size())}};
    DomainReport report{.is_everywhere = true};
    const Node* undefined = nullptr;
    for (std::uint64_t boxes = 0; !open.empty(); open.pop_front(), ++boxes) {
        const Piece<T>& piece = open.front();
        const auto [range, doubt] =
            boxes < max_boxes ? forms.mixed(piece.box, {}) : forms.natural(piece.box);
        if (doubt == nullptr) {
            report.is_everywhere = false;
            continue;
        }
        for (const Box<T>& place : {box.sample(piece.box), box.lows, box.highs}) {
            if (undefined != nullptr || !std::ranges::all_of(place, &Interval<T>::is_bounded))
                continue;
            if (const auto point = forms.natural(place); point.range.is_empty())
                undefined = point.doubt;
            if (boxes != 0) break;
        }
        if (range.is_empty()) {
            if (report.node == nullptr) report.node = doubt;
            continue;
        }
        const auto axis = piece.axis_to_halve(any_slope);
        if (!axis || boxes >= max_boxes || (undefined != nullptr && !report.is_everywhere)) {
            report = {doubt, false, false};
            continue;
        }
        for (Piece<T>& half : piece.halves(*axis)) open.push_back(std::move(half));
    }
    return undefined == nullptr ? report : DomainReport{undefined, true, report.is_everywhere};
}

template DomainReport search_domain(const Forms<double>&, const FuzzyBox<double>&, std::uint64_t);
template DomainReport search_domain(const Forms<Real>&, const FuzzyBox<Real>&, std::uint64_t);

}  // namespace dcompute::detail
