// Sawada's circumscribed-sphere method (1995); docs/bounds/solving.md, "The sphere method".
#include <atomic>
#include <random>

#include "engine/runtime/parallel.hpp"
#include "mpverify/solve/lazy_numbers.hpp"
#include "mpverify/solve/quotient_algebra.hpp"
#include "mpverify/solve/roots/sturm.hpp"

namespace dcompute::detail {
namespace {

/// The tolerance of the paper's example. It is reset where roots are closer.
constexpr std::int64_t first_tolerance_bits = 13;

/// For each of the first variables, which root of its eliminant.
using Candidate = std::vector<std::size_t>;

class SphereMethod {
public:
    SphereMethod(const Context& context, const QuotientAlgebra& algebra)
        : context_(context), algebra_(algebra) {
        context.begin_phase("eliminants");
        const std::vector<ZPoly> eliminants = algebra.eliminants(context);
        bool are_all_real = true;
        for (const ZPoly& eliminant : eliminants) {
            roots_.push_back(SturmSequence(eliminant).isolate(context));
            are_all_real = are_all_real && std::ssize(roots_.back()) == degree_of(eliminant);
        }
        if (!are_all_real) distinct_solutions_ = algebra.radical(context, eliminants).second;
        for (std::int64_t bits = first_tolerance_bits; !approximate(bits);) bits += bits / 2;
    }

    std::vector<Solution> solve(SphereStatistics& statistics) {
        statistics.candidates = 1;
        for (const auto& roots : roots_) statistics.candidates *= roots.size();
        context_.begin_phase("pruning");
        const std::vector<Candidate> candidates = prune();
        statistics.after_pruning = candidates.size();

        context_.begin_phase("spheres", 1);
        const std::size_t size = algebra_.dimension();
        squares_ = QMatrix(size, size);
        for (std::size_t i = 0; i < roots_.size() && !candidates.empty(); ++i) {
            QMatrix square(size, size);
            fmpq_mat_mul(square, algebra_.variable(i), algebra_.variable(i));
            fmpq_mat_add(squares_, squares_, square);
        }
        std::vector<Solution> solutions(candidates.size());
        parallel_for(context_.threads, candidates.size(), [&](std::size_t c) {
            solutions[c].multiplicity = multiplicity(candidates[c]);
            for (std::size_t i = 0; i < roots_.size(); ++i)
                solutions[c].numbers.push_back(lazy_root(roots_[i][candidates[c][i]]));
            context_.advance(1 / static_cast<double>(candidates.size()));
        });
        statistics.moved_centres = moved_centres_;
        std::erase_if(solutions,
                      [](const Solution& solution) { return solution.multiplicity == 0; });
        return solutions;
    }

private:
    /// Finds a short number within the tolerance of each root. Returns whether they are far enough
    /// apart, both for spheres with a moved centre and for pruning.
    bool approximate(std::int64_t bits) {
        tolerance_ = mpq_class(1) >> bits;
        centres_.assign(roots_.size(), {});
        for (std::size_t i = 0; i < roots_.size(); ++i) {
            for (RealRoot& root : roots_[i]) {
                const Ball x = root.enclose(context_, bits + 1);
                const mpq_class centre =
                    to_mpq(Ball(shifted(x.mantissa(), x.exponent() + bits + 1), -bits - 1));
                if (!centres_[i].empty() &&
                    centre - centres_[i].back() < (2 * roots_.size() + 2) * tolerance_)
                    return false;
                centres_[i].push_back(centre);
            }
        }
        return true;
    }

    /// Keeps the candidates whose every partial sum of coordinates is near that of some solution.
    [[nodiscard]] std::vector<Candidate> prune() const {
        std::vector<Candidate> kept(1);
        for (std::size_t count = 1; count <= roots_.size() && !kept.empty(); ++count) {
            const SturmSequence sums(squarefree_part(
                characteristic_polynomial(algebra_.linear_form(std::vector<mpq_class>(count, 1)))));
            std::vector<Candidate> longer;
            for (Candidate& candidate : kept) {
                context_.advance(0);
                mpq_class start;
                for (std::size_t i = 0; i < candidate.size(); ++i)
                    start += centres_[i][candidate[i]];
                for (candidate.push_back(0); candidate.back() < roots_[count - 1].size();
                     ++candidate.back()) {
                    const mpq_class sum = start + centres_[count - 1][candidate.back()];
                    if (sums.count_roots(sum - count * tolerance_, sum + count * tolerance_) > 0)
                        longer.push_back(candidate);
                }
            }
            kept = std::move(longer);
        }
        return kept;
    }

    /// Its roots are the squared distances from the centre to the solutions.
    [[nodiscard]] ZPoly distances_from(const std::vector<mpq_class>& centre) const {
        std::vector<mpq_class> weights;
        mpq_class norm;
        for (const mpq_class& x : centre) {
            weights.emplace_back(-2 * x);
            norm += x * x;
        }
        QMatrix distance = algebra_.linear_form(weights);
        fmpq_mat_add(distance, distance, squares_);
        for (slong i = 0; i < distance->r; ++i)
            fmpq_add(fmpq_mat_entry(distance, i, i), fmpq_mat_entry(distance, i, i), to_fmpq(norm));
        return characteristic_polynomial(distance);
    }

    /// Of the solution in the candidate's sphere; 0 if there is none.
    std::uint64_t multiplicity(const Candidate& candidate) {
        const mpq_class reach = distinct_solutions_ ? 2 * tolerance_ : tolerance_;
        const mpq_class squared_radius = roots_.size() * reach * reach;
        std::mt19937_64 random;
        for (int moves = 0;; ++moves) {
            std::vector<mpq_class> centre;
            const int grid_bits = std::min(2 * moves, 60);
            for (std::size_t i = 0; i < candidate.size(); ++i) {
                centre.emplace_back(centres_[i][candidate[i]] +
                                    (tolerance_ * (random() % (1UL << grid_bits)) >> grid_bits));
            }
            std::uint64_t inside = 0;
            std::size_t distinct = 0;
            for (const auto& [factor, repeats] : squarefree_factors(distances_from(centre))) {
                inside +=
                    repeats * SturmSequence(factor).count_roots(-squared_radius, squared_radius);
                distinct += degree_of(factor);
            }
            // A complex solution at a real distance would share it with its conjugate.
            if (inside == 0 || distinct == distinct_solutions_.value_or(distinct)) return inside;
            if (moves == 0) ++moved_centres_;
        }
    }

    const Context& context_;
    const QuotientAlgebra& algebra_;
    std::vector<std::vector<RealRoot>> roots_;
    /// Their number, if some are not real.
    std::optional<std::size_t> distinct_solutions_;
    mpq_class tolerance_;
    std::vector<std::vector<mpq_class>> centres_;
    /// The multiplication by the sum of the variables' squares.
    QMatrix squares_;
    std::atomic<std::uint64_t> moved_centres_ = 0;
};

}  // namespace

std::vector<Solution> solve_by_spheres(const Context& context, const System& system,
                                       SphereStatistics& statistics) {
    context.begin_phase("exact basis");
    const QuotientAlgebra algebra(context, system);
    if (algebra.dimension() == 0) return {};
    return SphereMethod(context, algebra).solve(statistics);
}

}  // namespace dcompute::detail
