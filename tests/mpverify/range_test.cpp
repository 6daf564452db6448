#include "mpverify/range/range.hpp"

#include <random>

#include "mpverify/range/affine_digits.hpp"
#include "tests/support/catch.hpp"

namespace dcompute::detail {
namespace {

RangeProblem problem_of(const std::string& expression, const std::vector<std::string>& boxes) {
    Parser parser;
    std::vector<Side> sides;
    sides.reserve(boxes.size());
    for (const std::string& box : boxes) sides.push_back(parse_side({}, parser, {}, box));
    return {{}, parser.parse({expression, ""}), sides, {}};
}

struct TableRow {
    RangeMethod method;
    double low;
    double high;
};

void check_table(const RangeProblem& problem, const std::vector<TableRow>& rows, double tolerance) {
    for (const auto& [method, low, high] : rows) {
        for (const std::int64_t bits : {53, 100}) {
            CAPTURE(range_method_names[static_cast<std::size_t>(method)], bits);
            const auto range =
                Interval<double>::around(0, problem.enclose(method, {.precision_bits = bits}));
            CHECK(range.lo == Approx(low).epsilon(tolerance));
            CHECK(range.hi == Approx(high).epsilon(tolerance));
        }
    }
}

/// Horner's rule with the thesis's formulas (4.9) and (4.10), for x = centre + radius e. The
/// affine rows of its tables are narrower than these formulas allow.
TableRow affine_row(const std::vector<double>& highest_first, double centre, double radius) {
    double middle = 0;
    double shared = 0;
    double others = 0;
    for (const double coefficient : highest_first) {
        const double square = shared * radius / 2;
        others = others * (std::abs(centre) + radius) + std::abs(square);
        shared = shared * centre + middle * radius;
        middle = middle * centre + square + coefficient;
    }
    return {RangeMethod::horner_affine, middle - std::abs(shared) - others,
            middle + std::abs(shared) + others};
}

TEST_CASE("the polynomial methods give tables 6.1 and 6.2 of Miyajima's thesis") {
    using enum RangeMethod;
    check_table(problem_of("0.25*x^4 - 2*x^3 + 5.5*x^2 - 6*x + 2", {"x=[0.5,5]"}),
                {{monomial, -276.609375, 292.5},
                 {horner, -124.875, 100.125},
                 {horner_mean_value, -199.32714844, 198.92285156},
                 {alefeld, -47.53125, 47.12695312},
                 affine_row({0.25, -2, 5.5, -6, 2}, 2.75, 2.25),
                 {centred, -9.483398438, 17.2265625},
                 {even_odd, -8.006835938, 15.75},
                 {quadratic, -2.047851563, 17.2265625},
                 {remainder, -2.25, 15.75},
                 {subtraction, -14.25, 15.75},
                 {bisection, -0.25, 15.75}},
                1e-8);
    check_table(
        problem_of("0.6*x^5 + 37.5*x^4 + 935*x^3 + 11625*x^2 + 72072*x + 38.33", {"x=[-15,-10]"}),
        {{monomial, -3154791.67, 2798380.83},
         {horner, -799791.67, 493958.33},
         {horner_mean_value, -493025.42, 136614.58},
         {alefeld, -240994.17, -115416.67},
         affine_row({0.6, 37.5, 935, 11625, 72072, 38.33}, -12.5, 2.5),
         {centred, -178307.295, -178103.545},
         {even_odd, -178240.2638, -178170.5762},
         {quadratic, -178307.295, -178103.545},
         {remainder, -178229.17, -178181.67},
         {subtraction, -179484.67, -170831.17},
         {bisection, -178229.17, -178181.67}},
        1e-9);
}

TEST_CASE("Kurosaki's examples have their recomputed ranges") {
    using enum RangeMethod;
    check_table(problem_of("x^3 + 6*x^2 + 11*x + 6", {"x=[-3,-1]"}),
                {{bisection, -0.3849001794598, 0.3849001794598}}, 1e-12);
    const RangeProblem quintic =
        problem_of("1e-9*x^5 - x^4 + x^3 - x^2 + x + 1", {"x=[-1.01,2.01]"});
    check_table(quintic, {{bisection, -9.231906977192, 1.326446776605}}, 1e-12);
    check_table(quintic, {{remainder, -9.35284e8, 4.08060e8}, {subtraction, -9.231907, 1.806030}},
                2e-6);
    // Every derivative's root is a midpoint, where its sign is not known.
    check_table(problem_of("(x - 0.1)^6 + 1", {"x=[-0.9,1.1]"}), {{bisection, 1, 2}}, 1e-14);
}

std::string random_expression(std::mt19937_64& random, int depth, bool is_polynomial, bool has_y) {
    const auto part = [&] {
        return "(" + random_expression(random, depth - 1, is_polynomial, has_y) + ")";
    };
    if (depth == 0) {
        return std::array<std::string, 4>{"x", has_y ? "y" : "x",
                                          std::to_string(random() % 40) + "e-1", "x"}[random() % 4];
    }
    const std::string first = part();
    const std::uint64_t kind = random() % (is_polynomial ? 4 : 11);
    if (kind < 3) return first + "+-*"[kind] + part();
    if (kind == 3) return first + "^" + std::to_string(random() % 4);
    if (kind == 4) return first + "/" + part();
    if (kind == 5) return std::array{"pow(", "atan2("}[random() % 2] + first + "," + part() + ")";
    return std::string(
               name_of(static_cast<Operation>(static_cast<int>(Operation::abs) + random() % 23))) +
           first;
}

TEST_CASE("every method encloses the values of random expressions") {
    std::mt19937_64 random(1);
    int values = 0;
    for (int round = 0; round < 240; ++round) {
        const bool has_y = round % 3 == 1;
        const std::string text =
            random_expression(random, 3, round % 3 == 0, has_y) + (has_y ? "+ x*y/8" : "+ x/8");
        const std::array<int, 2> lows{static_cast<int>(random() % 50) - 20,
                                      static_cast<int>(random() % 50) - 20};
        const int width = std::array{1, 8, 30}[random() % 3];
        std::vector<std::string> boxes(has_y ? 2 : 1);
        for (std::size_t i = 0; i < boxes.size(); ++i) {
            boxes[i] = "xy"[i] + ("=[" + std::to_string(lows[i])) + "/10," +
                       std::to_string(lows[i] + width) + "/10]";
        }
        CAPTURE(text, boxes);
        const RangeProblem problem = problem_of(text, boxes);
        const RangeOptions options{.precision_bits = round % 4 == 0 ? 30 : 53,
                                   .parts = 3,
                                   .tolerance = 0.01,
                                   .max_boxes = 60};
        const RefinedRange refined = problem.refine(options);
        Interval<Real> all = refined.range;
        for (std::size_t i = 0; i < range_method_names.size(); ++i) {
            const auto method = static_cast<RangeMethod>(i);
            if (problem.obstacle(method).empty())
                all = intersection(all, problem.enclose(method, options));
        }
        const Expression expression = parse_expression(text);
        for (int i = 0; i < 12; ++i) {
            Inputs inputs;
            for (int j = 0; j < 2; ++j) {
                const std::int64_t step =
                    i < 4 ? (i >> j & 1) * 64 : static_cast<std::int64_t>(random() % 65);
                inputs.emplace(std::string(1, "xy"[j]), Rational{lows[j] * 64 + width * step, 640});
            }
            try {
                const Context context;
                const Enclosure value = Evaluator(context, expression, inputs).evaluate(200);
                const Ball ball =
                    value.exact() != nullptr ? to_ball({{}, 200}, *value.exact()) : value.ball;
                REQUIRE(!intersection(all, Interval<Real>::around(Real::with_precision(200), ball))
                             .is_empty());
                ++values;
            } catch (const InputError&) {
                REQUIRE((refined.range.is_empty() || !problem.domain_doubt(53).empty()));
            } catch (const Error&) {
                continue;
            }
        }
        if (round % 3 != 0 || !refined.shortfall.empty()) continue;
        const Interval<Real> truth = problem.enclose(RangeMethod::bisection, {});
        CHECK(refined.range.width() <= truth.width() + truth.magnitude() * 0.02);
    }
    CHECK(values > 1800);
}

TEST_CASE("an abs whose operand only touches zero keeps the side of the box") {
    for (const std::string text : {"abs(-x^2)", "abs(x^2)", "abs(-abs(-x^2))", "abs(-x^4)"}) {
        CAPTURE(text);
        const RangeProblem problem = problem_of(text, {"x=[-1,1]"});
        CHECK(problem.enclose(RangeMethod::taylor, {}) == Interval<Real>(0, 1));
        CHECK(problem.refine({}).range == Interval<Real>(0, 1));
    }
    // The middle of this box rounds to the corner.
    const RangeProblem least = problem_of("abs(x) - x", {"x=[-2^-1074,0]"});
    CHECK(least.enclose(RangeMethod::affine, {}).hi >= 0x1p-1073);
}

TEST_CASE("sums, merged variables and Newton steps lose no extremum") {
    // Each has its least value 0 just at (a, b), also where that is a corner of abs or a box's
    // edge.
    const std::array shapes{
        "(x-a)^2 + (x-a)*(y-b) + (y-b)^2",      "abs(x-a) + (y-b-x+a)^2",
        "exp((x-a)^2) - cos(y-b+x-a)*cos(x-a)", "sqrt(x-a) + (y-b+x-a)^2",
        "1 - (cos(x-a) - 3*(y-b)^2 + 1)/2",     "u = x - a - 2*(y-b); u^2*(2 + sin(u))",
        "max(x-a, (a-x)/3) + (y-b)^2/(2 + x^2)"};
    std::mt19937_64 random(5);
    for (std::size_t round = 0; round < 4 * shapes.size(); ++round) {
        const auto place = [&] {
            return std::to_string(static_cast<int>(random() % 9) - 4) +
                   (round % 4 < 2 ? "/4;" : "/4.1;");
        };
        const bool is_least = round % 2 == 0;
        std::string shape = shapes[round / 4];
        shape.insert(shape.find(';') + 1, is_least ? "1 + (" : "-1 - (");
        const std::string text = "a=" + place() + "b=" + place() + shape + ")";
        const RefinedRange end =
            problem_of(text, {"x=[-1,1]", "y=[-1,3]"})
                .refine(
                    {.tolerance = 1e-9, .only = is_least ? RangeEnd::least : RangeEnd::greatest});
        const Interval<Real> size = is_least ? end.range : -end.range;
        CAPTURE(text, end.shortfall);
        CHECK((size.lo <= 1 && size.hi >= 1 && size.width() < 1e-7));
    }
}

TEST_CASE("a remainder that is unbounded on one side still bounds the other") {
    CHECK(problem_of("cosh(x) - x^2/2", {"x=[-inf,inf]"})
              .enclose(RangeMethod::taylor, {.taylor_order = 3})
              .lo == 1);
}

TEST_CASE("affine forms certify an unstable recurrence at a precision where balls fail") {
    std::string text = "x = sqrt(2); y = sqrt(3);";
    for (int i = 0; i < 200; ++i) text += "t = 0.6*x - 0.8*y; y = 0.8*x + 0.6*y; x = t;";
    const Expression rotation = parse_expression(text + "sqrt(x^2 + y^2)");
    const Format format{.digits = 20};
    const Effort effort{.max_precision_digits = 25};
    CHECK(certify_through_affine({}, rotation, {}, format, effort).text.view() ==
          "2.23606797749978969640");
    CHECK_THROWS_AS(certify_expression({}, rotation, {}, format, effort), UndecidedError);
}

}  // namespace
}  // namespace dcompute::detail
