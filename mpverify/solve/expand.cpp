// From expressions to expanded polynomials. Each step's size is bounded before it is taken.
#include "mpverify/solve/flint.hpp"
// After the other FLINT headers.
#include <flint/fmpq_mpoly.h>

#include <cmath>
#include <memory>

#include "mpverify/expression/evaluate.hpp"
#include "mpverify/solve/system.hpp"

namespace dcompute::detail {
namespace {

class Ring {
public:
    using Element = std::shared_ptr<fmpq_mpoly_struct>;

    explicit Ring(std::size_t variables) : variables_(variables) {
        fmpq_mpoly_ctx_init(context_, std::max<slong>(static_cast<slong>(variables), 1),
                            ORD_DEGREVLEX);
    }
    Ring(const Ring&) = delete;
    Ring& operator=(const Ring&) = delete;
    ~Ring() { fmpq_mpoly_ctx_clear(context_); }

    /// The result of a FLINT function with these operands.
    template <class Function, class... Operands>
    Element make(Function function, const Operands&... operands) {
        Element result(new fmpq_mpoly_struct, [this](fmpq_mpoly_struct* x) {
            fmpq_mpoly_clear(x, context_);
            delete x;
        });
        fmpq_mpoly_init(result.get(), context_);
        function(result.get(), raw(operands)..., context_);
        return result;
    }

    Element constant(const mpq_class& value) { return make(fmpq_mpoly_set_fmpq, to_fmpq(value)); }

    [[nodiscard]] std::optional<mpq_class> value_of(const Element& x) const {
        if (fmpq_mpoly_is_fmpq(x.get(), context_) == 0) return std::nullopt;
        Fmpq value;
        fmpq_mpoly_get_fmpq(value, x.get(), context_);
        return mpq_class(to_mpz(&value->num), to_mpz(&value->den));
    }

    /// Refuses the product of a^count and b, if it may pass a limit.
    void admit(const Element& a, double count, const Element& b) const {
        const Size x = size_of(a);
        const Size y = size_of(b);
        const double degree = count * x.degree + y.degree;
        const std::uint64_t most = variables_ <= 1 ? max_single_degree : max_system_degree;
        if (degree > static_cast<double>(most)) {
            throw LimitError("the degree is past the limit of " + std::to_string(most));
        }
        const double terms = std::min(monomials_of(degree, static_cast<double>(variables_)),
                                      monomials_of(count, x.terms - 1) * y.terms);
        if (terms * (count * x.bits + y.bits + 16 * limb_bits) > max_expanded_bits) {
            throw LimitError("the expanded polynomial may be past the limit of 256 MiB");
        }
    }

    Element product(const Element& a, const Element& b) {
        admit(a, 1, b);
        return make(fmpq_mpoly_mul, a, b);
    }

    Element power(const Element& a, const mpz_class& exponent) {
        admit(a, exponent > 1e18 ? 1e18 : exponent.get_d(), constant(1));
        return make(fmpq_mpoly_pow_ui, a, exponent.get_ui());
    }

    [[nodiscard]] bool are_proportional(const Element& a, const Element& b) const {
        return fmpz_mpoly_equal(a->zpoly, b->zpoly, context_->zctx) != 0;
    }

    /// Adds it, with whole coefficients, unless it is zero.
    void add_to(std::vector<SystemPolynomial>& polynomials, const Element& x) const {
        const fmpz_mpoly_struct* whole = x->zpoly;
        SystemPolynomial terms;
        std::vector<ulong> exponents(variables_ + 1);
        for (slong i = 0; i < whole->length; ++i) {
            fmpq_mpoly_get_term_exp_ui(exponents.data(), x.get(), i, context_);
            terms.push_back({{exponents.begin(), exponents.end() - 1}, to_mpz(whole->coeffs + i)});
        }
        if (!terms.empty()) polynomials.push_back(std::move(terms));
    }

private:
    struct Size {
        double degree;
        double terms;
        /// Of the sum of the coefficients.
        double bits;
    };

    static const fmpq_mpoly_struct* raw(const Element& x) { return x.get(); }
    template <class Other>
    static const Other& raw(const Other& x) {
        return x;
    }

    /// In so many variables, up to a degree.
    static double monomials_of(double degree, double variables) {
        double count = 1;
        for (int i = 1; i <= std::min(degree, variables) && count < 0x1p60; ++i)
            count *= (std::max(degree, variables) + i) / i;
        return count;
    }

    [[nodiscard]] Size size_of(const Element& x) const {
        const auto terms = static_cast<double>(std::max<slong>(x->zpoly->length, 1));
        const slong bits = std::abs(fmpz_mpoly_max_bits(x->zpoly)) +
                           static_cast<slong>(fmpq_height_bits(x->content));
        return {
            static_cast<double>(std::max<slong>(fmpq_mpoly_total_degree_si(x.get(), context_), 0)),
            terms, static_cast<double>(std::max<slong>(bits - 2, 0)) + std::log2(terms)};
    }

