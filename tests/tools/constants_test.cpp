// The constants' commands, run as a user runs them: digits, flags and reports.
#include <mpfr.h>
#include <sched.h>

#include <array>
#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"
#include "tools/program/cli/runner.hpp"

using namespace dcompute::test;

namespace {

std::string printed_by(const Words& arguments, const Launch& launch = {}) {
    const Outcome outcome = run_dcompute(arguments, launch);
    CAPTURE(arguments, outcome.err);
    REQUIRE(outcome.status == 0);
    REQUIRE(outcome.err.empty());
    return outcome.out;
}

nlohmann::json report_of(Words arguments, const Launch& launch = {}) {
    arguments.emplace_back("--json");
    return nlohmann::json::parse(printed_by(arguments, launch));
}

void set_by_mpfr(mpfr_t x, std::string_view name) {
    if (name == "pi") mpfr_const_pi(x, MPFR_RNDN);
    if (name == "e") mpfr_set_ui(x, 1, MPFR_RNDN), mpfr_exp(x, x, MPFR_RNDN);
    if (name == "log2") mpfr_const_log2(x, MPFR_RNDN);
    if (name == "log10") mpfr_log_ui(x, 10, MPFR_RNDN);
    if (name == "sqrt2") mpfr_sqrt_ui(x, 2, MPFR_RNDN);
    if (name == "zeta3") mpfr_zeta_ui(x, 3, MPFR_RNDN);
    if (name == "catalan") mpfr_const_catalan(x, MPFR_RNDN);
    if (name == "euler") mpfr_const_euler(x, MPFR_RNDN);
    if (name == "phi") {
        mpfr_sqrt_ui(x, 5, MPFR_RNDN);
        mpfr_add_ui(x, x, 1, MPFR_RNDN);
        mpfr_div_ui(x, x, 2, MPFR_RNDN);
    }
}

/// What the program should print, from MPFR's value with far more bits than are needed.
std::string expected_by_mpfr(std::string_view name, std::size_t digits, int base,
                             mpfr_rnd_t rounding) {
    mpfr_t x;
    mpz_t units;
    mpfr_init2(x, static_cast<mpfr_prec_t>(6 * digits + 200));
    mpz_init(units);
    set_by_mpfr(x, name);
    mpz_ui_pow_ui(units, base, digits);
    mpfr_mul_z(x, x, units, MPFR_RNDN);
    mpfr_get_z(units, x, rounding);
    std::vector<char> buffer(digits + 8);
    std::string text = mpz_get_str(buffer.data(), base, units);
    mpfr_clear(x);
    mpz_clear(units);
    if (text.size() <= digits) text.insert(0, digits + 1 - text.size(), '0');
    if (digits > 0) text.insert(text.size() - digits, ".");
    return text + '\n';
}

}  // namespace

TEST_CASE("the constants have the digests of FLINT's digits") {
    const std::vector<std::array<std::string, 3>> rows{
        {"pi", "10000", "d44e2dba39a378de3f41dace85394c8a02130e8442a61e91f3a8dd8e406f61e6"},
        {"pi", "1000000", "b50ea720602439dcb8a56265b75fadfa4d0a0fbd46d9705693dde14b8a053fb0"},
        {"e", "10000", "17846caacfe0c0fc90b20b379c9e2c01184067d9117f0ea946177a7bd85ec2c3"},
        {"e", "1000000", "80ba9c3333642c4a8564fe20d7cced082ae8e80331321ca40baa368b86dfabe4"},
        {"log2", "10000", "63546e93bf812ffe6ce59864531fb950e0f03e15be78a41352701f8f17267bee"},
        {"log2", "1000000", "c69475db6dd99cfaccf24ecf31ee4d59d336098c3b81ffc4d6ad3b3ee9cac190"},
        {"log10", "10000", "9268c75eb45a5ded5c5686b1698a4f629c208adcdbf4f909c6a8a4103419afa3"},
        {"log10", "1000000", "e4a8c238df1a1f3bbdb1cfd2d65dd78380a7319cd8dc0cf831d9eb923491f4ac"},
        {"zeta3", "10000", "82534eb8b20d8d147726b6018d24bd77cef22e22805d2f5fa0c0e69cebfe1750"},
        {"zeta3", "1000000", "13467e1d447ac2e80e2d45700456ba04bd2648109677fc8d22f1a3c79dfe729b"},
        {"catalan", "10000", "76b8b0baa19964cc8b538fc9ad4b127f914c655d20b112eb0c7a510b0f01875a"},
        {"catalan", "1000000", "679735748cd77367af18eb05304b189e90cc5888b63cc2f49d2068fddfc3e9ff"},
        {"euler", "10000", "ec7ac6930f1ca2ef3aa8ac5784b29311f94d9d284683ff863a9d1506e046a291"},
        {"euler", "1000000", "08f80134eeb28f21d5508275e2bd83964181d9763ca2bbae30d74309edd604a6"},
    };
    for (const auto& [name, digits, digest] : rows) {
        CAPTURE(name, digits);
        CHECK(sha256(printed_by({name, "--digits", digits})) == digest);
    }
}

