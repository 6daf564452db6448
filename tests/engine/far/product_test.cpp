#include "engine/far/product.hpp"

#include <random>
#include "dcompute/error.hpp"
#include "engine/far/convolve.hpp"
#include "tests/engine/far/numbers.hpp"
#include "tests/support/catch.hpp"

namespace dcompute::detail::far {
namespace {

bool is_window(AnyLimbs found, std::size_t first_limb, std::size_t size, const mpz_class& sum) {
    const mpz_class error = modulo_limbs(value(found) - (sum >> 64 * first_limb) + 1, size);
    return first_limb == 0 ? error == 1 : error <= 2;
}

/// Passes everything on, but flips one bit of some of the tiles that it reads, past the checksums.
class FaultyHome final : public Home {
public:
    FaultyHome(Home& inner, int faults) : Home(inner.budget(), 1), inner_(inner), faults_(faults) {}

    std::shared_ptr<Array> create(std::uint64_t bytes, std::size_t extent_bytes) override {
        return std::make_shared<Faulty>(*this, inner_.create(bytes, extent_bytes));
    }
    [[nodiscard]] int faults_left() const { return faults_; }

private:
    struct Faulty final : Array {
        Faulty(FaultyHome& faulty, std::shared_ptr<Array> array)
            : Array(faulty, array->extent_bytes()), owner(faulty), inner(std::move(array)) {}

        void read(std::span<const ReadPiece> pieces) const override {
            inner->read(pieces);
            const bool is_matrix = extent_bytes() > owner.budget().extent_limbs * sizeof(Limb);
            if (!is_matrix || owner.faults_ == 0) return;
            --owner.faults_;
            pieces.front().bytes[5] ^= std::byte{4};
        }
        void write(std::span<const WritePiece> pieces) override { inner->write(pieces); }
        [[nodiscard]] bool is_zero(std::uint64_t extent) const override {
            return inner->is_zero(extent);
        }

        FaultyHome& owner;
        std::shared_ptr<Array> inner;
    };

