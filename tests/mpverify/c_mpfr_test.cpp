#include <random>
#include "dcompute.h"
#include "mpverify/api/c/rounding.hpp"
#include "mpverify/interval/real.hpp"
#include "tests/support/catch.hpp"

namespace dcompute::detail {
namespace {

#define BOTH(name) \
    { #name, dcompute_mpfr_##name, mpfr_##name }

template <class... Operands>
struct Twins {
    std::string_view name;
    int (*own)(mpfr_ptr, Operands..., mpfr_rnd_t);
    int (*theirs)(mpfr_ptr, Operands..., mpfr_rnd_t);

    /// In every rounding mode: the value, the sign of the ternary value, and the flags.
    void check(std::int64_t bits, Operands... operands) const {
        Real found = Real::with_precision(bits), expected = found;
        for (const mpfr_rnd_t mode : {MPFR_RNDN, MPFR_RNDZ, MPFR_RNDU, MPFR_RNDD, MPFR_RNDA}) {
            const auto outcome = [&](auto function, Real& result) {
                mpfr_clear_flags();
                const int ternary = function(result.get(), operands..., mode);
                return std::pair((ternary > 0) - (ternary < 0), mpfr_flags_save());
            };
            if (outcome(own, found) == outcome(theirs, expected) && are_same(found, expected))
                continue;
            (mpfr_printf("operand %Ra\n", operands), ...);
            FAIL(name << " at " << bits << " bits, " << mpfr_print_rnd_mode(mode));
        }
        Real other = found;
        own(found.get(), operands..., MPFR_RNDF);
        theirs(expected.get(), operands..., MPFR_RNDD);
        theirs(other.get(), operands..., MPFR_RNDU);
        REQUIRE((are_same(found, expected) || are_same(found, other)));
    }

    static bool are_same(const Real& a, const Real& b) {
        if (mpfr_nan_p(a.get())) return mpfr_nan_p(b.get());
        return mpfr_equal_p(a.get(), b.get()) && !mpfr_signbit(a.get()) == !mpfr_signbit(b.get());
    }
};

const Twins<mpfr_srcptr> unary_twins[] = {
    BOTH(sqrt),  BOTH(cbrt),  BOTH(exp),   BOTH(expm1),   BOTH(log),   BOTH(log2),
    BOTH(log10), BOTH(log1p), BOTH(sin),   BOTH(cos),     BOTH(tan),   BOTH(sec),
    BOTH(csc),   BOTH(cot),   BOTH(asin),  BOTH(acos),    BOTH(atan),  BOTH(sinh),
    BOTH(cosh),  BOTH(tanh),  BOTH(asinh), BOTH(acosh),   BOTH(atanh), BOTH(erf),
    BOTH(erfc),  BOTH(eint),  BOTH(gamma), BOTH(lngamma), BOTH(zeta),  BOTH(j0)};
const Twins<mpfr_srcptr, mpfr_srcptr> binary_twins[] = {BOTH(mul),   BOTH(div),   BOTH(pow),
                                                        BOTH(atan2), BOTH(hypot), BOTH(agm)};
const Twins<> constant_twins[] = {BOTH(const_pi), BOTH(const_log2), BOTH(const_euler),
                                  BOTH(const_catalan)};

Real random_real(std::mt19937_64& random, int top_bits) {
    Real x = Real::with_precision(1 + static_cast<std::int64_t>(random() % 300));
    mpfr_set_si(x.get(), static_cast<long>(random()) | 1, MPFR_RNDN);
    mpfr_div_ui(x.get(), x.get(), random() | 1, MPFR_RNDN);
    mpfr_set_exp(x.get(), top_bits - static_cast<int>(random() % 9));
    return x;
}

const std::vector<double> special_values{0.0,       -0.0,     HUGE_VAL,    -HUGE_VAL,  NAN,  1,
                                         -1,        2,        -2,          -3,         0.5,  -0.5,
                                         -1.5,      4,        8,           100,        6.25, 1e-9,
                                         -0x1p-900, 0x1p-900, 1 + 0x1p-52, 1 - 0x1p-53};

TEST_CASE("the C functions equal MPFR's at random arguments") {
    std::mt19937_64 random(1);
    for (int round = 0; round < 40; ++round) {
        const std::int64_t bits = round < 4 ? 1 + round : 1 + random() % (round < 38 ? 200 : 1500);
        for (const auto& f : unary_twins) f.check(bits, random_real(random, 5).get());
        for (const auto& f : binary_twins) {
            f.check(bits, random_real(random, 5).get(), random_real(random, 5).get());
        }
        for (const auto& f : constant_twins) f.check(bits);
        if (round % 16 == 0) dcompute_mpfr_free_cache();
    }
}

TEST_CASE("the C functions equal MPFR's at special values and exact results") {
    for (const std::int64_t bits : {1, 3, 70}) {
        for (const Real x : special_values) {
            for (const auto& f : unary_twins) f.check(bits, x.get());
            for (const Real y : special_values) {
                for (const auto& f : binary_twins) f.check(bits, x.get(), y.get());
            }
        }
    }
}

TEST_CASE("the C functions equal MPFR's at the ends of the range of exponents") {
    const MpfrScope scope;
    std::mt19937_64 random(2);
    for (int round = 0; round < 60; ++round) {
        const Real x = random_real(random, 4), y = random_real(random, 4);
        const std::int64_t bits = 1 + round % 5 * 7;
        mpfr_set_emin(-4);
        mpfr_set_emax(4);
        for (const auto& f : unary_twins) f.check(bits, x.get());
        for (const auto& f : binary_twins) f.check(bits, x.get(), y.get());
        mpfr_set_emin(round % 3);
        mpfr_set_emax(round % 3 + round % 2);
        for (const auto& f : constant_twins) f.check(bits);
        REQUIRE(mpfr_get_emin() == round % 3);
        mpfr_set_emin(MPFR_EMIN_DEFAULT);
        mpfr_set_emax(MPFR_EMAX_DEFAULT);
    }
    // exp meets each end at a multiple of log 2. A ball's own range ends at 2^60.
    for (const mpfr_exp_t end :
         {mpfr_exp_t{MPFR_EMAX_DEFAULT}, mpfr_exp_t{1} << 60, mpfr_get_emax_max()}) {
        mpfr_set_emin(-end);
        mpfr_set_emax(end);
        for (const mpfr_exp_t twos : {end - 1, end, -end, -end - 1, -end - 2, -end - 3}) {
            for (const mpfr_rnd_t side : {MPFR_RNDD, MPFR_RNDU}) {
                Real x = Real::with_precision(100);
                mpfr_const_log2(x.get(), side);
                mpfr_mul_si(x.get(), x.get(), twos, MPFR_RNDN);
                Twins<mpfr_srcptr> BOTH(exp).check(20, x.get());
                Twins<mpfr_srcptr> BOTH(sinh).check(20, x.get());
            }
        }
        for (const mpfr_exp_t exponent : {end, -end}) {
            Real x = 3;
            mpfr_set_exp(x.get(), exponent);
            Twins<mpfr_srcptr> BOTH(log).check(20, x.get());
            Twins<mpfr_srcptr> BOTH(atan).check(20, x.get());
            Twins<mpfr_srcptr, mpfr_srcptr> BOTH(mul).check(20, x.get(), x.get());
        }
    }
}

TEST_CASE("a C function may overwrite its argument, and keeps the flags that were set") {
    Real x = Real::with_precision(100'000), expected = x;
    mpfr_sqrt_ui(x.get(), 2, MPFR_RNDN);
    const int ternary = mpfr_exp(expected.get(), x.get(), MPFR_RNDN);
    mpfr_flags_restore(MPFR_FLAGS_ERANGE, MPFR_FLAGS_ALL);
    CHECK(dcompute_mpfr_exp(x.get(), x.get(), MPFR_RNDN) * ternary > 0);
    CHECK(mpfr_flags_save() == (MPFR_FLAGS_ERANGE | MPFR_FLAGS_INEXACT));
    CHECK(mpfr_equal_p(x.get(), expected.get()));
    mpfr_clear_flags();
}

TEST_CASE("a ball decides a rounding, unless it holds a place or a tie") {
    const auto rounded = [](std::string_view expression) {
        Real x = Real::with_precision(3);
        const auto ternary = round_correctly(x.get(), MPFR_RNDN, [&](std::int64_t bits) {
            return dcompute::Ball(expression, bits) * 3 / 3;
        });
        return ternary ? std::optional(std::pair(mpfr_get_d(x.get(), MPFR_RNDN), *ternary > 0))
                       : std::nullopt;
    };
    CHECK(rounded("pi") == std::pair(3.0, false));
    CHECK(rounded("4.5") == std::pair(4.0, false));
    CHECK(rounded("4.5 + 1e-55") == std::pair(5.0, true));
    CHECK(rounded("4 - 1e-55") == std::pair(4.0, true));
    CHECK_FALSE(rounded("4.5 + exp(-1e6)"));
    CHECK_FALSE(rounded("4 + exp(-1e6)"));
    CHECK_FALSE(rounded("log(-1)"));
}

#undef BOTH

}  // namespace
}  // namespace dcompute::detail