TEST_CASE("every constant equals MPFR's in each rounding, in several bases") {
    const std::vector<std::pair<std::string, mpfr_rnd_t>> roundings{
        {"truncate", MPFR_RNDZ}, {"nearest", MPFR_RNDN}, {"down", MPFR_RNDD}, {"up", MPFR_RNDU}};
    const std::vector<std::pair<int, int>> digits_and_bases{{0, 10},   {1, 2},    {761, 10},
                                                            {300, 16}, {257, 36}, {1000, 62}};
    for (const char* name :
         {"pi", "e", "log2", "log10", "sqrt2", "phi", "zeta3", "catalan", "euler"}) {
        for (const auto& [digits, base] : digits_and_bases) {
            for (const auto& [mode, rounding] : roundings) {
                CAPTURE(name, digits, base, mode);
                CHECK(printed_by({name, "--digits", std::to_string(digits), "--base",
                                  std::to_string(base), "--round", mode}) ==
                      expected_by_mpfr(name, digits, base, rounding));
            }
        }
    }
}

TEST_CASE("the defaults are 50 places, decimal, truncated") {
    CHECK(printed_by({"pi"}) == "3.14159265358979323846264338327950288419716939937510\n");
    CHECK(printed_by({"euler", "--significant", "--digits=4"}) == "5.772e-1\n");
}

