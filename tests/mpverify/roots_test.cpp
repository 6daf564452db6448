// The parts that isolate the roots of one polynomial, against exact arithmetic.
#include <random>
#include <set>

#include "mpverify/solve/roots/bernstein.hpp"
#include "mpverify/solve/roots/complex_roots.hpp"
#include "mpverify/solve/roots/rational_parts.hpp"
#include "mpverify/solve/roots/root_isolation.hpp"
#include "mpverify/solve/roots/sturm.hpp"
#include "tests/support/catch.hpp"

namespace dcompute::detail {
namespace {

mpz_class random_whole(std::mt19937_64& random, std::uint64_t most_bits) {
    mpz_class x = 1;
    for (std::uint64_t bits = random() % most_bits; bits > 0; --bits) x = 2 * x + random() % 2;
    return random() % 2 == 0 ? x : -x;
}

ZPoly polynomial_of(const std::vector<mpz_class>& coefficients) {
    ZPoly f;
    for (std::int64_t i = 0; const mpz_class& c : coefficients)
        fmpz_poly_set_coeff_fmpz(f, i++, to_fmpz(c.get_mpz_t()));
    return f;
}

Ball random_point(std::mt19937_64& random) {
    const Ball whole(to_integer(to_fmpz(random_whole(random, 150).get_mpz_t())));
    return scaled(whole, static_cast<std::int64_t>(random() % 40) - 20 - whole.top_bits());
}

bool holds_exactly(const Ball& ball, const mpq_class& x) {
    return abs(to_mpq(ball) - x) <= to_mpq(Ball::from_magnitude(ball.radius()));
}

TEST_CASE("a polynomial's real and complex values hold the exact ones") {
    std::mt19937_64 random(1);
    for (int round = 0; round < 600; ++round) {
        std::vector<mpz_class> coefficients(1 + random() % 70);
        const std::uint64_t gaps = std::array{1, 3, 60}[round % 3];
        for (mpz_class& c : coefficients) c = random() % gaps == 0 ? random_whole(random, 300) : 0;
        coefficients.push_back(random_whole(random, 100));
        const ComplexBall z{random_point(random), random_point(random)};
        const mpq_class x = to_mpq(z.re);
        const mpq_class y = to_mpq(z.im);
        mpq_class real;
        std::array<mpq_class, 2> complex;
        for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c) {
            real = real * x + *c;
            complex = {complex[0] * x - complex[1] * y + *c, complex[0] * y + complex[1] * x};
        }
        const BallPolynomial f(polynomial_of(coefficients));
        const Arithmetic at{{}, 8 + static_cast<std::int64_t>(random() % 400)};
        const ComplexBall value = f(at, z);
        CAPTURE(round);
        REQUIRE(holds_exactly(f(at, z.re), real));
        REQUIRE((holds_exactly(value.re, complex[0]) && holds_exactly(value.im, complex[1])));
        REQUIRE(f(at.with_precision(30'000), z.re).is_exact());
    }
}

TEST_CASE("Bernstein's coefficients bound the roots at any accuracy, and after splits") {
    std::mt19937_64 random(2);
    for (int round = 0; round < 300; ++round) {
        // All roots are real, so the rule of signs is exact. They are odd multiples of 1/48.
        std::vector<mpq_class> roots;
        ZPoly f = polynomial_of({1});
        for (int i = 0; i <= round % 14; ++i) {
            const std::uint64_t above = 6 * (random() % 40) + 1;
            roots.emplace_back(above, 48);
            fmpz_poly_mul(f, f, polynomial_of({-mpz_class(above), 48}));
        }
        const bool is_accurate = round % 2 == 0;
        mpq_class low = random() % 3;
        mpq_class high = low + 2;
        Bernstein form({}, f, Ball(static_cast<int>(low.get_d())), 1,
                       is_accurate ? -200 : static_cast<std::int64_t>(random() % 90));
        for (int splits = 0; splits < 4; ++splits) {
            const auto count = std::ranges::count_if(
                roots, [&](const mpq_class& root) { return low < root && root < high; });
            const auto [least, most] = form.variations(sign_at(f, low), sign_at(f, high));
            CAPTURE(round, splits, least, most, count);
            REQUIRE((least <= count && count <= most));
            if (is_accurate) REQUIRE(least == most);
            const bool is_upper = random() % 2 == 0;
            (is_upper ? low : high) = (low + high) / 2;
            if (Bernstein upper = form.split({}); is_upper) form = std::move(upper);
        }
    }
}

TEST_CASE("clusters of real and complex roots are told apart as by Sturm's rule") {
    for (const int degree : {9, 24, 41}) {
        for (const int order : {2, 3, 4}) {
            for (const int factor : {-2, 2}) {
                ZPoly f;
                fmpz_poly_pow(f, polynomial_of({-1, 100}), order);
                fmpz_poly_scalar_mul_si(f, f, factor);
                fmpz_poly_set_coeff_si(f, degree, 1);
                CAPTURE(degree, order, factor);
                auto ours = isolate_by_descartes({}, f);
                auto theirs = SturmSequence(f).isolate({});
                REQUIRE(ours.size() == theirs.size());
                const Arithmetic at{{}, 3000};
                ComplexBall sum;
                for (std::size_t i = 0; i < ours.size(); ++i) {
                    const Ball root = ours[i].enclose({}, 2000);
                    REQUIRE(at.subtract(root, theirs[i].enclose({}, 2000)).contains_zero());
                    sum.re = at.add(sum.re, root);
                }
                for (ComplexRoot& root : isolate_upper_roots({}, f, ours))
                    sum.re = at.add(sum.re, scaled(root.enclose({}, 2000).re, 1));
                REQUIRE((sum.re.contains_zero() && sum.re.radius().top_bits() < -1900));
            }
        }
    }
}

TEST_CASE("a part is found rational just if it is") {
    // The roots are 1/3 + i sqrt 2, sqrt 2 + i, -sqrt 2 + i, and one whose real part is nearly 1/3.
    const mpz_class huge = mpz_class(1) << 300;
    ZPoly f = polynomial_of({9, 0, -2, 0, 1});
    fmpz_poly_mul(f, f, polynomial_of({19, -6, 9}));
    fmpz_poly_mul(f, f, polynomial_of({28 * huge, -6 * huge, 9 * huge, 1}));
    const RationalParts parts(f);
    std::multiset<std::string> found;
    for (ComplexRoot& root : isolate_upper_roots({}, f, isolate_by_descartes({}, f))) {
        std::string text;
        for (const bool is_imaginary : {false, true}) {
            const auto part = parts.find({}, is_imaginary,
                                         [&](std::int64_t bits) { return root.enclose({}, bits); });
            text += part ? part->get_str() : "-";
        }
        found.insert(text);
    }
    CHECK(found == std::multiset<std::string>{"1/3-", "-1", "-1", "--"});
}

}  // namespace
}  // namespace dcompute::detail
