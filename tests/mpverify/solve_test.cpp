#include "mpverify/solve/solve.hpp"

#include <map>
#include <random>
#include <set>

#include "mpverify/certify/certify.hpp"
#include "mpverify/solve/modular_points.hpp"
#include "mpverify/solve/roots/root_isolation.hpp"
#include "mpverify/solve/roots/sturm.hpp"
#include "tests/support/catch.hpp"

namespace dcompute::detail {
namespace {

using Lines = std::vector<std::string>;

/// Each solution's numbers, then its multiplicity.
Lines solved(const std::string& text, SolveOptions options, const Format& format) {
    Lines lines;
    for (const WrittenSolution& solution :
         solve({.threads = 2}, read_system(text), options, format).solutions) {
        lines.emplace_back();
        for (const std::string& number : solution.numbers) lines.back() += number + " ";
        lines.back() += "x" + std::to_string(solution.multiplicity);
    }
    return lines;
}

std::string digits_of(const mpq_class& x, const Format& format) {
    return std::string(
        certify({}, format, {}, [&](std::int64_t) { return to_rational(x); }).text.view());
}

std::string bracketed(const mpq_class& x) {
    return "(" + x.get_str() + ")";
}

/// Some are equal, and some 1e-60 apart. Their decimals end, so they lie on rounding boundaries.
std::map<mpq_class, int> random_roots(std::mt19937_64& random, int count) {
    const mpq_class tiny = 1 / mpq_class("1" + std::string(60, '0'));
    std::map<mpq_class, int> roots;
    mpq_class root;
    for (int i = 0; i < count; ++i) {
        const std::uint64_t kind = i == 0 ? 2 : random() % 4;
        if (kind == 1) root += tiny;
        if (kind >= 2)
            root = mpq_class(static_cast<int>(random() % 41) - 20) /
                   std::array{1, 8, 10, 3}[random() % 4];
        ++roots[root];
    }
    return roots;
}

std::string product_of(const std::map<mpq_class, int>& roots, const std::string& form) {
    std::string text = "1";
    for (const auto& [root, times] : roots)
        text += "*(" + form + "-" + bracketed(root) + ")^" + std::to_string(times);
    return text;
}

TEST_CASE("polynomials built from their roots come back exactly, in every rounding") {
    std::mt19937_64 random(1);
    for (int round = 0; round < 40; ++round) {
        const Format format{.digits = 61,
                            .rounding = static_cast<Rounding>(round % 4),
                            .significant = round % 5 == 0};
        const auto roots = random_roots(random, 1 + round % 9);
        Lines expected;
        for (const auto& [root, times] : roots)
            expected.push_back(digits_of(root, format) + " x" + std::to_string(times));
        const std::string text = product_of(roots, "x") + (round % 2 == 0 ? "*(x^2 + 1e-80)" : "");
        CAPTURE(text);
        REQUIRE(solved(text, {}, format) == expected);
        if (round % 9 < 5) REQUIRE(solved(text, {SolveMethod::sphere}, format) == expected);
    }
}

TEST_CASE("systems built from their solutions come back exactly by both methods") {
    std::mt19937_64 random(2);
    const Format format{.digits = 64};
    for (int round = 0; round < 24; ++round) {
        // u = x + a y and v = y + b u take given values, and z follows. With a = 0, solutions share
        // x.
        const int a = static_cast<int>(random() % 3);
        const int b = static_cast<int>(random() % 3) - 1;
        const auto us = random_roots(random, 1 + round % 3);
        const auto vs = random_roots(random, 1 + round / 3 % 3);
        const std::string u = "(x+" + std::to_string(a) + "*y)";
        const std::string first = product_of(us, u) + (round % 4 == 0 ? "*(" + u + "^2+1)" : "");
        const std::string second = product_of(vs, "(y+" + bracketed(b) + "*" + u + ")");
        std::string text = first + "+z-x*y\n";
        text.append(second).append("+x*").append(first).append("\nz=x*y\n");
        text += round % 2 == 0 ? "y*" + second : "0";
        std::set<std::tuple<mpq_class, mpq_class, int>> points;
        for (const auto& [at_u, u_times] : us) {
            for (const auto& [at_v, v_times] : vs)
                points.emplace(at_u - a * (at_v - b * at_u), at_v - b * at_u, u_times * v_times);
        }
        Lines expected;
        for (const auto& [x, y, times] : points) {
            expected.push_back(digits_of(x, format) + " " + digits_of(y, format) + " " +
                               digits_of(x * y, format) + " x" + std::to_string(times));
        }
        CAPTURE(text);
        REQUIRE(solved(text, {}, format) == expected);
        REQUIRE(solved(text, {SolveMethod::sphere}, format) == expected);
    }
}

TEST_CASE("irrational coordinates that are equal, or nearly so, are ordered exactly") {
    for (const SolveMethod method : {SolveMethod::automatic, SolveMethod::sphere}) {
        CHECK(solved("x^2 = 2\ny^2 = x + 2", {method}, {.digits = 2}) ==
              Lines{"-1.41 -0.76 x1", "-1.41 0.76 x1", "1.41 -1.84 x1", "1.41 1.84 x1"});
        CHECK(solved("x^2 = 2 - y*1e-200\ny^2 = 1", {method}, {.digits = 1}) ==
              Lines{"-1.4 -1.0 x1", "-1.4 1.0 x1", "1.4 1.0 x1", "1.4 -1.0 x1"});
    }
}

TEST_CASE("complex parts on a rounding boundary are decided by both methods") {
    for (const SolveMethod method : {SolveMethod::automatic, SolveMethod::sphere}) {
        CHECK(solved("(x - 0.5)^2 + 2", {method, true}, {.digits = 1}) ==
              Lines{"0.5 -1.4 x1", "0.5 1.4 x1"});
        CHECK(solved("(x^4 - 2*x^2 + 9)", {method, true}, {.digits = 1}) ==
              Lines{"-1.4 -1.0 x1", "-1.4 1.0 x1", "1.4 -1.0 x1", "1.4 1.0 x1"});
        CHECK(solved("(x^2 + 1)^2*x", {method, true}, {.digits = 2, .significant = true}) ==
              Lines{"0.0e+0 -1.0e+0 x2", "0.0e+0 0.0e+0 x1", "0.0e+0 1.0e+0 x2"});
        CHECK(solved("x^2 = 2\ny^2 = -x - 2 + x", {method, true},
                     {.digits = 1, .rounding = Rounding::down}) ==
              Lines{"-1.5 0.0 0.0 -1.5 x1", "-1.5 0.0 0.0 1.4 x1", "1.4 0.0 0.0 -1.5 x1",
                    "1.4 0.0 0.0 1.4 x1"});
    }
    CHECK(solved("(x - 1)^2 + 1e-120*(2 + x)", {{}, true}, {.digits = 61}).back() ==
          "0." + std::string(61, '9') + " 0." + std::string(59, '0') + "17 x1");
}

TEST_CASE("the complex roots of random polynomials have the sum that the coefficients give") {
    std::mt19937_64 random(3);
    for (int degree = 2; degree < 30; degree += 3) {
        std::string text = "x^" + std::to_string(degree) + "-7*x^" + std::to_string(degree - 1);
        for (int k = 0; k < degree - 1; ++k)
            text += "+" + std::to_string(random() % 2001) + "e" + std::to_string(random() % 4) +
                    "*(-x)^" + std::to_string(k);
        double real = 0;
        double imaginary = 0;
        const SolveReport report = solve({}, read_system(text), {{}, true}, {.digits = 15});
        for (const WrittenSolution& solution : report.solutions) {
            real += std::stod(solution.numbers[0]);
            imaginary += std::stod(solution.numbers[1]);
        }
        CAPTURE(text);
        CHECK((std::ssize(report.solutions) == degree && std::abs(real - 7) < 1e-9 &&
               std::abs(imaginary) < 1e-9));
    }
}

TEST_CASE("Descartes' and Sturm's isolation find the same roots") {
    std::mt19937_64 random(4);
    for (int round = 0; round < 200; ++round) {
        ZPoly f;
        for (int k = 0; k <= round % 12; ++k)
            fmpz_poly_set_coeff_si(f, k,
                                   (static_cast<long>(random() % 9) - 4) * (1L << random() % 8));
        fmpz_poly_set_coeff_si(f, round % 12 + 1, round % 2 == 0 ? 4 : -3);
        f = squarefree_part(f);
        auto ours = isolate_by_descartes({}, f);
        auto theirs = SturmSequence(f).isolate({});
        REQUIRE(ours.size() == theirs.size());
        for (std::size_t i = 0; i < ours.size(); ++i) {
            const Ball root = ours[i].enclose({}, 300);
            REQUIRE(Arithmetic{{}, 400}.subtract(root, theirs[i].enclose({}, 200)).contains_zero());
            const mpq_class radius = to_mpq(Ball::from_magnitude(root.radius()));
            REQUIRE(sign_at(f, to_mpq(root) - radius) * sign_at(f, to_mpq(root) + radius) <= 0);
        }
    }
}

TEST_CASE("the exact check refuses a parametrisation that is slightly wrong") {
    const Context context;
    const System system = read_system("x^2 + y^2 = 4\nx*y^2 = 1 + x");
    ModularPoints modular(context, system, 1);
    REQUIRE(modular.separate());
    const Parametrisation points = *modular.lift([](const Parametrisation&) { return true; });
    CHECK(holds_distinct_solutions(context, points, modular.weights(), system));
    CHECK(!holds_distinct_solutions(context, points, modular.weights(),
                                    read_system("x^2 + y^2 = 4\nx*y^2 = 1 + x + 1e-300")));
    CHECK(!holds_distinct_solutions(context, points, std::vector<mpq_class>{1, 1}, system));
}

TEST_CASE("a solution that an unlucky prime hides is not lost") {
    // Modulo p the two leading forms agree, and the solution runs off to infinity.
    const Context context;
    const System system = read_system("x + y = 1\nx + 1000004*y = 2");
    Polynomials<PrimeField> basis;
    Trace trace(context, system, PrimeField(1'000'003), basis);
    CHECK(trace.standard_monomials()->empty());
    CHECK(!trace.replay(context, system, WholeNumbers()));
}

}  // namespace
}  // namespace dcompute::detail
