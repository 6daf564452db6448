// With t the linear form and L any linear map on the quotient, the sequence L(t^j) has the minimal
// polynomial f of t, and L(x t^j) the same recurrence. The ratio of their generating functions is x
// as a function of t. One product of a matrix and a vector for each j gives all these sequences.
#include "mpverify/solve/modular_points.hpp"

#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>
#include <flint/ulong_extras.h>

#include "engine/runtime/parallel.hpp"

namespace dcompute::detail {
namespace {

/// The sizes of the random weights that are tried. Small ones keep the coefficients short.
constexpr std::array weight_bits{2, 3, 4, 6, 9, 13, 18, 24};
/// A reconstruction is believed if it leaves this many bits of the modulus unused.
constexpr std::size_t spare_bits = 40;

struct ResiduePolynomial {
    using Raw = nmod_poly_struct;
    static void init(Raw* x, Limb modulus = 2) { nmod_poly_init(x, modulus); }
    static void clear(Raw* x) { nmod_poly_clear(x); }
};
using PolyModP = Flint<ResiduePolynomial>;

/// The monic polynomial of the shortest recurrence.
PolyModP recurrence_of(const std::vector<Limb>& sequence, Limb prime) {
    nmod_berlekamp_massey_t state;
    nmod_berlekamp_massey_init(state, prime);
    nmod_berlekamp_massey_add_points(state, sequence.data(), std::ssize(sequence));
    nmod_berlekamp_massey_reduce(state);
    PolyModP f(prime);
    nmod_poly_make_monic(f, nmod_berlekamp_massey_V_poly(state));
    nmod_berlekamp_massey_clear(state);
    return f;
}

/// f times the sum of sequence[j] / T^(j+1).
PolyModP numerator_of(const std::vector<Limb>& sequence, const PolyModP& f) {
    const slong degree = nmod_poly_degree(f);
    PolyModP result(f->mod.n);
    for (slong j = 0; j < degree; ++j) nmod_poly_set_coeff_ui(result, degree - 1 - j, sequence[j]);
    nmod_poly_mul(result, result, f);
    nmod_poly_shift_right(result, result, degree);
    return result;
}

/// Fractions with one growing denominator, from their residues.
class Reconstruction {
public:
    void add(const std::vector<std::uint32_t>& image, Limb prime) {
        values_.resize(image.size());
        const Limb inverse = power_mod(mpz_fdiv_ui(modulus_.get_mpz_t(), prime), prime - 2, prime);
        for (std::size_t i = 0; i < image.size(); ++i) {
            const Limb gap = image[i] + prime - mpz_fdiv_ui(values_[i].get_mpz_t(), prime);
            mpz_addmul_ui(values_[i].get_mpz_t(), modulus_.get_mpz_t(), gap * inverse % prime);
        }
        modulus_ *= prime;
    }

    /// The fractions times their common denominator.
    [[nodiscard]] std::optional<std::vector<mpz_class>> numerators() const {
        const auto bits = [](const mpz_class& x) { return mpz_sizeinbase(x.get_mpz_t(), 2); };
        const auto balanced = [&](const mpz_class& x) {
            const mpz_class rest = x % modulus_;
            return 2 * rest > modulus_ ? mpz_class(rest - modulus_) : rest;
        };
        mpz_class denominator = 1;
        for (const mpz_class& value : values_) {
            if (bits(balanced(value * denominator)) + spare_bits < bits(modulus_)) continue;
            const mpz_class rest = value * denominator % modulus_;
            Fmpq fraction;
            if (fmpq_reconstruct_fmpz(fraction, to_fmpz(rest.get_mpz_t()),
                                      to_fmpz(modulus_.get_mpz_t())) == 0 ||
                fmpz_bits(&fraction->num) + fmpz_bits(&fraction->den) + spare_bits >
                    bits(modulus_)) {
                return std::nullopt;
            }
            denominator *= to_mpz(&fraction->den);
        }
        std::vector<mpz_class> all;
        for (const mpz_class& value : values_) {
            all.push_back(balanced(value * denominator));
            if (bits(all.back()) + spare_bits / 2 > bits(modulus_)) return std::nullopt;
        }
        return all;
    }

private:
    mpz_class modulus_ = 1;
    std::vector<mpz_class> values_;
};

Parametrisation assemble(const std::vector<mpz_class>& coefficients, std::size_t degree) {
    std::vector<ZPoly> all(coefficients.size() / (degree + 1));
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
        fmpz_poly_set_coeff_fmpz(all[i / (degree + 1)],
                                 static_cast<slong>(degree - i % (degree + 1)),
                                 to_fmpz(coefficients[i].get_mpz_t()));
    }
    Parametrisation points{{{{}, 1}}, {all.begin() + 1, all.end()}, derivative_of(all[0])};
    fmpz_poly_primitive_part(points.factors[0].polynomial, all[0]);
    return points;
}

}  // namespace