TEST_CASE("the multiplier, the kernel and the threads do not change a byte") {
    const std::string expected = sha256(expected_by_mpfr("pi", 300'000, 10, MPFR_RNDZ));
    for (const char* threads : {"1", "2", "3"}) {
        for (const char* multiplier : {"gmp", "ntt", "fftw"}) {
            CAPTURE(threads, multiplier);
            CHECK(sha256(printed_by({"pi", "--digits", "300k", "--threads", threads, "--multiplier",
                                     multiplier})) == expected);
        }
    }
    for (const std::string kernel : {"portable", "avx2", "avx512", "ifma", "neon"}) {
        CAPTURE(kernel);
        const Outcome outcome = run_dcompute({"pi", "--digits", "300k", "--multiplier", "ntt"},
                                             {.environment = {"DCOMPUTE_KERNEL=" + kernel}});
        if (outcome.status == 0 || kernel == "portable") {
            CHECK(sha256(outcome.out) == expected);
        } else {
            CHECK(outcome.status == 2);
            CHECK(contains(outcome.err, kernel + " is not available"));
        }
    }
}

TEST_CASE("the flag --json prints one object with every field") {
    const auto report = report_of({"pi", "--digits", "1000", "--base", "16", "--round", "up",
                                   "--threads", "3", "--multiplier", "fftw"});
    CHECK(report.at("value").get<std::string>() + '\n' ==
          expected_by_mpfr("pi", 1000, 16, MPFR_RNDU));
    CHECK(report.at("digits") == 1000);
    CHECK(report.at("base") == 16);
    CHECK(report.at("rounding") == "up");
    CHECK(report.at("certified") == true);
    CHECK(report.at("multiplier") == "fftw");
    CHECK(report.at("threads") == 3);
    CHECK(report.at("terms_computed") >= 85);  // A term gives 47.11 bits.
    CHECK(report.at("terms_reused") == 0);
    CHECK(report.at("seconds").at("total") >= report.at("seconds").at("convert"));
    CHECK(report.at("peak_memory_bytes") > 1'000'000);
    CHECK_FALSE(report.contains("file"));
}

TEST_CASE("the flag --json names the file of -o in valid UTF-8") {
    const TempFolder folder;
    const std::string name = "\"\xcf\x80\\\n\xff.txt";
    const auto report =
        report_of({"pi", "--digits", "5", "-o", name}, {.directory = folder.path()});
    CHECK(report.at("file") == "\"\xcf\x80\\\n\xef\xbf\xbd.txt");
    CHECK_FALSE(report.contains("value"));
    CHECK(folder.read(name) == "3.14159\n");
}

TEST_CASE("the flag --time reports on standard error") {
    const Outcome outcome = run_dcompute({"pi", "--digits", "5", "--time"});
    CHECK(outcome.out == "3.14159\n");
    for (const char* part : {"convert", "total", "peak memory"}) CHECK(contains(outcome.err, part));
}

TEST_CASE("the default threads follow OMP_NUM_THREADS and the affinity mask") {
    CHECK(report_of({"pi"}, {.environment = {"OMP_NUM_THREADS=5"}}).at("threads") == 5);
    CHECK(
        report_of({"pi", "--threads", "2"}, {.environment = {"OMP_NUM_THREADS=5"}}).at("threads") ==
        2);

    cpu_set_t all;
    cpu_set_t one;
    REQUIRE(sched_getaffinity(0, sizeof all, &all) == 0);
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    REQUIRE(sched_setaffinity(0, sizeof one, &one) == 0);
    const Outcome pinned = run_dcompute({"pi", "--json"});
    sched_setaffinity(0, sizeof all, &all);
    CHECK(nlohmann::json::parse(pinned.out).at("threads") == 1);
}

TEST_CASE("bad arguments get status 2 and the cause") {
    const std::vector<std::pair<Words, std::string>> cases{
        {{}, "Usage: dcompute"},
        {{"catlan"}, "unknown command 'catlan'; did you mean catalan?"},
        {{"PI"}, "did you mean pi?"},
        {{"frobnicate"}, "see dcompute --help"},
        {{"--digits", "5", "pi"}, "the command comes first"},
        {{"pi", "--digts", "5"}, "unknown flag '--digts'; did you mean --digits?"},
        {{"pi", "-digits", "5"}, "did you mean --digits?"},
        {{"pi", "--mult=gmp"}, "did you mean --multiplier?"},
        {{"pi", "--frobnicate"}, "see dcompute pi --help"},
        {{"pi", "100"}, "did you mean --digits 100?"},
        {{"pi", "\033[2J"}, "'\\x1b[2J'"},
        {{"pi", "--digits"}, "--digits needs a value"},
        {{"pi", "-o", "--json"}, "-o needs a value"},
        {{"pi", "-o", ""}, "-o needs the name of a file"},
        {{"pi", "--digits", "-5"}, "--digits needs a whole number"},
        {{"pi", "--digits", "1.5"}, "not '1.5'"},
        {{"pi", "--digits", "0", "--significant"}, "from 1 up"},
        {{"pi", "--base", "1"}, "from 2 to 62"},
        {{"pi", "--base", "63"}, "from 2 to 62"},
        {{"pi", "--round", "neerest"}, "did you mean nearest?"},
        {{"pi", "--threads", "0"}, "--threads needs"},
        {{"pi", "--threads", "1e9"}, "from 1 to 1024"},
        {{"pi", "--multiplier", "fast"}, "auto, gmp, ntt or fftw"},
        {{"pi", "--max-memory", "lots"}, "--max-memory needs a size"},
        {{"pi", "--json=yes"}, "--json takes no value"},
    };
    for (const auto& [arguments, cause] : cases) {
        const Outcome outcome = run_dcompute(arguments);
        CAPTURE(arguments, outcome.err);
        CHECK(outcome.status == 2);
        CHECK(outcome.out.empty());
        CHECK(contains(outcome.err, cause));
    }
    const Outcome kernel = run_dcompute({"pi"}, {.environment = {"DCOMPUTE_KERNEL=mmx"}});
    CHECK(kernel.status == 2);
    CHECK(contains(kernel.err, "DCOMPUTE_KERNEL must be"));
}

TEST_CASE("every command has help with examples") {
    const std::string overview = printed_by({"--help"});
    for (const auto& command : dcompute::detail::cli::commands()) {
        const std::string name(command.name);
        CAPTURE(name);
        CHECK(contains(overview, "\n  " + name + ' '));
        const std::string help = printed_by({name, "--help"});
        CHECK(help.starts_with("Usage: dcompute " + name));
        CHECK(contains(help, "Examples:\n  dcompute " + name));
        CHECK(printed_by({"help", name}) == help);
    }
    CHECK(printed_by({"--version"}).starts_with("dcompute 1."));
}
