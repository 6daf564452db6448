#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

namespace dcompute::test {
namespace {

std::pair<double, double> ends_of(const std::string& text) {
    return {std::stod(text.substr(1)), std::stod(text.substr(text.find(',') + 1))};
}

TEST_CASE("each problem of the table is solved to the default tolerance") {
    std::ifstream table(DCOMPUTE_SOURCE_DIR "/tests/data/ranges.tsv");
    int rows = 0;
    for (std::string line; std::getline(table, line);) {
        if (line.starts_with('#')) continue;
        std::istringstream fields(line);
        Words words{"range", ""};
        std::string boxes;
        double least = 0;
        double greatest = 0;
        std::getline(std::getline(fields, words[1], '\t'), boxes, '\t') >> least >> greatest;
        std::istringstream list(boxes);
        for (std::string box; list >> box;) words.insert(words.end(), {"--box", box});
        const Outcome outcome = run_dcompute(words);
        CAPTURE(line, outcome.out, outcome.err);
        REQUIRE((outcome.status == 0 && outcome.err.empty()));
        const auto [low, high] = ends_of(outcome.out);
        // The table's values have 7 digits.
        const double scale = std::max(-least, greatest);
        CHECK((low <= least + 5e-7 * std::abs(least) && low >= least - 1.5e-6 * scale));
        CHECK((high >= greatest - 5e-7 * std::abs(greatest) && high <= greatest + 1.5e-6 * scale));
        ++rows;
    }
    CHECK(rows == 14);
}

TEST_CASE("range prints what each method and format gives") {
    const auto [words, expected] = GENERATE(table<Words, std::string>({
        {{"x*(1-x)", "--box", "x=[0,1]", "--method", "interval"}, "[0, 1]"},
        {{"x*(1-x)", "--box", "x=[0,1]", "--method", "affine"}, "[0, 0.25]"},
        {{"x*(1-x)", "--box", "x=[0,1]", "--method", "affine", "--product", "stolfi"}, "[0, 0.5]"},
        {{"x*(1-x)", "--box", "x=[0,1]", "--method", "mean-value"}, "[-0.25, 0.75]"},
        {{"x*(1-x)", "--box", "x=[0,1]", "--method", "subdivision", "--parts", "4"}, "[0, 0.375]"},
        {{"x*(1-x)", "--box", "x=[0,1]", "--method", "taylor"}, "[0, 0.25]"},
        {{"1/x", "--box", "x=[0,1]", "--method", "interval"}, "[1, inf]"},
        {{"atan(x)", "--box", "x=[-inf, Inf]", "--digits", "3"}, "[-1.571, 1.571]"},
        {{"a*e", "--box", " e = [1, 2] ", "--let", "a=-3"}, "[-6, -3]"},
        {{"sin(x)", "--box", "x=[0,pi/2]", "--tol", "1e-40", "--digits", "30"},
         "[0.000000000000000000000000000000, 1.000000000000000000000000000000]"},
        {{"exp(x)", "--box", "x=[999,1000]", "--significant", "--digits", "3"},
         "[7.24e+433, 1.98e+434]"},
        {{"abs(-x^2)", "--box", "x=[-1,1]"}, "[0, 1]"},
        {{"atan2(x, 0)", "--box", "x=[exp(4e17),inf]", "--digits", "3"}, "[1.570, 1.571]"},
        {{"x", "--box", "x=exp(-7e17)^2", "--method", "interval", "--digits", "1"}, "[-0.1, 0.1]"},
        {{"x*1e400", "--box", "x=[1e-400,2e-400]", "--digits", "1"}, "[0.9, 2.1]"},
        {{"x - x", "--box", "x=[0.1,0.7]"}, "[0, 0]"},
        {{"j0(x)", "--box", "x=[-17e8-1,-17e8]", "--significant", "--digits", "4"},
         "[-4.857e-6, 1.314e-5]"},
        {{"j0(x)", "--box", "x=[17e8,17e8+1]", "--significant", "--digits", "4"},
         "[-4.857e-6, 1.314e-5]"},
    }));
    Words all{"range"};
    all.insert(all.end(), words.begin(), words.end());
    const Outcome outcome = run_dcompute(all);
    CAPTURE(words, outcome.err);
    CHECK(outcome.status == 0);
    CHECK(outcome.out == expected + "\n");
}

TEST_CASE("range says where the expression is undefined, and what it could not reach") {
    Outcome outcome = run_dcompute({"range", "sqrt(x)", "--box", "x=[-1,4]", "--quiet"});
    CHECK((outcome.status == 0 && outcome.out == "[0, 2]\n" &&
           contains(outcome.err, "sqrt is undefined on part")));
    outcome = run_dcompute({"range", "1/(x^2 - x + 1)", "--box", "x=[-3,3]"});
    CHECK((outcome.status == 0 && outcome.err.empty()));
    outcome = run_dcompute({"range", "tan(x)", "--box", "x=[1,2]"});
    CHECK((outcome.status == 0 && outcome.out == "[-inf, inf]\n" &&
           contains(outcome.err, "tan may be undefined")));
    outcome = run_dcompute({"range", "sin(x*y)*x", "--box", "x=[0,9]", "--box", "y=[0,9]",
                            "--max-boxes", "4", "--json"});
    const auto json = nlohmann::json::parse(outcome.out);
    CHECK(
        (outcome.status == 3 && contains(outcome.err, "work limit") && json["certified"] == false));
    CHECK(std::stod(json["upper"].get<std::string>()) >= 9);
}

TEST_CASE("one end alone is enclosed relative to itself, with a point that attains it") {
    const auto only = [](const char* end, const std::string& expression, const Words& boxes) {
        Words words{"range", expression, "--only", end, "--json"};
        for (const std::string& box : boxes) words.insert(words.end(), {"--box", box});
        const Outcome outcome = run_dcompute(words);
        REQUIRE(outcome.status == 0);
        return nlohmann::json::parse(outcome.out);
    };
    auto json = only("min",
                     "(1+(x+y+1)^2*(19-14*x+3*x^2-14*y+6*x*y+3*y^2))"
                     "*(30+(2*x-3*y)^2*(18-32*x+12*x^2+48*y-36*x*y+27*y^2))",
                     {"x=[-2,2]", "y=[-2,2]"});
    auto ends = ends_of(json["value"]);
    CHECK((ends.first <= 3 && ends.second >= 3 && ends.second - ends.first <= 3e-6));

    json = only("max", "x*exp(-x) - y", {"x=[0,30]", "y=[0.1,pi]"});
    ends = ends_of(json["value"]);
    const double x = std::stod(json["point"]["x"].get<std::string>());
    CHECK(json["point"]["y"] == "0.1");
    CHECK((x * std::exp(-x) - 0.1 >= ends.first - 1e-15 && ends.second >= std::exp(-1) - 0.1));
    CHECK(ends.second - ends.first <= 1e-6 * ends.first);

    ends = ends_of(only("min", "(x - pi)^2", {"x=[0,5]"})["value"]);
    CHECK((ends.first == 0 && ends.second <= 1e-30));
    ends = ends_of(only("min", "(x - pi)^2 + 1e-50", {"x=[0,5]"})["value"]);
    CHECK((ends.first <= 1e-50 && ends.second >= 1e-50 && ends.second <= 1.000001e-50));
    ends = ends_of(only("min", "1e-60*x + y - z", {"x=[1,2]", "y=1", "z=1"})["value"]);
    CHECK((ends.first <= 1e-60 && ends.second >= 1e-60 && ends.second <= 1.000001e-60));
    const std::string far = only("min", "sin(x)", {"x=[1e22,1e23]"})["point"]["x"];
    CHECK(run_dcompute({"eval", "sin(" + far + ")", "--digits", "5"}).out == "-0.99999\n");
    json = only("min", "log(x)", {"x=[0,1]"});
    CHECK((json["value"] == "[-inf, -inf]" && json["point"].is_null()));
}

TEST_CASE("an unbounded end is proved, and no other end is taken for one") {
    const auto [expression, box, status, expected] =
        GENERATE(table<std::string, std::string, int, std::string>({
            {"tan(x)", "[0,pi/2]", 0, "[0.00, inf]"},
            {"tan(x)", "[pi/2,pi]", 0, "[-inf, 0.01]"},
            {"tan(x) - 2*x", "[0,pi/2]", 0, "[-0.58, inf]"},
            {"tan(x)/3e20", "[0,pi/2-1e-20]", 0, "[0.00, 0.34]"},
            {"1/(x - 0.1)", "[0.1,1]", 0, "[1.11, inf]"},
            {"1/(x - 0.1)", "[0.1-1e-20,1]", 0, "[-inf, inf]"},
            {"1/(x^2 - 2)^2", "[0,3]", 0, "[0.02, inf]"},
            {"1/(x^2 - 1e-6)", "[-1,3]", 0, "[-inf, inf]"},
            {"-x^-2", "[-1,2]", 0, "[-inf, -0.25]"},
            {"exp(1/x)", "[-1,1]", 0, "[0.00, inf]"},
            {"atanh(x)", "[0,1]", 0, "[0.00, inf]"},
            {"x^2 - x/3", "[0,inf]", 0, "[-0.03, inf]"},
            {"atan(1/x)", "[-1,1]", 0, "[-1.58, 1.58]"},
            {"x/x", "[-1,1]", 0, "[1.00, 1.00]"},
            {"log(log(x))", "[3,exp(1e10)]", 3, "[0.09, inf]"},
            {"log(log(x))", "[exp(1e10),inf]", 3, "[20.42, inf]"},
            {"x*log(x)", "[0,1]", 3, "[-inf, 0.00]"},
            {"1/x - 1/x", "[0,1]", 3, "[-inf, inf]"},
        }));
    const Outcome outcome = run_dcompute(
        {"range", expression, "--box", "x=" + box, "--digits", "2", "--max-boxes", "2000"});
    CAPTURE(expression, box, outcome.out, outcome.err);
    CHECK((outcome.status == status && outcome.out == expected + "\n"));
}

TEST_CASE("bad range arguments get status 2 and are named") {
    const auto [words, cause] = GENERATE(table<Words, std::string>({
        {{"x", "--box", "x=[2,1]"}, "'x=[2,1]' is reversed"},
        {{"x", "--box", "x=[1+1e-3000,1]"}, "reversed"},
        {{"x", "--box", "x=[1+exp(-5000),1]", "--precision", "9000"}, "reversed"},
        {{"x", "--box", "x=[inf,1]"}, "reversed"},
        {{"x+y", "--box", "x=[0,1]"}, "'y' has no box"},
        {{"x"}, "'x' has no box"},
        {{"x", "--box", "x=[0,1]", "--box", "z=[0,1]"}, "unknown variable 'z'"},
        {{"x", "--box", "x=[0,1]", "--box", "x=[0,2]"}, "'x' has two boxes"},
        {{"x", "--box", "x=[0;1"}, "x=[a,b]"},
        {{"x", "--box", "x=[0,1]", "--method", "magic"}, "magic"},
        {{"sin(x)", "--box", "x=[0,1]", "--method", "horner"}, "not a polynomial"},
        {{"x", "--box", "x=[0,1]", "--only", "least"}, "least"},
        {{"x", "--box", "x=[0,1]", "--only", "min", "--method", "all"}, "--only needs"},
        {{"x", "--box", "x=[0,1]", "--tol", "0"}, "--tol must be positive"},
        {{"log(x)", "--box", "x=[-2,-1]"}, "log is undefined on the whole box"},
        {{"x*y", "--box", "x=[0,1]", "--box", "y=[0,1]", "--plot", "/dev/null"}, "one variable"},
    }));
    Words all{"range"};
    all.insert(all.end(), words.begin(), words.end());
    const Outcome outcome = run_dcompute(all);
    CAPTURE(words, outcome.err);
    CHECK((outcome.status == 2 && outcome.out.empty() && contains(outcome.err, cause)));
}

TEST_CASE("range works up to each of its limits, and refuses what is past it") {
    const auto [words, within, past,
                status] = GENERATE(table<Words, std::string, std::string, int>({
        {{"x", "--precision"}, "16", "15", 2},
        {{"x", "--precision"}, "65536", "65537", 4},
        {{"x", "--tol"}, "2^-65536", "2^-65538", 4},
        {{"x", "--tol"}, "1e1000000000", "1e-1000000000", 4},
        {{"x", "--tol"}, "1e-400", "exp(-1e30)", 4},
        {{"x", "--max-boxes"}, "1", "0", 2},
        {{"x^41", "--method", "taylor", "--order"}, "40", "41", 2},
        {{"--method", "horner"}, "x^100", "x^101", 2},
        {{"--method", "horner"}, "((x^2^1000)^2^1000)^0*x^99", "((x^2^1000)^2^1000)^0*x^101", 2},
        {{"x", "--method", "subdivision", "--parts"}, "10000000", "10000001", 4},
        {{"x*y", "--method", "subdivision", "--parts", "4000", "--box"}, "y=1", "y=[0,1]", 4},
    }));
    Words all{"range", "--box", "x=[0,1]"};
    all.insert(all.end(), words.begin(), words.end());
    all.push_back(within);
    const Outcome accepted = run_dcompute(all);
    all.back() = past;
    const Outcome refused = run_dcompute(all);
    CAPTURE(all, accepted.err, refused.err);
    REQUIRE(accepted.status == 0);
    CHECK((ends_of(accepted.out).first <= 0 && ends_of(accepted.out).second >= 1));
    CHECK((refused.status == status && refused.out.empty()));
}

TEST_CASE("the table has a row for each method that applies") {
    const std::string table =
        run_dcompute({"range", "x^3 - x", "--box", "x=[-1,2]", "--method", "all"}).out;
    CHECK(std::ranges::count(table, '\n') == 18);
    CHECK(std::ranges::count(
              run_dcompute({"range", "sin(x)", "--box", "x=[0,1]", "--method", "all"}).out, '\n') ==
          7);
}

TEST_CASE("a plot keeps the user's text as text") {
    const TempFolder folder;
    const Outcome outcome = run_dcompute(
        {"range", "x^2 # <script>&\x01\xff", "--box", "x=[-1,2]", "--plot", folder.path("a.svg")});
    const std::string svg = folder.read("a.svg");
    CHECK((outcome.status == 0 && svg.starts_with("<svg") && svg.ends_with("</svg>\n")));
    CHECK(contains(svg, "x^2 # &#60;script&#62;&#38; \xEF\xBF\xBD<"));
    CHECK(!contains(svg, "nan"));
}

TEST_CASE("eval gives the same digits through affine forms") {
    for (const std::string text :
         {"exp(pi*sqrt(163))", "1/3", "atan2(-1, -2)^3 / j0(2) + si(1)", "2^sqrt(2)", "log(0)"}) {
        const Outcome ball = run_dcompute({"eval", text, "--digits", "300"});
        const Outcome affine = run_dcompute({"eval", text, "--digits", "300", "--arith", "affine"});
        CHECK((ball.status == affine.status && ball.out == affine.out));
    }
}

}  // namespace
}  // namespace dcompute::test
