// The public Interval against IEEE 1788.
#include <cmath>
#include <dcompute/dcompute.hpp>
#include <fstream>
#include <regex>

#include <sstream>
#include "tests/support/catch.hpp"
#include "tests/support/shared_data.hpp"

namespace dcompute {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();
constexpr double largest_double = std::numeric_limits<double>::max();
constexpr double least_double = std::numeric_limits<double>::denorm_min();

TEST_CASE("public: the further operations meet the bare cases of ITF1788 tightly") {
    const auto path = test::shared_data("itf1788/libieeep1788_elem.itl");
    if (!path) return;
    std::ifstream file(*path);
    const std::regex bracket(R"(\[([^\],]*),?([^\]]*)\])");
    const std::regex offered("floor|ceil|min|max|fma|pown");
    int cases = 0;
    bool is_decorated = false;
    for (std::string line; std::getline(file, line);) {
        std::string name;
        std::istringstream(line) >> name;
        if (name == "testcase") is_decorated = line.find("_dec_") != std::string::npos;
        if (is_decorated || !std::regex_match(name, offered)) continue;
        std::vector<Interval> x;
        for (std::sregex_iterator match(line.begin(), line.end(), bracket), end; match != end;
             ++match) {
            const auto number = [&](int i) { return std::strtod(match->str(i).c_str(), nullptr); };
            x.push_back(match->str(1) == "empty"    ? Interval::empty()
                        : match->str(1) == "entire" ? Interval(-endless, endless)
                                                    : Interval(number(1), number(2)));
        }
        const Interval result = name == "floor"  ? floor(x[0])
                                : name == "ceil" ? ceil(x[0])
                                : name == "min"  ? min(x[0], x[1])
                                : name == "max"  ? max(x[0], x[1])
                                : name == "fma"
                                    ? fma(x[0], x[1], x[2])
                                    : pown(x[0], std::stoi(line.substr(line.find(']') + 1)));
        CAPTURE(line);
        CHECK(result.equals(x.back()));
        ++cases;
    }
    CHECK(cases > 750);
}

TEST_CASE("public: roots, powers and hypot are tightest, in any precision") {
    CHECK(rootn(Interval(-27, 64), 3).equals({-3, 4}));
    CHECK(rootn(Interval(-27, 16), 4).equals({0, 2}));
    CHECK(rootn(Interval(0, 16), -4).equals({0.5, endless}));
    CHECK((rootn(Interval(-2, -1), 2).is_empty() && rootn(Interval(0), -3).is_empty()));
    CHECK_THROWS_AS(rootn(Interval(1), 0), InputError);
    CHECK(pown(Interval(-1), INT64_MAX).equals(-1));
    for (const std::int64_t bits : {20, 53, 300}) {
        const Interval seven("7", bits);
        CHECK(rootn(seven, 5).equals(Interval("7^(1/5)", bits)));
        CHECK(rootn(-seven, -5).equals(Interval("-7^(-1/5)", bits)));
        CHECK(pown(seven, -301).equals(Interval("7^-301", bits)));
        CHECK(hypot(seven, Interval("[-1, 2]", bits)).equals(Interval("[7, sqrt(53)]", bits)));
    }
    CHECK(hypot(Interval(largest_double), largest_double).equals({largest_double, endless}));
}

TEST_CASE("public: an interval's numbers follow the standard") {
    CHECK(Interval(-endless, endless).mid() == 0);
    CHECK(Interval(0, endless).mid() == largest_double);
    CHECK(Interval(-endless, 1.2).mid() == -largest_double);
    CHECK(Interval(largest_double / 2, largest_double).mid() == 0x1.7ffffffffffffp+1023);
    CHECK(Interval(least_double, 2 * least_double).mid() == 2 * least_double);
    CHECK(Interval(-2 * least_double, least_double).mid() == 0);
    CHECK(Interval(-1e-30, 1).width() == 1 + 0x1p-52);
    CHECK(Interval("[2^-30, 1]", 20).width() == 1 - 0x1p-30);
    CHECK((Interval(-4, 2).magnitude() == 4 && Interval(-4, 2).mignitude() == 0 &&
           Interval(-4, -2).mignitude() == 2));
    const Interval none = Interval::empty();
    CHECK((std::isnan(none.mid()) && std::isnan(none.width()) && std::isnan(none.magnitude()) &&
           std::isnan(none.mignitude())));
}

TEST_CASE("public: the order tests agree with their definitions on points") {
    // The points are halves, so that there is one between any two ends, and two beyond them.
    const std::array ends{-endless, 0.0, 1.0, 2.0, endless};
    std::vector all{Interval::empty()};
    for (std::size_t low = 0; low < 4; ++low) {
        for (std::size_t high = std::max<std::size_t>(low, 1); high < 5; ++high)
            all.emplace_back(ends[low], ends[high]);
    }
    const auto points = [](const Interval& x, int beyond) {
        std::vector<int> inside;
        for (int i = -beyond; i <= 4 + beyond; ++i) {
            if (x.contains(i / 2.0)) inside.push_back(i);
        }
        return inside;
    };
    const auto each_has = [&](const Interval& a, const Interval& b, auto order) {
        return std::ranges::all_of(points(a, 1), [&](int x) {
            return std::ranges::any_of(points(b, 2), [&](int y) { return order(x, y); });
        });
    };
    const auto some_has = [&](const Interval& a, const Interval& b, auto order) {
        return std::ranges::any_of(points(a, 1), [&](int x) {
            return std::ranges::any_of(points(b, 1), [&](int y) { return order(x, y); });
        });
    };
    for (const Interval& a : all) {
        for (const Interval& b : all) {
            CAPTURE(a.to_string(), b.to_string());
            CHECK(a.equals(b) == (&a == &b));
            CHECK(a.is_less(b) ==
                  (each_has(a, b, std::less_equal()) && each_has(b, a, std::greater_equal())));
            CHECK(a.is_strictly_less(b) ==
                  (each_has(a, b, std::less()) && each_has(b, a, std::greater())));
            CHECK(a.is_interior_to(b) ==
                  (each_has(a, b, std::less()) && each_has(a, b, std::greater())));
            CHECK(a.precedes(b) == !some_has(a, b, std::greater()));
            CHECK(a.strictly_precedes(b) == !some_has(a, b, std::greater_equal()));
            CHECK(a.is_disjoint_from(b) == !some_has(a, b, std::equal_to()));
        }
    }
}

}  // namespace
}  // namespace dcompute
