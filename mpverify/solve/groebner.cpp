#include "mpverify/solve/groebner.hpp"

#include <set>

#include "dcompute/error.hpp"

namespace dcompute::detail {
namespace {

template <class Ring>
Polynomials<Ring> images(const System& system, const Ring& ring) {
    Polynomials<Ring> all;
    for (const SystemPolynomial& polynomial : system.polynomials) {
        all.emplace_back();
        for (const SystemTerm& term : polynomial)
            all.back().push_back(ring.image(term.coefficient));
    }
    return all;
}

}  // namespace

std::optional<std::size_t> Trace::find_reducer(Monomial m) const {
    // A later polynomial is reduced further.
    for (auto i = basis_.rbegin(); i != basis_.rend(); ++i) {
        if (monomials_.divides(lead(*i), m)) return *i;
    }
    return std::nullopt;
}

/// Its columns are still monomials.
MatrixRow Trace::multiple(Monomial factor, std::size_t polynomial) {
    MatrixRow row{polynomial, supports_[polynomial]};
    for (Monomial& m : row.columns) m = monomials_.product(factor, m);
    return row;
}

/// Adds a reducer for each monomial that has one, and numbers the columns. Returns their monomials.
std::vector<Monomial> Trace::complete(MatrixShape& shape) {
    std::vector<Monomial> met;
    std::vector<std::uint32_t> column_of;
    const auto meet = [&](const MatrixRow& row) {
        column_of.resize(monomials_.size());
        for (const Monomial m : row.columns) {
            if (std::exchange(column_of[m], 1) == 0) met.push_back(m);
        }
    };
    for (const MatrixRow& row : shape.targets) meet(row);
    for (std::size_t i = 0; i < met.size(); ++i) {
        if (const auto reducer = find_reducer(met[i])) {
            meet(shape.reducers.emplace_back(
                multiple(monomials_.quotient(met[i], lead(*reducer)), *reducer)));
        }
    }
    std::ranges::sort(met, [&](Monomial a, Monomial b) { return monomials_.is_greater(a, b); });
    for (std::uint32_t i = 0; i < met.size(); ++i) column_of[met[i]] = i;
    for (auto* rows : {&shape.targets, &shape.reducers}) {
        for (MatrixRow& row : *rows) {
            for (std::uint32_t& column : row.columns) column = column_of[column];
        }
    }
    shape.columns = met.size();
    return met;
}

/// Takes out the pairs of the least degree. Both halves of each become targets.
MatrixShape Trace::select(std::vector<Pair>& pairs) {
    const auto degree = [&](const Pair& pair) { return monomials_.degree(pair.lcm); };
    const std::uint64_t least = degree(std::ranges::min(pairs, {}, degree));
    std::set<std::pair<Monomial, std::size_t>> halves;
    std::erase_if(pairs, [&](const Pair& pair) {
        if (degree(pair) == least) halves.insert({{pair.lcm, pair.first}, {pair.lcm, pair.second}});
        return degree(pair) == least;
    });
    MatrixShape shape;
    for (const auto& [lcm, polynomial] : halves) {
        if (find_reducer(lcm) == polynomial) continue;
        shape.targets.push_back(multiple(monomials_.quotient(lcm, lead(polynomial)), polynomial));
    }
    // The smallest go first: they are the cheapest, and their results shorten the others.
    std::ranges::stable_sort(shape.targets, [&](const MatrixRow& a, const MatrixRow& b) {
        return monomials_.is_greater(b.columns[0], a.columns[0]);
    });
    return shape;
}

/// Gebauer and Moeller's update. No leading monomial of the basis divides the new one.
void Trace::add_to_basis(std::size_t polynomial, std::vector<Pair>& pairs) {
    const Monomial head = lead(polynomial);
    std::erase_if(pairs, [&](const Pair& pair) {
        return pair.first != pair.second && monomials_.divides(head, pair.lcm) &&
               monomials_.lcm(head, lead(pair.first)) != pair.lcm &&
               monomials_.lcm(head, lead(pair.second)) != pair.lcm;
    });
    const auto is_coprime = [&](const Pair& pair) {
        return monomials_.degree(pair.lcm) ==
               monomials_.degree(head) + monomials_.degree(lead(pair.first));
    };
    std::vector<Pair> fresh;
    for (const std::size_t other : basis_)
        fresh.push_back({monomials_.lcm(head, lead(other)), other, polynomial});
    std::ranges::stable_sort(fresh, {}, [&](const Pair& pair) {
        return std::pair(monomials_.degree(pair.lcm), !is_coprime(pair));
    });
    std::vector<Monomial> covered;
    for (const Pair& pair : fresh) {
        if (std::ranges::any_of(covered,
                                [&](Monomial m) { return monomials_.divides(m, pair.lcm); }))
            continue;
        covered.push_back(pair.lcm);
        if (!is_coprime(pair)) pairs.push_back(pair);
    }
    std::erase_if(basis_, [&](std::size_t other) { return monomials_.divides(head, lead(other)); });
    basis_.push_back(polynomial);
}

template <class Ring>
Trace::Trace(const Context& context, const System& system, Ring ring, Polynomials<Ring>& result)
    : monomials_(system) {
    result = images(system, ring);
    std::vector<Pair> pairs;
    for (std::size_t i = 0; i < system.polynomials.size(); ++i) {
        supports_.emplace_back();
        for (const SystemTerm& term : system.polynomials[i])
            supports_[i].push_back(monomials_.find(term.exponents));
        pairs.push_back({lead(i), i, i});
    }
    while (!pairs.empty() && !find_reducer(Monomials::one)) {
        context.advance(0);
        Step step{select(pairs), {}};
        const std::vector<Monomial> monomial_of = complete(step.shape);
        std::vector<ReducedRow<Ring>> rows = Eliminator(ring, step.shape, result).echelon();
        std::set<std::size_t> useful;
        for (ReducedRow<Ring>& row : rows) {
            useful.insert(row.target);
            supports_.emplace_back();
            for (const std::uint32_t column : row.columns)
                supports_.back().push_back(monomial_of[column]);
            result.push_back(std::move(row.coefficients));
            step.results.push_back(std::move(row.columns));
            add_to_basis(supports_.size() - 1, pairs);
        }
        std::vector<MatrixRow> targets;
        targets.reserve(useful.size());
        for (const std::size_t target : useful)
            targets.push_back(std::move(step.shape.targets[target]));
        step.shape.targets = std::move(targets);
        if (!rows.empty()) steps_.push_back(std::move(step));
    }
}

template <class Ring>
std::optional<Polynomials<Ring>> Trace::replay(const Context& context, const System& system,
                                               Ring ring) const {
    Polynomials<Ring> all = images(system, ring);
    for (const Step& step : steps_) {
        context.advance(0);
        std::vector<ReducedRow<Ring>> rows = Eliminator(ring, step.shape, all).echelon();
        if (rows.size() != step.results.size()) return std::nullopt;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const Columns& expected = step.results[i];
            if (rows[i].columns[0] != expected[0] ||
                !std::ranges::includes(expected, rows[i].columns))
                return std::nullopt;
            auto& coefficients = all.emplace_back(expected.size());
            for (std::size_t from = 0, to = 0; from < rows[i].columns.size(); ++to) {
                if (expected[to] == rows[i].columns[from])
                    coefficients[to] = std::move(rows[i].coefficients[from++]);
            }
        }
    }
    return all;
}

