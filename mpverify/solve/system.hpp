// A system of polynomial equations with whole coefficients, and its readers (docs/solving.md).
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <span>

#include "mpverify/expression/expression.hpp"

namespace dcompute::detail {

inline constexpr std::size_t max_system_variables = 64;
/// Of a polynomial in one variable, and of one in several.
inline constexpr std::uint64_t max_single_degree = 10'000;
inline constexpr std::uint64_t max_system_degree = 1'000;
/// The complex solutions of a system, counted with their multiplicities.
inline constexpr std::size_t max_system_solutions = 5'000;
/// Of one expanded polynomial.
inline constexpr double max_expanded_bits = 0x1p31;

using Exponents = std::vector<std::uint16_t>;

/// The order of monomials, given their weighted degrees.
inline bool is_greater(std::uint64_t a_degree, std::span<const std::uint16_t> a,
                       std::uint64_t b_degree, std::span<const std::uint16_t> b) {
    if (a_degree != b_degree) return a_degree > b_degree;
    return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

struct SystemTerm {
    Exponents exponents;
    mpz_class coefficient;
};

/// Not zero. Its terms descend in the order of its system.
using SystemPolynomial = std::vector<SystemTerm>;

struct System {
    std::vector<std::string> variables;
    /// Each is set to zero.
    std::vector<SystemPolynomial> polynomials;
    /// None of these may be zero.
    std::vector<SystemPolynomial> divisors{};
    /// Monomials are ordered by their degree, with these weights on the variables or else with 1,
    /// and then reverse lexicographically.
    std::vector<std::uint64_t> weights{};
};

// These throw InputError with the line and column, and LimitError past the limits above.

/// msolve's format, or plain equations.
System read_system(std::string_view text);

/// One equation in at most one variable, which may span lines; or such a system in msolve's format.
System read_polynomial(std::string_view text);

/// left = right
struct WrittenEquation {
    Expression left;
    std::optional<Expression> right;
};

System expand(std::vector<std::string> variables, std::span<const WrittenEquation> equations);

/// The same solutions without divisors: the inverse of each is a further variable, after the others
/// and without a name.
System with_inverses(System system);

/// With weights under which the polynomials are nearer to a Groebner basis, if there are any.
System weighted(System system);

/// The system in the real and imaginary parts of each variable, which follow each other.
System split_into_parts(const System& system);

}  // namespace dcompute::detail
