#include "series/sum/lane_leaves.hpp"

#include <cstdio>
#include <random>
#include "engine/product/ifma/multiply.hpp"
#include "series/sum/leaf.hpp"
#include "series/sum/sum.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/exact.hpp"

namespace dcompute::detail {
namespace {

bool lacks_lanes() {
    if (!ifma::is_allowed({})) std::puts("skipped: the processor has no IFMA");
    return !ifma::is_allowed({});
}

/// Whether the lanes take the range. If so, they must agree with one leaf after the other.
bool lanes_take(const Series& series, TermRange range) {
    const auto lanes = LaneLeaves::make({}, series, range.end - 1);
    auto blocks = lanes ? lanes->sum(range) : std::nullopt;
    const std::uint64_t terms = range.size() / LaneLeaves::count;
    for (std::size_t i = 0; blocks && i < blocks->size(); ++i) {
        SeriesBlock leaf =
            sum_leaf(series, {range.begin + i * terms, range.begin + (i + 1) * terms});
        for (std::size_t j = 0; j < 3; ++j) {
            CAPTURE(i, j);
            REQUIRE((exact::point(*(*blocks)[i].balls()[j]) == exact::point(*leaf.balls()[j])));
        }
    }
    return blocks.has_value();
}

TEST_CASE("eight leaves at once equal one after the other") {
    if (lacks_lanes()) return;
    std::mt19937_64 random(1);
    const auto polynomial = [&] {
        const mpz_class size = exact::value(exact::random_integer(random, 1 + random() % 130));
        Factored f{Integer(mpz_class(size | 1).get_mpz_t())};
        f.twos = static_cast<std::int64_t>(random() % 60) - 30;
        for (auto count = random() % 4; count > 0; --count) {
            f.linear.push_back(
                {static_cast<int>(random() % 14) * 2 - 13, static_cast<int>(random() % 200) - 100});
        }
        if (random() % 3 == 0) f.rest = {exact::random_integer(random, 20), -77, 5};
        return f;
    };
    int taken = 0;
    for (int round = 0; round < 1500; ++round) {
        CAPTURE(round);
        const std::uint64_t begin = 1 + (random() >> (13 + random() % 51));
        taken += lanes_take({polynomial(), polynomial(), polynomial()},
                            {begin, begin + 8 * (1 + random() % 40)});
    }
    CHECK(taken > 500);
}

TEST_CASE("the lanes hold the largest values, and decline what they cannot hold") {
    if (lacks_lanes()) return;
    const auto ones = [](int bits) { return Factored{1, {}, {shifted(1, bits) - 1}}; };
    for (const int bits : {51, 52, 53, 103, 104, 208, 259}) {
        for (const std::uint64_t terms : {1, 2, 3, 4, 31, 32}) {
            CHECK(lanes_take({ones(bits), ones(bits), ones(bits)}, {1, 1 + 8 * terms}));
            CHECK(lanes_take({ones(bits), {}, {-1, {}, ones(bits).rest}}, {1, 1 + 8 * terms}));
        }
    }
    CHECK_FALSE(lanes_take({{}, ones(260), {}}, {1, 9}));
    CHECK(lanes_take({{}, ones(256), {}}, {1, 1 + 8 * 40}));
    CHECK_FALSE(lanes_take({{}, ones(256), {}}, {1, 1 + 8 * 41}));
    CHECK_FALSE(lanes_take({}, {1, 10}));
    const Factored root{1, {{1, -20}}};
    CHECK(lanes_take({root, {}, root}, {20, 36}));
    CHECK_FALSE(lanes_take({root, {}, {}}, {19, 35}));
    CHECK_FALSE(lanes_take({{}, root, {}}, {20, 36}));
    constexpr std::uint64_t limit = std::uint64_t{1} << 52;
    CHECK(lanes_take({root, root, root}, {limit - 16, limit}));
    CHECK_FALSE(lanes_take({root, root, root}, {limit - 15, limit + 1}));
}

TEST_CASE("a sum is the same with and without lanes") {
    for (const Factored& r : {Factored{-3}, Factored{-1, {{2, -901}, {1, 0}}}}) {
        const Series series{{5, {{3, -1000}}}, {7, {{2, 1}, {6, 5}}}, r};
        const auto sum = [&](Multiplier multiplier) {
            const SeriesBlock block = partial_sum({{2, multiplier}, exact_precision}, series, 5003);
            return mpq_class(exact::point(block.p) / exact::point(block.q));
        };
        CHECK((sum(Multiplier::automatic) == sum(Multiplier::gmp)));
    }
}

}  // namespace
}  // namespace dcompute::detail
