#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

namespace dcompute::test {
namespace {

const std::string systems = DCOMPUTE_SOURCE_DIR "/tests/data/systems/";

TEST_CASE("each known system has its number of real solutions, by both methods where it is small") {
    const std::set<std::string> small{"close-roots.ms", "complex-only.ms", "eco-6.ms",
                                      "katsura-4.ms",   "katsura-6.ms",    "noon-3.ms"};
    std::ifstream table(systems + "counts.tsv");
    int rows = 0;
    std::string rest;
    std::ptrdiff_t count = 0;
    for (std::string name; std::getline(table, rest) >> name >> count; ++rows) {
        const Outcome fast = run_dcompute({"solve", systems + name, "--digits", "30"});
        CAPTURE(name, fast.err);
        CHECK((fast.status == 0 && std::ranges::count(fast.out, '\n') == count));
        if (!small.contains(name)) continue;
        const Outcome sphere =
            run_dcompute({"solve", systems + name, "--digits", "30", "--method", "sphere"});
        CHECK((sphere.status == 0 && sphere.out == fast.out));
    }
    CHECK(rows == 14);
}

TEST_CASE("a sphere's centre moves away from a complex solution at distance zero") {
    // The candidate (0, 0) survives pruning, and (i, 1) has x^2 + y^2 = 0.
    const Launch launch{
        .input = "y*(y-5)*(y+3)*(y-1)\ny*(y-5)*(y+3)*(x^2+1)\n(y-1)*(x - 5 - y/24 + 5*y^2/24)\n"};
    const auto json = nlohmann::json::parse(
        run_dcompute({"solve", "-", "--method", "sphere", "--digits", "0", "--json"}, launch).out);
    CHECK(json["value"] == nlohmann::json{"0 5", "3 -3", "5 0"});
    CHECK((json["candidates_after_pruning"] > 3 && json["moved_centres"] > 0));
}

TEST_CASE("the paper's two systems give its points and its pruning") {
    const Outcome close = run_dcompute({"solve", systems + "close-roots.ms", "--digits", "17",
                                        "--round", "nearest", "--method", "sphere"});
    CHECK(close.out ==
          "-1.00000000000000000 0.00000000000000000\n-0.71414347363326922 -0.69985642682015970\n"
          "-0.50005501798558097 -0.50004501708495800\n-0.02622804262624223 0.99965123803675000\n"
          "-0.02273839976286042 -0.99974645174232776\n0.50003501438338340 0.50006502108746791\n"
          "0.66450913303489589 0.74714535803122276\n0.99907327527745637 0.04328401604856588\n");
    CHECK(contains(close.err, "8 of 64 candidates left after pruning"));
    const auto json = nlohmann::json::parse(
        run_dcompute({"solve", systems + "complex-only.ms", "--method", "sphere", "--json"}).out);
    CHECK((json["value"].empty() && json["count"] == 0 && json["candidates_after_pruning"] == 1));
}

TEST_CASE("Wilkinson's and Mignotte's polynomials have their roots") {
    std::string wilkinson = "1";
    std::string expected;
    for (int k = 1; k <= 20; ++k) {
        wilkinson += "*(x-" + std::to_string(k) + ")";
        expected += std::to_string(k) + ".000\n";
    }
    CHECK(run_dcompute({"roots", wilkinson, "--digits", "3"}).out == expected);
    // Near 1/100, x = 1/100 +- x^25 / (100 sqrt 2).
    const std::string close =
        run_dcompute({"eval", "--digits", "70"},
                     {.input = "0.01 - 1e-52/sqrt(2)\n0.01 + 1e-52/sqrt(2)\n"})
            .out;
    const Outcome mignotte = run_dcompute({"roots", "x^50 - 2*(100*x - 1)^2", "--digits", "70"});
    CHECK((std::ranges::count(mignotte.out, '\n') == 4 && close.size() == 146 &&
           contains(mignotte.out, close)));
}

TEST_CASE("a long root has the digits of its closed form") {
    CHECK(run_dcompute({"roots", "x^3 = x + 1", "--digits", "1e5"}).out ==
          run_dcompute(
              {"eval", "s = sqrt(69); cbrt((9 + s)/18) + cbrt((9 - s)/18)", "--digits", "1e5"})
              .out);
}

TEST_CASE("systems are read as people write them") {
    const auto [input, expected] = GENERATE(table<std::string, std::string>({
        {"y, x\r\n0\r\nx + x\r\n - 1,\r\n0,\r\ny/2 - x*3,\r\n", "3.0 0.5\n"},
        {"\xEF\xBB\xBFx10 = 2*x2  # natural order\n\nx2 == 0.25\n(x2 - 1/4)*x10\n", "0.2 0.5\n"},
        {std::string("\xFF\xFEx\0=\0002\0\n\0", 10), "2.0\n"},
        {"e + phi = 3, e - phi = 1;", "2.0 1.0\n"},
        {"x = 1\nx = 2", ""},
        {"x*y = 1\nx = 0", ""},
    }));
    const Outcome outcome = run_dcompute({"solve", "-", "--digits", "1"}, {.input = input});
    CAPTURE(input, outcome.err);
    CHECK((outcome.status == 0 && outcome.out == expected));
}

TEST_CASE("roots reads a file, and reports multiplicities and complex roots") {
    const TempFolder folder;
    const Outcome outcome =
        run_dcompute({"roots", "@" + folder.write("p.txt", "(t - 1)^2\n * (t^2 + 4)\n"), "--digits",
                      "0", "--complex", "--json"});
    const auto json = nlohmann::json::parse(outcome.out);
    CHECK(json["value"] == nlohmann::json{"0-2i", "0+2i", "1+0i"});
    CHECK(json["multiplicities"] == nlohmann::json{1, 1, 2});
    CHECK(contains(outcome.err, "3 complex roots in t\nline 3: multiplicity 2"));
}

TEST_CASE("indexed names, lists and divisors are read") {
    const auto [input, output] = GENERATE(table<std::string, std::string>({
        {"_x[1],_x[2]\n0\n_x[1]-2,\n_x[2]^2-_x[1]-2", "2.0 -2.0\n2.0 2.0\n"},
        {"[x + y = 3,\n x\n - y = 1]:", "2.0 1.0\n"},
        {"x,y\n0\n[x-1,\ny-2]", "1.0 2.0\n"},
        {"x = 1/y\ny^2 = 2*y", "0.5 2.0\n"},
        {"(x^2 - 1)/(x - 1)", "-1.0\n"},
        {"(x - 1)^3*(x - 2)/(x - 1)", "2.0\n"},
        {"α[1]²−4", "-2.0\n2.0\n"},
        {"x/y\ny^2", ""},
        {"(x - y)^2/(x - 1)\ny*(y - 1)", "0.0 0.0\n"},
        {"x^-2 = 4", "-0.5\n0.5\n"},
        {"1/(1/x) = 0", ""},
        {"x*y/x = 1\nx*(x - 3) = 0", "3.0 1.0\n"},
        // The line x = 0 solves the numerators.
        {"x*(y - 1)/x\nx*(x - 2)", "2.0 1.0\n"},
    }));
    for (const char* method : {"auto", "sphere"}) {
        const Outcome outcome =
            run_dcompute({"solve", "-", "--digits", "1", "--method", method}, {.input = input});
        CAPTURE(input, method, outcome.err);
        CHECK((outcome.status == 0 && outcome.out == output));
    }
}

TEST_CASE("a system with more divisors than variables are allowed is solved") {
    std::string text = "y = 1, 0";
    for (int k = 1; k <= 70; ++k) text += " + 1/(x - " + std::to_string(k) + ")";
    const Outcome outcome = run_dcompute({"solve", "-", "--digits", "0"}, {.input = text});
    CHECK((outcome.status == 0 && std::ranges::count(outcome.out, '\n') == 69));
    CHECK(run_dcompute({"solve", "-", "--method", "sphere"}, {.input = text}).status == 4);
}

TEST_CASE("bad systems are refused with the cause") {
    const auto [input, status, cause] = GENERATE(table<std::string, int, std::string>({
        {"x*y = 1", 2, "infinitely many"},
        {"x*y\nx*(y - 1)", 2, "infinitely many"},
        {"x,y\n0\nx", 2, "infinitely many"},
        {"x\n0\n0", 2, "infinitely many"},
        {"x = 1\ny = sin(x)", 2, "line 2, column 5: not a polynomial"},
        {"x = y^0.5\ny = 1", 2, "line 1, column 6: not a polynomial"},
        {"x = 1/(y - y)\ny = 1", 2, "division by zero"},
        {"x[1] = 1\nx_1_ = 2", 2, "too much alike"},
        {"x*y = 2\ny^2 = 1\ny - 1 != 0", 2, "'!=' is not supported"},
        {"2·x[1] - 1, x_1_ - 3", 2, "too much alike"},
        {"x = Sqrt[4]", 2, "'['"},
        {"x = sqrt(2)", 2, "not an exact rational"},
        {"x,y\n65521\nx,\ny", 2, "characteristic is 65521"},
        {"x,y\n0\nx,\nz", 2, "line 4, column 1: 'z' is not among"},
        {"x = (1\ny = 2", 2, "line 1"},
        {"# nothing", 2, "no equation"},
        {"x^(10^12) = y\ny = 1", 4, "degree"},
        {"(x + y + z + w + 1)^900", 4, "limit"},
        {"x^100 = 1\ny^100 = 1", 4, "5000 complex solutions"},
        {"x = 1e1000000000", 4, "limit"},
    }));
    const Outcome outcome = run_dcompute({"solve", "-"}, {.input = input});
    CAPTURE(input, outcome.err);
    CHECK((outcome.status == status && outcome.out.empty() && contains(outcome.err, cause)));
}

TEST_CASE("the solver obeys --max-memory") {
    for (const Words& words : {Words{"roots", "(x+1)^9000*(x-3)^999 - 1", "--max-memory", "40M"},
                               {"roots", "x^2-2", "--digits", "1e9", "--max-memory", "1G"}}) {
        const Outcome outcome = run_dcompute(words);
        CHECK((outcome.status == 4 && outcome.out.empty() && contains(outcome.err, "memory")));
    }
}

}  // namespace
}  // namespace dcompute::test
