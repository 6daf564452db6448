#include "mpverify/range/newton.hpp"

#include "mpverify/range/algebras.hpp"

namespace dcompute::detail {
namespace {

/// The first and second partial derivatives over the box. Those beyond the ends are zero.
template <class T>
struct HessianAlgebra {
    using Slopes = GradientAlgebra<T>;
    struct Value {
        Box<T> first;
        /// The lower triangle, by rows.
        Box<T> second;
    };
    using Part = Cell<T, Value>;

    std::size_t variables;

    static std::size_t place(std::size_t i, std::size_t j) {
        return std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j);
    }

    static Value variable(std::size_t index, const Interval<T>& x) {
        return {Slopes::variable(index, x), {}};
    }
    static Value constant(const Interval<T>& /*x*/) { return {}; }
    [[nodiscard]] Value opaque(const Interval<T>& /*x*/) const {
        return {Box<T>(variables, Interval<T>::entire()),
                Box<T>(place(variables, 0), Interval<T>::entire())};
    }

    static Value add(const Part& a, const Part& b) { return sum(a.value, b.value); }
    static Value subtract(const Part& a, const Part& b) { return sum(a.value, negate(b)); }
    static Value negate(const Part& x) {
        return {jets::negate(x.value.first), jets::negate(x.value.second)};
    }
    static Value multiply(const Part& a, const Part& b) {
        Value product = sum(scaled(a.value, b.range), scaled(b.value, a.range));
        add_products(product.second, a.value.first, b.value.first);
        add_products(product.second, b.value.first, a.value.first);
        return product;
    }
    static Value divide(const Part& a, const Part& b) {
        return multiply(a, {1 / b.range, apply({Operation::power, -1}, b)});
    }
    static Value apply(const Curve<T>& f, const Part& x) {
        if (x.value.first.empty()) return {};
        const Jet<T> terms = f.coefficients(x.range, 2);
        Value result = scaled(x.value, terms[1]);
        add_products(result.second, x.value.first, Slopes::scaled(x.value.first, terms[2] * 2));
        return result;
    }
    static void narrow(Part& /*part*/) {}

    static Value sum(const Value& a, const Value& b) {
        return {jets::add(a.first, b.first), jets::add(a.second, b.second)};
    }
    static Value scaled(const Value& x, const Interval<T>& factor) {
        return {Slopes::scaled(x.first, factor), Slopes::scaled(x.second, factor)};
    }
    static void add_products(Box<T>& second, const Box<T>& a, const Box<T>& b) {
        if (b.empty()) return;
        second.resize(std::max(second.size(), place(a.size(), 0)));
        for (std::size_t i = 0; i < a.size(); ++i) {
            for (std::size_t j = 0; j <= i && j < b.size() && !a[i].is_zero(); ++j)
                second[place(i, j)] = second[place(i, j)] + a[i] * b[j];
        }
    }
};

/// At an extremum, value + the sum of factors[j] (x[j] - centre[j]) holds zero.
template <class T>
struct Stationarity {
    std::size_t axis;
    Interval<T> value;
    Box<T> factors;
};

/// Gauss and Jordan's steps with rounded multipliers. Any multiple of an equation may be added.
template <class T>
void precondition(std::vector<Stationarity<T>>& rows) {
    for (const Stationarity<T>& pivot : rows) {
        if (pivot.factors[pivot.axis].contains_zero()) continue;
        for (Stationarity<T>& row : rows) {
            const T multiplier =
                row.factors[pivot.axis].middle() / pivot.factors[pivot.axis].middle();
            if (&row == &pivot || !directed::is_finite(multiplier)) continue;
            row.value = row.value - pivot.value * multiplier;
            for (std::size_t j = 0; j < row.factors.size(); ++j)
                row.factors[j] = row.factors[j] - pivot.factors[j] * multiplier;
        }
    }
}

}  // namespace

template <class T>
bool narrow_to_extrema(const Formula<T>& formula, const FuzzyBox<T>& whole, Box<T>& part) {
    // An extremum on the part's edge is only stationary if the formula is smooth beyond that.
    Box<T> around = part;
    Box<T> centre;
    std::vector<Stationarity<T>> rows;
    for (std::size_t i = 0; i < part.size(); ++i) {
        if (!part[i].is_bounded()) return true;
        centre.push_back(part[i].middle());
        const T margin = part[i].width() / 1024;
        const Interval<T> wider = part[i] + Interval<T>(-margin, margin);
        if (wider.lo == part[i].lo || wider.lo < whole.lows[i].hi || wider.hi > whole.highs[i].lo)
            continue;
        around[i] = wider;
        rows.push_back({i, {}, {}});
    }
    if (rows.empty()) return true;
    auto walked = walk(formula, around, HessianAlgebra<T>{part.size()});
    Box<T>& second = walked.cell.value.second;
    if (!walked.is_continuous || !std::ranges::all_of(second, &Interval<T>::is_bounded) ||
        !std::ranges::all_of(walked.cell.value.first, &Interval<T>::is_bounded))
        return true;
    second.resize(HessianAlgebra<T>::place(part.size(), 0));
    Box<T> slopes =
        walk(formula, centre, GradientAlgebra<T>{part.size()}, walked.branches).cell.value;
    slopes.resize(part.size());
    for (Stationarity<T>& row : rows) {
        row.value = slopes[row.axis];
        for (std::size_t j = 0; j < part.size(); ++j)
            row.factors.push_back(second[HessianAlgebra<T>::place(row.axis, j)]);
    }
    precondition(rows);
    for (auto& [axis, value, factors] : rows) {
        const Interval<T> own = std::exchange(factors[axis], 0);
        const Interval<T> rest = value + change_from(centre, part, factors);
        if (own.contains_zero() && rest.contains_zero()) continue;
        part[axis] = intersection(part[axis], centre[axis] - rest / own);
        if (part[axis].is_empty()) return false;
    }
    return true;
}

template bool narrow_to_extrema(const Formula<double>&, const FuzzyBox<double>&, Box<double>&);
template bool narrow_to_extrema(const Formula<Real>&, const FuzzyBox<Real>&, Box<Real>&);

}  // namespace dcompute::detail
