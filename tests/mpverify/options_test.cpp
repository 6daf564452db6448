#include <thread>

#include "dcompute/dcompute.hpp"
#include "dcompute/gmp.hpp"
#include "engine/product/product.hpp"
#include "tests/support/catch.hpp"

namespace dcompute {
namespace {

TEST_CASE("a scope's options hold for the balls of its thread, until it ends") {
    const Ball x("sqrt(2)", 1 << 20);
    std::stop_source stop;
    {
        const OptionsScope outer({.stop = stop.get_token()});
        {
            const OptionsScope inner({.max_memory_bytes = 1 << 20});
            CHECK_THROWS_AS(exp(x), MemoryLimitError);
            CHECK_THROWS_AS(Ball("pi", 1 << 24), MemoryLimitError);
        }
        CHECK((x * x).is_bounded());
        stop.request_stop();
        CHECK_THROWS_AS(x * x, Cancelled);
        CHECK_THROWS_AS(gamma(x / 3), Cancelled);
        int sign = 0;
        std::thread([&] { sign = (x * x).sign(); }).join();
        CHECK(sign == 1);
    }
    CHECK((x * x).is_bounded());
}

TEST_CASE("every multiplier hears a request to stop") {
    using detail::Multiplier;
    const std::vector<mp_limb_t> x(20'000, 3);
    std::vector<mp_limb_t> out(2 * x.size());
    std::stop_source source;
    const std::stop_token stop = source.get_token();
    source.request_stop();
    for (const Multiplier multiplier : {Multiplier::automatic, Multiplier::ntt, Multiplier::fftw}) {
        CHECK_THROWS_AS(detail::multiply({.multiplier = multiplier, .stop = &stop}, out, x, x),
                        Cancelled);
    }
}

TEST_CASE("a midpoint goes to a mantissa and an exponent, and back") {
    mpz_t mantissa;
    mpz_init_set_si(mantissa, -12);
    const std::int64_t far_down = -(std::int64_t{1} << 59);
    CHECK(to_mpz_2exp(mantissa, from_mpz_2exp(mantissa, far_down).widened(1)) == far_down + 2);
    CHECK(mpz_cmp_si(mantissa, -3) == 0);
    CHECK_THROWS_AS(from_mpz_2exp(mantissa, INT64_MAX), LimitError);
    const Ball tiny = from_mpz_2exp(mantissa, INT64_MIN);
    CHECK((!tiny.is_exact() && to_mpz_2exp(mantissa, tiny) == 0 && mpz_sgn(mantissa) == 0));
    mpz_clear(mantissa);
}

}  // namespace
}  // namespace dcompute
