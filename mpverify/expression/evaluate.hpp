// An expression's value over exact rationals and balls, and its certified digits.
#pragma once

#include <map>

#include "mpverify/certify/certify.hpp"
#include "mpverify/expression/expression.hpp"
#include "mpverify/expression/proof/prove.hpp"
#include "radix/files/number_file.hpp"

namespace dcompute::detail {

/// The values of free variables, by name.
using Inputs = std::map<std::string, Exact>;

/// Throws LimitError past `max_decimal_exponent`.
Exact to_exact(const Context& context, const WrittenNumber& number);

/// Evaluates one expression at one precision after another. Each pass computes a node once and
/// frees its value after the last use; exact values are kept for the next pass. Where a ball
/// cannot decide, it tries to prove that values are rational.
class Evaluator {
public:
    /// Refers to its arguments. Throws InputError for a variable without a value.
    Evaluator(const Context& context, const Expression& expression, const Inputs& inputs);

    /// An upper estimate of the memory that the next pass takes.
    [[nodiscard]] std::uint64_t peak_bytes(std::int64_t precision_bits) const;

    /// After a survey, throws LimitError if that shows the next pass to be too much work.
    void require_work(std::int64_t precision_bits) const;

    /// Throws InputError outside a domain, NeedsPrecision and LimitError.
    Enclosure evaluate(std::int64_t precision_bits);

    /// For a caller that the last ball, narrow as it was, has not served. Returns whether some
    /// value was proved to be rational, which the next pass then uses.
    bool prove();

private:
    Enclosure pass(std::int64_t precision_bits, std::int64_t exact_bits);
    bool prove_at(std::size_t target, proof::Budget& budget);
    [[nodiscard]] bool has_narrow_operands(const Node& node) const;
    [[nodiscard]] std::uint64_t work_bytes(const Node& node, std::int64_t precision_bits) const;
    [[nodiscard]] bool is_settled(std::size_t index) const;
    [[nodiscard]] std::vector<std::size_t> find_last_uses() const;
    [[nodiscard]] std::int64_t max_exact_bits(std::int64_t precision_bits) const;

    const Context& context_;
    const std::vector<Node>& nodes_;
    const Inputs& inputs_;
    std::vector<std::optional<Enclosure>> values_;
    std::vector<proof::Sketch> sketches_;
    /// The last pass has shown the nodes before this one to be defined.
    std::size_t reached_ = 0;
    proof::Budget budget_;
    /// The length of all numbers given.
    std::int64_t input_bits_ = 0;
    int passes_ = 0;
};

/// The value, with a ball even if it is exact. That has the precision, unless 2^14 more bits of
/// working precision do not give it. `require_memory` is as in `Effort`.
Enclosure evaluate_precisely(const Context& context, const Expression& expression,
                             const Inputs& inputs, std::int64_t precision_bits,
                             const std::function<void(std::uint64_t)>& require_memory = {});

/// Unless `effort` names a first precision, a cheap pass finds the one that the value needs.
Certified certify_expression(const Context& context, const Expression& expression,
                             const Inputs& inputs, const Format& format, Effort effort = {});

}  // namespace dcompute::detail
