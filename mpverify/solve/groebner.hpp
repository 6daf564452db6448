// Groebner bases in a system's order of monomials, by Faugere's F4. A run leaves a trace:
// its matrices, without the rows that reduced to zero. Replaying that in another ring is all
// arithmetic, and a fraction of the work.
#pragma once

#include "engine/runtime/context.hpp"
#include "mpverify/solve/elimination.hpp"
#include "mpverify/solve/monomials.hpp"

namespace dcompute::detail {

/// The coefficients of a trace's polynomials in one ring: the system's first.
template <class Ring>
using Polynomials = std::vector<std::vector<typename Ring::Coefficient>>;

/// The normal forms of some products of a monomial and a linear form.
struct NormalFormPlan {
    /// The targets are multiples of the forms, which follow the trace's polynomials.
    MatrixShape shape;
    /// For each column, its place among the standard monomials.
    std::vector<std::size_t> places;
};

class Trace {
public:
    /// Computes a Groebner basis in the ring, in which no coefficient of the system is zero.
    template <class Ring>
    Trace(const Context& context, const System& system, Ring ring, Polynomials<Ring>& result);

    /// Each polynomial is in the ideal of the system over this ring. Nothing, if one of them has
    /// another leading monomial here, or a monomial more.
    template <class Ring>
    [[nodiscard]] std::optional<Polynomials<Ring>> replay(const Context& context,
                                                          const System& system, Ring ring) const;

    /// The monomials that no leading one divides, from 1 on. Nothing, if they are infinitely many.
    /// Throws LimitError past `max_system_solutions`.
    std::optional<std::vector<Monomial>> standard_monomials();
    /// A variable of which no power is a leading monomial.
    [[nodiscard]] std::optional<std::size_t> free_variable() const;

    struct Product {
        Monomial factor;
        std::size_t form;
    };
    /// A form is given by its variables, from the greatest monomial down.
    NormalFormPlan plan(std::span<const Monomial> standard,
                        std::span<const std::vector<std::size_t>> forms,
                        std::span<const Product> products);

    [[nodiscard]] const Monomials& monomials() const { return monomials_; }

private:
    struct Pair {
        Monomial lcm;
        /// Both are the same for a polynomial of the system.
        std::size_t first;
        std::size_t second;
    };

    struct Step {
        MatrixShape shape;
        std::vector<Columns> results;
    };

    [[nodiscard]] Monomial lead(std::size_t polynomial) const { return supports_[polynomial][0]; }
    [[nodiscard]] std::optional<std::size_t> find_reducer(Monomial m) const;
    MatrixRow multiple(Monomial factor, std::size_t polynomial);
    std::vector<Monomial> complete(MatrixShape& shape);
    MatrixShape select(std::vector<Pair>& pairs);
    void add_to_basis(std::size_t polynomial, std::vector<Pair>& pairs);

    Monomials monomials_;
    std::vector<std::vector<Monomial>> supports_;
    /// No leading monomial of these divides another.
    std::vector<std::size_t> basis_;
    std::vector<Step> steps_;
};

}  // namespace dcompute::detail