std::optional<std::size_t> Trace::free_variable() const {
    for (std::size_t i = 0; i < monomials_.exponents(Monomials::one).size(); ++i) {
        const auto is_power = [&](std::size_t p) { return monomials_.is_power_of(lead(p), i); };
        if (std::ranges::none_of(basis_, is_power)) return i;
    }
    return std::nullopt;
}

std::optional<std::vector<Monomial>> Trace::standard_monomials() {
    if (free_variable()) return std::nullopt;
    std::vector<Monomial> standard;
    std::set<Monomial> seen;
    const auto visit = [&](Monomial m) {
        if (seen.insert(m).second && !find_reducer(m)) standard.push_back(m);
    };
    visit(Monomials::one);
    for (std::size_t done = 0; done < standard.size(); ++done) {
        if (standard.size() > max_system_solutions) {
            throw LimitError("the system has more than the limit of " +
                             std::to_string(max_system_solutions) + " complex solutions");
        }
        for (std::size_t i = 0; i < monomials_.exponents(Monomials::one).size(); ++i) {
            visit(monomials_.product(standard[done], monomials_.variable(i)));
        }
    }
    return standard;
}

NormalFormPlan Trace::plan(std::span<const Monomial> standard,
                           std::span<const std::vector<std::size_t>> forms,
                           std::span<const Product> products) {
    NormalFormPlan result;
    for (const auto& [factor, form] : products) {
        MatrixRow& row = result.shape.targets.emplace_back(MatrixRow{supports_.size() + form, {}});
        for (const std::size_t i : forms[form])
            row.columns.push_back(monomials_.product(factor, monomials_.variable(i)));
    }
    const std::vector<Monomial> monomial_of = complete(result.shape);
    std::vector<std::size_t> place_of(monomials_.size());
    for (std::size_t i = 0; i < standard.size(); ++i) place_of[standard[i]] = i;
    for (const Monomial m : monomial_of) result.places.push_back(place_of[m]);
    return result;
}

template Trace::Trace(const Context&, const System&, PrimeField, Polynomials<PrimeField>&);
template Trace::Trace(const Context&, const System&, WholeNumbers, Polynomials<WholeNumbers>&);
template std::optional<Polynomials<PrimeField>> Trace::replay(const Context&, const System&,
                                                              PrimeField) const;
template std::optional<Polynomials<WholeNumbers>> Trace::replay(const Context&, const System&,
                                                                WholeNumbers) const;

}  // namespace dcompute::detail
