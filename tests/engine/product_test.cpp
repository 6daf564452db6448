#include "engine/product/product.hpp"

#include <cfenv>

#include <random>
#include "dcompute/error.hpp"
#include "engine/product/cost.hpp"
#include "engine/product/fftw/multiply.hpp"
#include "engine/product/ntt/convolve.hpp"
#include "engine/product/ntt/primes.hpp"
#include "tests/engine/products.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/exact.hpp"

namespace dcompute::detail {
namespace {

using exact::random_limbs;
using namespace products;

std::vector<InstructionSet> kernels() {
    std::vector<InstructionSet> sets{InstructionSet::portable, InstructionSet::neon,
                                     InstructionSet::avx2, InstructionSet::avx512,
                                     InstructionSet::ifma};
    std::erase_if(sets, [](InstructionSet set) { return !is_available(set); });
    return sets;
}

/// The default, the NTT with each kernel, FFTW and GMP.
std::vector<Context> contexts() {
    std::vector<Context> all{{2}, {1, Multiplier::gmp}, {2, Multiplier::fftw}};
    for (const InstructionSet set : kernels()) all.push_back({2, Multiplier::ntt, set});
    return all;
}

constexpr std::array prime_sets{ntt::PrimeSet::usual, ntt::PrimeSet::longest};

TEST_CASE("the NTT's moduli are prime") {
    for (const ntt::PrimeSet set : prime_sets) {
        for (const Limb p : ntt::moduli(set))
            CHECK(mpz_probab_prime_p(mpz_class(p).get_mpz_t(), 40) != 0);
    }
}

TEST_CASE("the roots of unity of every level are the square roots of those before") {
    for (const ntt::PrimeSet set : prime_sets) {
        for (int i = 0; i < ntt::max_primes; ++i) {
            const mpz_class p = ntt::moduli(set)[i];
            mpz_class square = -1;
            for (int s = 0; s + 2 <= ntt::lengths_of(set).levels; ++s) {
                const mpz_class root = ntt::prime({.set = set}, i).units[s];
                REQUIRE(((root * root - square) % p == 0));
                square = root;
            }
        }
    }
}

TEST_CASE("the widest chunks keep every coefficient within 0.49 of the primes' product") {
    for (const ntt::PrimeSet set : prime_sets) {
        for (const int primes : {3, 4}) {
            mpz_class product = 1;
            for (int i = 0; i < primes; ++i) product *= ntt::moduli(set)[i];
            for (std::int64_t overlap = 1000;
                 overlap < bits_in_limbs(2 * (primes == 3 ? max_gmp_limbs : max_limbs));
                 overlap += overlap / 50) {
                const int bits = ntt::widest_chunk(primes, overlap, set);
                REQUIRE((bits >= ntt::min_chunk_bits));
                REQUIRE((100 * (mpz_class(overlap / bits) << 2 * bits) <= 49 * product));
                REQUIRE((product / ntt::moduli(set)[primes - 1] < mpz_class(1) << (2 * bits - 2)));
            }
        }
    }
    const std::int64_t most = bits_in_limbs(max_limbs);
    CHECK(ntt::choose_shape({most, most}).capacity_bits() >= most);
}

TEST_CASE("a demand is met up to the longest transform, and refused beyond") {
    for (const std::int64_t overlap : {std::int64_t{1000}, std::int64_t{1} << 40}) {
        const auto longest = [&](ntt::PrimeSet set, int odd) {
            return ntt::Shape{ntt::max_primes, odd, ntt::lengths_of(set).levels,
                              ntt::widest_chunk(ntt::max_primes, overlap, set)}
                .capacity_bits();
        };
        const std::int64_t usual = longest(ntt::PrimeSet::usual, 7);
        CHECK(ntt::choose_shape({usual, overlap}).set == ntt::PrimeSet::usual);
        CHECK(ntt::choose_shape({usual + 1, overlap}).capacity_bits() > usual);
        const std::int64_t most = longest(ntt::PrimeSet::longest, 3);
        CHECK(ntt::choose_shape({most, overlap}).capacity_bits() == most);
        CHECK_THROWS_AS(ntt::choose_shape({most + 1, overlap}), LimitError);
    }
    CHECK_THROWS_AS(ntt::choose_shape({1000, std::int64_t{1} << 60}), LimitError);
}

TEST_CASE("every transform length is exact when it is full, on each kernel") {
    std::mt19937_64 random(1);
    for (const int odd : {1, 3, 5, 7}) {
        for (int levels = ntt::min_levels; odd << levels <= 1 << 21; ++levels) {
            const int primes = 3 + (levels + odd / 2) % 2;
            const int bits = ntt::widest_chunk(primes, (std::int64_t{odd} * 46 << levels) + 200);
            const ntt::Shape shape{primes, odd, levels, bits};
            const std::size_t half = shape.capacity_bits() / 128;
            const bool is_long = shape.length() > 20'000;
            for (int kind = is_long ? patterns - 1 : 0; kind < patterns; ++kind) {
                const Number a = patterned(random, half, is_long && levels % 2 == 0 ? 0 : kind);
                const Number b = patterned(random, half, kind);
                const mpz_class expected = value(a) * value(b);
                for (const InstructionSet set : kernels()) {
                    if (set == InstructionSet::portable && shape.length() > 200'000) continue;
                    CAPTURE(odd, levels, kind, set);
                    Number out(2 * half);
                    const Term term{0, 1};
                    ntt::convolve({1 + (levels + kind) % 3, Multiplier::ntt, set}, shape,
                                  std::array{Factor{a}, Factor{b}},
                                  std::array{Sum{out, 0, {&term, 1}}});
                    REQUIRE((value(out) == expected));
                }
            }
        }
    }
}

TEST_CASE("every chunk width is exact, also for the largest coefficients of either sign") {
    for (const int primes : {3, 4}) {
        for (int bits = primes == 3 ? ntt::min_chunk_bits : 76;
             bits <= ntt::widest_chunk(primes, 4000); bits += 2) {
            // As many chunks of all ones as the width allows, in two terms.
            std::size_t size = 24;
            while (size < 8000 && ntt::widest_chunk(primes, 2 * bits_in_limbs(size + 3)) >= bits)
                ++size;
            const Number ones(size, ~Limb{0});
            const ntt::Shape shape{
                primes, 1, std::max<int>(ntt::min_levels, std::bit_width(size * 128 / bits + 1)),
                bits};
            for (const InstructionSet set : kernels()) {
                for (const bool negative : {false, true}) {
                    CAPTURE(primes, bits, set, negative);
                    Number out(2 * size + 9);
                    const std::array<Term, 2> terms{{{0, 0, negative}, {0, 0, negative}}};
                    const Sum sum{out, 0, terms};
                    ntt::convolve({1, Multiplier::ntt, set}, shape, std::array{Factor{ones}},
                                  {&sum, 1});
                    REQUIRE(is_window(sum, (negative ? -2 : 2) * value(ones) * value(ones)));
                }
            }
        }
    }
}

TEST_CASE("products equal GMP's at every size around the thresholds and the first lengths") {
    std::mt19937_64 random(2);
    for (const Context& context : contexts()) {
        const std::size_t limit = context.instruction_set == InstructionSet::portable ? 400 : 1500;
        for (std::size_t size = 1; size < limit; ++size) {
            CAPTURE(context.multiplier, context.instruction_set, size);
            const Number a = patterned(random, size, static_cast<int>(size % patterns));
            REQUIRE(multiplies(
                context, a, size % 3 == 0 ? Limbs(a) : random_limbs(random, size - random() % 2)));
        }
    }
}

TEST_CASE("very unbalanced products equal GMP's") {
    std::mt19937_64 random(3);
    for (const Context& context : contexts()) {
        for (const std::size_t shorter :
             {std::size_t{1}, cost::piece_ratio + 1, std::size_t{20}, cost::min_transform_limbs - 1,
              cost::min_transform_limbs, fftw::min_limbs, std::size_t{700}}) {
            for (const std::size_t ratio :
                 {std::size_t{2}, cost::piece_ratio, 3 * cost::piece_ratio, std::size_t{90}}) {
                for (const int kind : {0, 4}) {
                    CAPTURE(context.multiplier, context.instruction_set, shorter, ratio, kind);
                    REQUIRE(multiplies(context,
                                       patterned(random, shorter * ratio + random() % 2, kind),
                                       patterned(random, shorter, kind)));
                }
            }
        }
    }
}

TEST_CASE("a transform that is cut for many threads is exact, and serves any number of them") {
    std::mt19937_64 random(9);
    for (std::size_t size = 9000; size < 160'000; size += size / 3) {
        CAPTURE(size);
        const Number a = patterned(random, size, 4);
        const Number b = patterned(random, size, 4);
        const Context many{static_cast<int>(5 + size % 60), Multiplier::ntt};
        REQUIRE(multiplies(many, a, b));
        Number out(2 * size);
        KeptFactor(many, a, out.size()).multiply_window({1, Multiplier::ntt}, out, 0, {b});
        REQUIRE((value(out) == value(a) * value(b)));
    }
}

TEST_CASE("a long factor in pieces equals GMP's product, on any number of threads") {
    std::mt19937_64 random(7);
    for (const std::size_t shorter : {1, 2, 7, 8, 13, 17, 40, 146, 147}) {
        for (const std::size_t longer : {4095, 4096, 65'536 / 7, 65'536 / 7 + 1, 65'536, 66'561}) {
            const int kind = static_cast<int>(random() % 2) * 4;
            const Number a = patterned(random, longer, kind);
            const Number b = patterned(random, shorter, kind);
            CAPTURE(shorter, longer, kind);
            REQUIRE(multiplies({1 + static_cast<int>(random() % 5)}, a, b));
            REQUIRE(multiplies({3, Multiplier::gmp}, a, b));
        }
    }
}

TEST_CASE("windows on sums of shifted products are within one unit") {
    std::mt19937_64 random(4);
    for (Context context : contexts()) {
        for (int round = 0; round < 250; ++round) {
            const std::size_t limit = round % 25 == 0 ? 9000 : 900;
            context.scratch_bytes = round % 2 == 0 ? UINT64_MAX : limit * 150;
            std::array<Number, 5> numbers;
            std::array<Factor, 5> factors;
            for (std::size_t i = 0; i < numbers.size(); ++i) {
                numbers[i] = random_limbs(
                    random, random() % 5 == 0 ? random() % 50 : limit - random() % (limit / 2));
                factors[i] = {numbers[i], static_cast<std::int64_t>(
                                              random() % 2 == 0 ? 0 : random() % (20 * limit))};
            }
            std::array<Number, max_sums> outs;
            std::array<std::array<Term, 2>, max_sums> terms;
            std::array<Sum, max_sums> sums;
            for (std::size_t i = 0; i < max_sums; ++i) {
                for (Term& term : terms[i]) term = {random() % 5, random() % 5, random() % 2 == 0};
                outs[i].assign(random() % (2 * limit), 0xdead'beef);
                sums[i] = {outs[i], random() % 3 == 0 ? 0 : random() % (2 * limit),
                           std::span(terms[i]).first(1 + random() % 2)};
            }
            const auto asked = std::span(sums).first(1 + random() % max_sums);
            multiply_sums(context, factors, asked);
            for (const Sum& sum : asked) {
                mpz_class expected;
                for (const Term& term : sum.terms) {
                    const Factor& a = factors[term.left];
                    const Factor& b = factors[term.right];
                    expected += (term.negative ? -1 : 1) *
                                (value(a.limbs) * value(b.limbs) << (a.shift_bits + b.shift_bits));
                }
                CAPTURE(context.multiplier, context.instruction_set, round);
                REQUIRE(is_window(sum, expected));
            }
        }
    }
}

TEST_CASE("a kept factor serves windows within its reach and beyond") {
    std::mt19937_64 random(5);
    for (const Context& context : contexts()) {
        for (const std::size_t size : {10, 70, 500, 6000}) {
            const Number x = random_limbs(random, size);
            const KeptFactor kept(context, x, 2 * size);
            for (int round = 0; round < 20; ++round) {
                const Number other = random_limbs(random, size + random() % (size + size / 4));
                Number out(size);
                const Sum sum{out, size - random() % 4, {}};
                kept.multiply_window(context, out, sum.first_limb, {other, round});
                REQUIRE(is_window(sum, value(x) * value(other) << round));
            }
        }
    }
}

TEST_CASE("the NTT is exact in any rounding mode, and leaves it as it was") {
    std::mt19937_64 random(6);
    const Number a = patterned(random, 5000, 4);
    for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
        for (const InstructionSet set : kernels()) {
            std::fesetround(mode);
            const bool is_exact = multiplies({2, Multiplier::ntt, set}, a, a);
            const volatile double tiny = 0x1p-80;
            const bool is_directed = 1 + tiny > 1 || 1 - tiny < 1;
            std::fesetround(FE_TONEAREST);
            REQUIRE((is_exact && is_directed));
        }
    }
}

}  // namespace
}  // namespace dcompute::detail
