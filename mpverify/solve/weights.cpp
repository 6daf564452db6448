// A triangular system is a Groebner basis as it stands, but only in an order that puts a power of
// each polynomial's own variable first. In the plain order its basis has huge coefficients. The
// weights are chosen to lower Bezout's bound; no proof rests on them.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "mpverify/solve/system.hpp"

namespace dcompute::detail {
namespace {

using Weights = std::vector<std::uint64_t>;

/// Times the limit on degrees, it fits a word.
constexpr std::uint64_t max_weight = std::uint64_t{1} << 44;

std::uint64_t weight_of(const SystemTerm& term, const Weights& weights) {
    return std::inner_product(weights.begin(), weights.end(), term.exponents.begin(),
                              std::uint64_t{0});
}

/// The term that is to lead a polynomial: the highest power of a variable, with no other beside it.
struct Lead {
    const SystemPolynomial* polynomial;
    const SystemTerm* term;
    std::size_t variable;
};

std::vector<Lead> possible_leads(const System& system) {
    std::vector<Lead> leads;
    for (const SystemPolynomial& polynomial : system.polynomials) {
        for (const SystemTerm& term : polynomial) {
            const auto used = std::ranges::max_element(term.exponents);
            const std::size_t variable = used - term.exponents.begin();
            const auto reaches = [&](const SystemTerm& other) {
                return other.exponents[variable] >= *used;
            };
            if (*used != 0 &&
                std::reduce(term.exponents.begin(), term.exponents.end(), 0) == *used &&
                std::ranges::count_if(polynomial, reaches) == 1) {
                leads.push_back({&polynomial, &term, variable});
            }
        }
    }
    return leads;
}

/// The least under which each lead outweighs the rest of its polynomial, if there are such.
std::optional<Weights> weights_for(std::span<const Lead> leads, std::size_t variables) {
    Weights weights(variables, 1);
    for (std::size_t round = 0; round <= leads.size(); ++round) {
        const Weights before = weights;
        for (const auto& [polynomial, lead, variable] : leads) {
            for (const SystemTerm& term : *polynomial) {
                if (&term == lead) continue;
                const std::uint64_t others =
                    weight_of(term, weights) - term.exponents[variable] * weights[variable];
                const int gap = lead->exponents[variable] - term.exponents[variable];
                weights[variable] = std::max(weights[variable], others / gap + 1);
                if (weights[variable] > max_weight) return std::nullopt;
            }
        }
        if (weights == before) return weights;
    }
    return std::nullopt;
}

double log2_bezout_bound(const System& system, const Weights& weights) {
    double bound = 0;
    for (const SystemPolynomial& polynomial : system.polynomials) {
        std::uint64_t degree = 1;
        for (const SystemTerm& term : polynomial)
            degree = std::max(degree, weight_of(term, weights));
        bound += std::log2(static_cast<double>(degree));
    }
    for (const std::uint64_t weight : weights) bound -= std::log2(static_cast<double>(weight));
    return bound;
}

}  // namespace

System weighted(System system) {
    // In bits of the bound. Other orders than the plain one tend to be slower.
    constexpr double least_gain = 0.4;
    constexpr double least_total_gain = 0.99;
    Weights best(system.variables.size(), 1);
    const double plain_bound = log2_bezout_bound(system, best);
    double bound = plain_bound;
    std::vector<Lead> open = possible_leads(system);
    for (std::vector<Lead> chosen;;) {
        std::optional<Lead> choice;
        double goal = bound - least_gain;
        for (const Lead& lead : open) {
            chosen.push_back(lead);
            const auto weights = weights_for(chosen, best.size());
            chosen.pop_back();
            if (!weights || log2_bezout_bound(system, *weights) >= goal) continue;
            goal = bound = log2_bezout_bound(system, best = *weights);
            choice = lead;
        }
        if (!choice) break;
        chosen.push_back(*choice);
        std::erase_if(open, [&](const Lead& lead) {
            return lead.polynomial == choice->polynomial || lead.variable == choice->variable;
        });
    }
    if (plain_bound - bound < least_total_gain) return system;
    for (SystemPolynomial& polynomial : system.polynomials) {
        std::ranges::sort(polynomial, [&](const SystemTerm& a, const SystemTerm& b) {
            return is_greater(weight_of(a, best), a.exponents, weight_of(b, best), b.exponents);
        });
    }
    system.weights = std::move(best);
    return system;
}

}  // namespace dcompute::detail
