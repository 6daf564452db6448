#include <cstdio>
#include <random>
#include "engine/number/columns.hpp"
#include "engine/number/exact_division.hpp"
#include "engine/product/ifma/divide.hpp"
#include "tests/engine/products.hpp"
#include "tests/support/catch.hpp"

namespace dcompute::detail {
namespace {

using namespace products;

/// The patterns, and long runs of equal bits, through which carries go far.
Number operand(std::mt19937_64& random, std::size_t size) {
    const int kind = static_cast<int>(random() % (patterns + 2));
    return kind < patterns ? patterned(random, size, kind) : exact::random_limbs(random, size);
}

TEST_CASE("IFMA's products and squares equal GMP's at every length") {
    if (!ifma::pays({}, 100, 100)) {
        std::puts("skipped: the processor has no IFMA");
        return;
    }
    std::mt19937_64 random(1);
    const auto check = [](const Number& a, const Number& b) {
        Number out(a.size() + b.size() + 1, 7);
        ifma::multiply(out.data(), a.data(), a.size(), b.data(), b.size());
        CAPTURE(a.size(), b.size());
        REQUIRE(
            (out.back() == 7 && value(Limbs(out).first(out.size() - 1)) == value(a) * value(b)));
    };
    for (std::size_t size = 1; size <= ifma::max_longer_limbs; ++size) {
        const Number a = operand(random, size);
        const std::size_t most = std::min(size, ifma::max_shorter_limbs);
        for (const std::size_t other :
             {most, 1 + random() % most, std::min(size / 2 + 1 + random() % 9, most)}) {
            check(a, operand(random, other));
        }
        check(Number(size, ~Limb{0}), Number(most, ~Limb{0}));
        if (size == most) check(a, a);
    }
}

TEST_CASE("products equal GMP's on both sides of the lengths that IFMA takes") {
    std::mt19937_64 random(2);
    for (const std::size_t longer : {33, 34, 513, 1024, 1025, 2049, 30'001}) {
        for (const std::size_t shorter : {2, 3, 9, 10, 40, 146, 147, 512, 513}) {
            for (const int threads : {1, 3}) {
                CAPTURE(longer, shorter, threads);
                CHECK(multiplies({threads}, operand(random, longer), operand(random, shorter)));
            }
        }
    }
}

TEST_CASE("exact quotients are right on both sides of the lengths that IFMA takes") {
    std::mt19937_64 random(4);
    const auto check = [&](std::size_t quotient_limbs, std::size_t divisor_limbs) {
        Number d = operand(random, divisor_limbs);
        d.front() |= 1;
        d.back() |= Limb{1} << random() % limb_bits;
        const Integer divisor{Limbs(d)};
        const Integer quotient(Limbs(operand(random, quotient_limbs)), random() % 2 == 0);
        const mpz_class product = exact::value(quotient) * exact::value(divisor);
        CAPTURE(quotient_limbs, divisor_limbs);
        REQUIRE((divide_exactly({}, Integer(product.get_mpz_t()), divisor) == quotient));
    };
    for (std::size_t limbs = 1; limbs <= ifma::max_quotient_limbs + 2; ++limbs) {
        check(limbs, ifma::min_divisor_limbs - random() % 2);
        check(limbs, ifma::min_divisor_limbs + random() % (2 * limbs));
    }
    CHECK(divide_exactly({}, 0, 3).is_zero());
}

TEST_CASE("the upper part of a product keeps the bound of the columns") {
    std::mt19937_64 random(3);
    for (int round = 0; round < 400; ++round) {
        const Number b = operand(random, round % 2 == 0 ? min_whole_product_limbs - random() % 2
                                                        : 1 + random() % max_column_product_limbs);
        const Number a = operand(random, round % 8 == 0 ? ifma::max_longer_limbs + random() % 2
                                                        : b.size() + random() % 30);
        const std::size_t first = random() % (a.size() + b.size() - 1);
        Number out(a.size() + b.size() - first);
        multiply_upper_part({}, out.data(), a, b, first);
        const mpz_class missing = value(a) * value(b) - (value(out) << limb_bits * first);
        CAPTURE(a.size(), b.size(), first);
        REQUIRE((missing >= 0 && missing < mpz_class(b.size()) << limb_bits * (first + 1)));
        REQUIRE((first != 0 || missing == 0));
    }
}

}  // namespace
}  // namespace dcompute::detail
