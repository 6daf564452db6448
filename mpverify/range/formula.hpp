// An expression made ready for evaluation over boxes at one precision.
#pragma once

#include <span>

#include "mpverify/expression/evaluate.hpp"
#include "mpverify/interval/functions.hpp"

namespace dcompute::detail {

template <class T>
using Box = std::vector<Interval<T>>;

template <class T>
struct Formula {
    /// One for each node.
    struct Step {
        /// The value of a number, a constant, an input, or a function of those that only balls
        /// take.
        std::optional<Interval<T>> leaf;
        /// A variable's place in the box.
        std::size_t variable = 0;
        bool varies = false;
        /// 1 or -1 if no value on the true box has the other sign, though one beside it may.
        int sign = 0;
        /// The last node that reads this one.
        std::size_t last_use = 0;
    };

    /// Refers to the expression. `model` gives the precision. Throws InputError for a name that is
    /// neither among the variables nor among the inputs, and for a variable in a function that has
    /// no range.
    Formula(const Context& context, const Expression& expression,
            std::span<const std::string> variables, const Inputs& inputs, const T& model);

    /// May cancel a search.
    Monitor* monitor;
    std::span<const Node> nodes;
    std::vector<Step> steps;
    T model;
};

extern template struct Formula<double>;
extern template struct Formula<Real>;

/// Calls body(model) with a double if that has just this precision, and otherwise with a Real.
template <class Body>
auto at_precision(std::int64_t bits, const Body& body) {
    return bits == directed::double_bits ? body(0.0) : body(Real::with_precision(bits));
}

}  // namespace dcompute::detail