    std::size_t variables_;
    fmpq_mpoly_ctx_t context_;
};

using Element = Ring::Element;

[[noreturn]] void refuse(const Node& node, const std::string& reason) {
    throw InputError(node.place.annotate("not a polynomial with rational coefficients: " + reason));
}

/// The value of a node without variables, such as 1e-3 or sqrt(4).
mpq_class exact_constant(const std::vector<Node>& nodes, std::size_t index) {
    const Node& node = nodes[index];
    const std::string name = node.operation == Operation::constant
                                 ? node.text
                                 : "this value of " + std::string(name_of(node.operation));
    const Context context;
    const Expression part = extract_expression(nodes, index);
    if (std::ranges::count(part.nodes, Operation::variable, &Node::operation) != 0) {
        refuse(node, "a variable stands in " + std::string(name_of(node.operation)));
    }
    const Enclosure value = Evaluator(context, part, {}).evaluate(survey_bits);
    if (value.exact() == nullptr)
        refuse(node, name + " is not an exact rational of a moderate length");
    if (static_cast<double>(value.exact()->expanded_bits()) > max_expanded_bits / 64) {
        throw LimitError(
            node.place.annotate("a coefficient is past the limit of ten million digits"));
    }
    const Rational exact = expanded(context, *value.exact());
    mpq_class result(mpz_class(exact.numerator.mpz().get()),
                     mpz_class(exact.denominator.mpz().get()));
    result.canonicalize();
    return result;
}

/// A quotient of polynomials. The denominator is null for 1.
struct Quotient {
    Element above;
    Element below{};
};

/// Expands equations, and notes what they divide by. Every denominator is a product of factors of
/// those divisors.
class Expander {
public:
    Expander(Ring& ring, const std::vector<std::string>& variables)
        : ring_(ring), variables_(variables) {}

    /// A polynomial with the same zeros, where no divisor is zero.
    Element numerator_of(const WrittenEquation& equation) {
        const Quotient left = expand_side(equation.left);
        return equation.right ? sum(fmpq_mpoly_sub, left, expand_side(*equation.right)).above
                              : left.above;
    }

    [[nodiscard]] const std::vector<Element>& divisors() const { return divisors_; }

private:
    Element times(const Element& a, const Element& b) {
        return !a ? b : !b ? a : ring_.product(a, b);
    }

    template <class Combine>
    Quotient sum(Combine combine, const Quotient& a, const Quotient& b) {
        Element a_rest = a.below;
        Element b_rest = b.below;
        if (a_rest && b_rest) {
            // A failed search for the common factor leaves zero.
            const Element common = ring_.make(fmpq_mpoly_gcd, a_rest, b_rest);
            if (!ring_.value_of(common)) {
                a_rest = ring_.make(fmpq_mpoly_divides, a_rest, common);
                b_rest = ring_.make(fmpq_mpoly_divides, b_rest, common);
            }
        }
        return {ring_.make(combine, times(a.above, b_rest), times(b.above, a_rest)),
                times(a.below, b_rest)};
    }

    Quotient inverse(const Node& node, const Quotient& x) {
        const Element above = x.below ? x.below : ring_.constant(1);
        if (const auto value = ring_.value_of(x.above)) {
            if (*value == 0) throw InputError(node.place.annotate("division by zero"));
            return {ring_.make(fmpq_mpoly_scalar_div_fmpq, above, to_fmpq(*value))};
        }
        const auto is_same = [&](const Element& known) {
            return ring_.are_proportional(known, x.above);
        };
        if (std::ranges::none_of(divisors_, is_same)) divisors_.push_back(x.above);
        return {above, x.above};
    }

    Quotient product(const Quotient& a, const Quotient& b) {
        return {ring_.product(a.above, b.above), times(a.below, b.below)};
    }

    [[nodiscard]] std::optional<mpq_class> value_of(const Quotient& x) const {
        return x.below ? std::nullopt : ring_.value_of(x.above);
    }

