#include "mpverify/range/forms.hpp"

#include "mpverify/range/algebras.hpp"

namespace dcompute::detail {

template <class T>
auto Forms<T>::natural(const Box<T>& box) const -> Enclosed {
    const auto walked = walk(formula, box, NoAlgebra{});
    return {walked.cell.range, walked.doubt};
}

template <class T>
auto Forms<T>::at_node(std::size_t index, const Interval<T>& a, const Interval<T>& b) const
    -> Enclosed {
    NoAlgebra none;
    const Branches branches;
    const auto walked = Walk<T, NoAlgebra>(formula, none, branches).at(index, {a}, {b});
    return {walked.cell.range, walked.doubt};
}

template <class T>
bool Forms<T>::is_continuous(const Box<T>& box) const {
    return walk(formula, box, NoAlgebra{}).is_continuous;
}

template <class T>
Interval<T> Forms<T>::subdivided(const Box<T>& box, std::uint64_t parts) const {
    const auto parts_of = [&](std::size_t i) { return is_divisible(box[i]) ? parts : 1; };
    Interval<T> result = Interval<T>::empty();
    std::vector<std::uint64_t> index(box.size());
    for (Box<T> part = box;;) {
        for (std::size_t i = 0; i < box.size(); ++i) {
            part[i] = grid_part(box[i], index[i], parts_of(i));
        }
        result = hull(result, natural(part).range);
        std::size_t axis = 0;
        for (; axis < box.size() && ++index[axis] == parts_of(axis); ++axis) index[axis] = 0;
        if (axis == box.size()) return result;
    }
}

template <class T>
Interval<T> Forms<T>::affine(const Box<T>& box, const AffineOptions& options) const {
    const auto cell = walk(formula, box, AffineAlgebra<T>{AffineContext<T>(options)}).cell;
    return cell.value.is_bounded() ? cell.value.range() : cell.range;
}

template <class T>
auto Forms<T>::mixed(const Box<T>& box, const AffineOptions& options) const -> Enclosed {
    const auto walked = walk(formula, box, AffineAlgebra<T>{AffineContext<T>(options)});
    return {walked.cell.range, walked.doubt};
}

template <class T>
auto Forms<T>::sloped(const Box<T>& box) const -> Sloped {
    auto walked = walk(formula, box, GradientAlgebra<T>{box.size()});
    Box<T>& gradient = walked.cell.value;
    if (!walked.is_continuous) gradient.assign(box.size(), Interval<T>::entire());
    gradient.resize(box.size());
    return {std::move(walked.cell.range), std::move(gradient), walked.is_continuous};
}

template <class T>
Interval<T> Forms<T>::mean_value(const Box<T>& box, const Box<T>& gradient) const {
    Box<T> centre;
    for (const Interval<T>& side : box) centre.push_back(side.middle());
    const Interval<T> value = natural(centre).range;
    return value.is_empty() ? Interval<T>::entire() : value + change_from(centre, box, gradient);
}

template <class T>
Interval<T> Forms<T>::taylor(const Box<T>& box, std::size_t along, std::size_t order) const {
    auto whole = walk(formula, box, TaylorAlgebra<T>{along, order + 1});
    if (!whole.is_continuous) return Interval<T>::entire();
    Box<T> centre = box;
    centre[along] = box[along].middle();
    const Interval<T> step = box[along] - centre[along];
    whole.cell.value.resize(order + 2);
    const Interval<T>& remainder = whole.cell.value.back();
    // An unbounded remainder may come from an end without derivatives, which cannot be the centre.
    const bool is_at_one_end = (step.lo == 0) != (step.hi == 0);
    if (order > 0 && is_at_one_end && !remainder.is_bounded()) return Interval<T>::entire();
    Jet<T> series =
        walk(formula, centre, TaylorAlgebra<T>{along, order + 1}, whole.branches).cell.value;
    series.resize(order + 2);
    series.back() = remainder;
    Interval<T> sum = series[0];
    Interval<T> even = Interval<T>::between(formula.model, 1, 1);
    for (std::size_t k = 1; k < series.size(); ++k) {
        if (k % 2 == 0) even = even * step.squared();
        sum = sum + series[k] * (k % 2 == 0 ? even : even * step);
    }
    return sum;
}

template <class T>
Jet<T> Forms<T>::coefficients(Box<T> box, std::size_t along, std::size_t degree) const {
    box[along] = Interval<T>::between(formula.model, 0, 0);
    Jet<T> series =
        walk(formula, box, TaylorAlgebra<T>{along, std::max<std::size_t>(degree, 1)}).cell.value;
    while (series.size() > 1 && series.back().is_zero()) series.pop_back();
    return series;
}

template struct Forms<double>;
template struct Forms<Real>;

}  // namespace dcompute::detail