ModularPoints::ModularPoints(const Context& context, const System& system, std::uint64_t seed)
    : context_(context),
      system_(system),
      random_(seed),
      prime_((1U << 30) + random_() % (1U << 29)),
      first_field_(next_field()),
      trace_(context, system, first_field_, first_basis_),
      standard_(trace_.standard_monomials()) {}

std::optional<std::size_t> ModularPoints::count() const {
    return standard_ ? std::optional(standard_->size()) : std::nullopt;
}

/// The next prime that divides no coefficient.
PrimeField ModularPoints::next_field() {
    const auto is_divisible = [&](const SystemTerm& term) {
        return PrimeField(prime_).image(term.coefficient) == 0;
    };
    do {
        prime_ = n_nextprime(prime_, 1);
    } while (std::ranges::any_of(
        system_.polynomials, [&](const auto& f) { return std::ranges::any_of(f, is_divisible); }));
    return PrimeField(prime_);
}

/// The form times each standard monomial, and then each variable.
void ModularPoints::plan_form() {
    std::vector<std::vector<std::size_t>> forms(1);
    std::vector<Trace::Product> products;
    for (const Monomial m : *standard_) products.push_back({m, 0});
    for (std::size_t i = 0; i < weights_.size(); ++i) {
        if (weights_[i] != 0) forms[0].push_back(i);
        products.push_back({Monomials::one, forms.size()});
        forms.push_back({i});
    }
    if (const auto& order = system_.weights; !order.empty()) {
        std::ranges::stable_sort(forms[0], std::greater(), [&](std::size_t i) { return order[i]; });
    }
    form_variables_ = forms[0];
    plan_ = trace_.plan(*standard_, forms, products);
}

