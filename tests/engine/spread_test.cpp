#include "engine/spread/spread.hpp"

#include "tests/support/catch.hpp"

namespace dcompute::detail {
namespace {

TEST_CASE("the parts of a batch are whole grains, and none is empty") {
    for (const std::uint64_t terms : {1, 7, 8, 9, 64, 1000, 1'000'003}) {
        for (const int ranks : {2, 3, 8, 100}) {
            for (const double steepness : {-9.0, 0.0, 9.0}) {
                Spread spread;
                spread.grain = 8;
                spread.term_cost = [&](std::uint64_t k, std::uint64_t) {
                    return std::pow(static_cast<double>(k), steepness);
                };
                const auto cuts = even_cuts(spread, {5, 5 + terms}, ranks);
                CHECK(cuts.size() - 1 == std::min<std::uint64_t>(ceil_div(terms, 8), ranks));
                CHECK((cuts.front() == 5 && cuts.back() == 5 + terms));
                for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
                    CHECK((cuts[i] < cuts[i + 1] && cuts[i] % 8 == 5));
                }
            }
        }
    }
}

TEST_CASE("the parts of a batch cost the same") {
    Spread spread;
    CHECK(even_cuts(spread, {0, 4096}, 4) == std::vector<std::uint64_t>{0, 1024, 2048, 3072, 4096});
    // The cost up to a term is its square.
    spread.term_cost = [](std::uint64_t k, std::uint64_t) { return static_cast<double>(k); };
    const auto cuts = even_cuts(spread, {0, 1'000'000}, 4);
    for (int part = 1; part < 4; ++part) {
        CHECK(std::abs(static_cast<double>(cuts[part]) - 1e6 * std::sqrt(part / 4.0)) < 1000);
    }
}

}  // namespace
}  // namespace dcompute::detail