    Quotient expand_node(const std::vector<Node>& nodes, std::size_t index, const Quotient& a,
                         const Quotient& b) {
        const Node& node = nodes[index];
        switch (node.operation) {
            case Operation::variable: {
                const auto place = std::ranges::find(variables_, node.text);
                if (place == variables_.end()) {
                    throw InputError(node.place.annotate(
                        "'" + node.text + "' is not among the variables of the first line"));
                }
                return {ring_.make(fmpq_mpoly_gen, place - variables_.begin())};
            }
            case Operation::add:
                return sum(fmpq_mpoly_add, a, b);
            case Operation::subtract:
                return sum(fmpq_mpoly_sub, a, b);
            case Operation::negate:
                return {ring_.make(fmpq_mpoly_neg, a.above), a.below};
            case Operation::multiply:
                return product(a, b);
            case Operation::divide:
                return product(a, inverse(node, b));
            case Operation::power: {
                const auto exponent = value_of(b);
                if (!exponent) refuse(node, "a variable stands in an exponent");
                const bool is_whole = exponent->get_den() == 1;
                if (value_of(a) && (!is_whole || *exponent < 0 || *exponent > max_single_degree))
                    break;
                if (!is_whole) refuse(node, "a variable's exponent must be a whole number");
                const Quotient base = *exponent < 0 ? inverse(node, a) : a;
                const mpz_class count = abs(exponent->get_num());
                return {ring_.power(base.above, count),
                        base.below ? ring_.power(base.below, count) : nullptr};
            }
            default:
                break;
        }
        return {ring_.constant(exact_constant(nodes, index))};
    }

    Quotient expand_side(const Expression& side) {
        const std::vector<Node>& nodes = side.nodes;
        std::vector<std::size_t> last_use(nodes.size());
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            if (operand_count(nodes[i].operation) != 0)
                last_use[nodes[i].left] = last_use[nodes[i].right] = i;
        }
        std::vector<Quotient> values(nodes.size());
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            const Node& node = nodes[i];
            values[i] = expand_node(nodes, i, values[node.left], values[node.right]);
            for (const std::size_t operand : {node.left, node.right}) {
                if (operand < i && last_use[operand] == i) values[operand] = {};
            }
        }
        return values.back();
    }

    Ring& ring_;
    const std::vector<std::string>& variables_;
    std::vector<Element> divisors_;
};

}  // namespace

System expand(std::vector<std::string> variables, std::span<const WrittenEquation> equations) {
    if (variables.size() > max_system_variables) {
        throw LimitError("a system is limited to " + std::to_string(max_system_variables) +
                         " variables");
    }
    Ring ring(variables.size());
    System system{std::move(variables), {}};
    Expander expander(ring, system.variables);
    for (const WrittenEquation& equation : equations)
        ring.add_to(system.polynomials, expander.numerator_of(equation));
    for (const Element& divisor : expander.divisors()) ring.add_to(system.divisors, divisor);
    return system;
}

System with_inverses(System system) {
    const std::size_t first = system.variables.size();
    const std::size_t count = first + system.divisors.size();
    if (count > max_system_variables) {
        throw LimitError("this system needs a variable for each divisor, and is limited to " +
                         std::to_string(max_system_variables) + " variables");
    }
    system.variables.resize(count);
    for (SystemPolynomial& polynomial : system.polynomials) {
        for (SystemTerm& term : polynomial) term.exponents.resize(count);
    }
    for (std::size_t i = first; SystemPolynomial & divisor : std::exchange(system.divisors, {})) {
        for (SystemTerm& term : divisor) {
            term.exponents.resize(count);
            term.exponents[i] = 1;
        }
        divisor.push_back({Exponents(count), -1});
        system.polynomials.push_back(std::move(divisor));
        ++i;
    }
    return system;
}

System split_into_parts(const System& system) {
    System parts;
    for (const std::string& name : system.variables)
        parts.variables.insert(parts.variables.end(), {name.empty() ? "" : "Re " + name,
                                                       name.empty() ? "" : "Im " + name});
    Ring ring(parts.variables.size());
    for (const SystemPolynomial& polynomial : system.polynomials) {
        std::array sum{ring.constant(0), ring.constant(0)};
        for (const auto& [exponents, coefficient] : polynomial) {
            std::array term{ring.constant(coefficient), ring.constant(0)};
            for (std::size_t i = 0; i < exponents.size(); ++i) {
                const auto times = [&](std::size_t part, std::size_t of_variable) {
                    return ring.make(
                        fmpq_mpoly_mul, term[part],
                        ring.make(fmpq_mpoly_gen, static_cast<slong>(2 * i + of_variable)));
                };
                for (int done = 0; done < exponents[i]; ++done) {
                    term = {ring.make(fmpq_mpoly_sub, times(0, 0), times(1, 1)),
                            ring.make(fmpq_mpoly_add, times(0, 1), times(1, 0))};
                }
            }
            for (std::size_t part = 0; part < 2; ++part)
                sum[part] = ring.make(fmpq_mpoly_add, sum[part], term[part]);
        }
        for (const Element& part : sum) ring.add_to(parts.polynomials, part);
    }
    return parts;
}

}  // namespace dcompute::detail