ModularPoints::Failure ModularPoints::image(PrimeField field, Polynomials<PrimeField> polynomials,
                                            Image& result) const {
    const Limb prime = field.prime();
    const std::size_t degree = standard_->size();
    polynomials.emplace_back();
    for (const std::size_t i : form_variables_)
        polynomials.back().push_back(field.image(weights_[i].get_num()));
    polynomials.resize(polynomials.size() + weights_.size(), {1});
    Eliminator eliminator(field, plan_.shape, polynomials);
    std::vector<ReducedRow<PrimeField>> rows;
    for (std::size_t i = 0; i < plan_.shape.targets.size(); ++i) {
        rows.push_back(eliminator.normal_form(i));
        rows.back().columns.pop_back();
        for (std::uint32_t& column : rows.back().columns) column = plan_.places[column];
    }

    // L(m t^j) for each standard monomial m. L is the same for every prime.
    std::vector<std::uint32_t> values(degree);
    std::ranges::generate(values,
                          [generator = std::mt19937()]() mutable { return generator() >> 2; });
    std::vector<std::vector<Limb>> sequences(1 + weights_.size());
    const auto value_of = [&](const ReducedRow<PrimeField>& row) {
        Uint128 sum = 0;
        for (std::size_t k = 0; k < row.columns.size(); ++k)
            sum += Limb{row.coefficients[k]} * values[row.columns[k]];
        return static_cast<std::uint32_t>(sum < prime ? sum : sum % prime);
    };
    for (std::vector<std::uint32_t> next(degree); sequences[0].size() < 2 * degree;
         values.swap(next)) {
        for (std::size_t i = 0; i < weights_.size() && sequences[0].size() < degree; ++i)
            sequences[1 + i].push_back(value_of(rows[degree + i]));
        sequences[0].push_back(values[0]);
        std::transform(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(degree),
                       next.begin(), value_of);
    }

    const PolyModP f = recurrence_of(sequences[0], prime);
    if (nmod_poly_is_squarefree(f) == 0) return Failure::not_simple;
    if (nmod_poly_degree(f) != static_cast<slong>(degree)) return Failure::not_separated;
    // Over the derivative, the numerators' coefficients are about as short as the polynomial's.
    PolyModP scale(prime);
    PolyModP common(prime);
    PolyModP unused(prime);
    nmod_poly_xgcd(common, scale, unused, numerator_of(sequences[0], f), f);
    nmod_poly_derivative(unused, f);
    nmod_poly_mulmod(scale, scale, unused, f);
    const auto append = [&](const PolyModP& g) {
        for (auto k = static_cast<slong>(degree); k >= 0; --k)
            result.push_back(nmod_poly_get_coeff_ui(g, k));
    };
    append(f);
    for (std::size_t i = 1; i < sequences.size(); ++i) {
        nmod_poly_mulmod(unused, numerator_of(sequences[i], f), scale, f);
        append(unused);
    }
    return Failure::none;
}

bool ModularPoints::separate() {
    // The least variable's multiples are mostly standard or leading monomials, which costs least.
    const auto& order = system_.weights;
    const std::size_t least =
        order.empty() ? system_.variables.size() - 1
                      : order.rend() - std::min_element(order.rbegin(), order.rend()) - 1;
    weights_.assign(system_.variables.size(), 0);
    weights_[least] = 1;
    for (const int bits : weight_bits) {
        plan_form();
        Image unused;
        const Failure failure = image(first_field_, first_basis_, unused);
        if (failure != Failure::not_separated) return failure == Failure::none;
        for (mpq_class& weight : weights_)
            weight = static_cast<long>(random_() % (2U << bits)) - (1L << bits);
        weights_[least] = 1;
    }
    return false;
}

std::optional<Parametrisation> ModularPoints::lift(
    FunctionRef<bool(const Parametrisation&)> accept) {
    Reconstruction reconstruction;
    std::optional<std::vector<mpz_class>> rejected;
    for (std::size_t good = 0, bad = 0; bad <= good / 2 + 4;) {
        std::vector<PrimeField> fields;
        while (fields.size() < std::max<std::size_t>(good / 4, 2) ||
               fields.size() % context_.threads != 0)
            fields.push_back(next_field());
        std::vector<Image> images(fields.size());
        parallel_for(context_.threads, fields.size(), [&](std::size_t i) {
            if (auto basis = trace_.replay(context_, system_, fields[i]))
                image(fields[i], std::move(*basis), images[i]);
        });
        for (std::size_t i = 0; i < fields.size(); ++i) {
            ++(images[i].empty() ? bad : good);
            if (!images[i].empty()) reconstruction.add(images[i], fields[i].prime());
        }
        auto coefficients = good == 0 ? std::nullopt : reconstruction.numerators();
        if (!coefficients) continue;
        if (coefficients == rejected) break;
        Parametrisation points = assemble(*coefficients, standard_->size());
        if (accept(points)) return points;
        rejected = std::move(coefficients);
    }
    return std::nullopt;
}

}  // namespace dcompute::detail