    Home& inner_;
    std::atomic<int> faults_;
};

TEST_CASE("three sweeps are exact in every tiling, with either set of primes, on each kernel") {
    std::mt19937_64 random(1);
    TinyHome home({.near_limbs = 1024, .work_bytes = 1 << 20, .extent_limbs = 4});
    int round = 0;
    for (const ntt::PrimeSet set : {ntt::PrimeSet::usual, ntt::PrimeSet::longest}) {
        for (const int odd : {1, 3, 5, 7}) {
            for (const int column_levels : {1, 2, 5, ntt::max_column_levels}) {
                if (ntt::lengths_of(set).odds % odd != 0) continue;
                const bool is_tall = column_levels == ntt::max_column_levels;
                const int levels = column_levels + (is_tall ? 7 : 8 + ++round % 3);
                const int primes = 3 + static_cast<int>(random() % 2);
                const std::int64_t overlap = (std::int64_t{odd} * 46 << levels) + 200;
                const ntt::Shape shape{primes, odd, levels, ntt::widest_chunk(primes, overlap, set),
                                       set};
                const Tiling tiling{shape, column_levels, is_tall ? 128U : 128U << random() % 2,
                                    is_tall ? 100 : 1 + random() % 3, random() % 3};
                // All ones make the largest coefficients.
                const std::size_t half = shape.capacity_bits() / 128 - 2;
                const std::vector<Limb> ones(half, ~Limb{0});
                const Number a =
                    stored(home.disk, round % 2 == 0 ? ones : exact::random_limbs(random, half));
                const Number b = stored(home.disk, ones);
                const std::array factors{Factor{a.limbs}, Factor{b.limbs}};
                const std::array windows{Window{0, 2 * half + 20, {{0, 1, round % 3 == 0}}}};
                REQUIRE(demand_of(factors, windows).reach_bits <= shape.capacity_bits());
                const mpz_class product =
                    value(a.limbs) * value(b.limbs) * (round % 3 == 0 ? -1 : 1);
                for (const auto kernel :
                     {InstructionSet::portable, InstructionSet::neon, InstructionSet::avx2,
                      InstructionSet::avx512, InstructionSet::ifma}) {
                    if (!is_available(kernel) || (is_tall && kernel != best_instruction_set()))
                        continue;
                    CAPTURE(set, odd, column_levels, levels, primes, kernel);
                    home.context.instruction_set = kernel;
                    const auto found = convolve(home.context, home.disk, tiling, factors, windows);
                    REQUIRE(is_window(found[0].limbs, 0, windows[0].size, product));
                }
            }
        }
    }
}

TEST_CASE("windows on sums of far products keep their bound, at any lengths and shifts") {
    std::mt19937_64 random(2);
    in_each_home({2, 3}, [&](const Context& context) {
        for (int round = 0; round < 150; ++round) {
            CAPTURE(round);
            std::vector<std::vector<Limb>> limbs;
            std::vector<Number> numbers;
            std::vector<Factor> factors;
            std::vector<mpz_class> values;
            for (std::size_t i = 0; i < 4; ++i) {
                constexpr std::array<std::size_t, 6> lengths{1, 60, 1022, 2500, 6000, 6000};
                const std::size_t length = lengths[random() % lengths.size()];
                limbs.push_back(
                    exact::random_limbs(random, length + random() % (length < 2000 ? 5 : length)));
                numbers.push_back(random() % 4 == 0 ? Number(Limbs(limbs[i]))
                                                    : stored(*context.home, limbs[i]));
                const std::int64_t shift =
                    random() % 3 != 0 ? 0 : random() % (round % 2 == 0 ? 130 : 200'000);
                factors.push_back({numbers[i].limbs, shift});
                values.emplace_back(value(Limbs(limbs[i])) << shift);
            }
            std::array<std::vector<Term>, 3> terms;
            std::array<mpz_class, 3> expected;
            std::array<Register, 3> outs;
            std::vector<Sum> sums;
            for (std::size_t i = 0; i <= random() % 3; ++i) {
                for (std::size_t count = 1 + random() % 2; count > 0; --count) {
                    const Term& term =
                        terms[i].emplace_back(Term{random() % 4, random() % 4, random() % 2 == 0});
                    expected[i] +=
                        values[term.left] * values[term.right] * (term.negative ? -1 : 1);
                }
                const std::size_t length = mpz_size(expected[i].get_mpz_t()) + 3;
                const std::size_t first = random() % 3 == 0   ? 0
                                          : random() % 4 == 0 ? random() % 8
                                                              : random() % length;
                outs[i] = Register(context.home,
                                   random() % 2 == 0 ? length + 8 - first : 1 + random() % length);
                sums.push_back({&outs[i], first, terms[i]});
            }
            multiply_sums(context, factors, sums);
            for (std::size_t i = 0; i < sums.size(); ++i) {
                REQUIRE(
                    is_window(outs[i].limbs(), sums[i].first_limb, outs[i].size(), expected[i]));
            }
        }
    });
}

TEST_CASE("a far product is done again after one fault, and refused after more") {
    std::mt19937_64 random(3);
    TinyHome home;
    std::vector<Limb> limbs(8000);
    std::ranges::generate(limbs, random);
    for (const int faults : {1, 1'000'000}) {
        FaultyHome faulty(home.disk, faults);
        home.context.home = &faulty;
        const Integer x(stored(faulty, limbs).limbs);
        if (faults == 1) {
            CHECK((value(multiply(home.context, x, x).any_limbs()) ==
                   value(Limbs(limbs)) * value(Limbs(limbs))));
            CHECK(faulty.faults_left() == 0);
        } else {
            CHECK_THROWS_AS(multiply(home.context, x, x), VerificationError);
        }
    }
}

TEST_CASE("a tiling stays within its budget, up to the product of two results of 1e13 digits") {
    for (const auto& [memory_bytes, digits] :
         {std::pair{30e6, 1e8}, {1e9, 1e9}, {1e9, 2e10}, {64e9, 1e12}, {512e9, 1e13}}) {
        const Budget budget = Budget::within(static_cast<std::uint64_t>(memory_bytes));
        const auto bits = static_cast<std::int64_t>(digits * 3.33);
        const ntt::Shape shape = choose_far_shape(budget, {2 * bits, bits});
        CHECK(shape.capacity_bits() >= 2 * bits);
        CHECK((shape.set == ntt::PrimeSet::longest) == (digits >= 1e12));
        const Tiling tiling = choose_tiling(budget, shape, 2, 1, 2);
        const std::size_t early_words =
            tiling.held_matrices * shape.length() +
            sweep_slots * std::max(tiling.forward_words(), tiling.band_words(2));
        CHECK(sizeof(Limb) * std::max(early_words, sweep_slots * tiling.inverse_words()) <=
              budget.work_bytes);
        CHECK(tiling.limbs_of(tiling.row_length()) % budget.extent_limbs == 0);
    }
    const Budget small = Budget::within(30'000'000);
    const std::int64_t bits = std::int64_t{1} << 40;
    CHECK_THROWS_AS(choose_tiling(small, choose_far_shape(small, {2 * bits, bits}), 2, 1, 2),
                    LimitError);
}

}  // namespace
}  // namespace dcompute::detail::far
