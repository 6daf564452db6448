#include <gmpxx.h>

#include <cstring>

#include <random>
#include "dcompute.h"
#include "tests/support/catch.hpp"
#include "tests/support/exact.hpp"

namespace dcompute::detail {
namespace {

mpz_class signed_limbs(std::mt19937_64& random, std::size_t limbs) {
    return exact::value(exact::random_integer(random, bits_in_limbs(limbs) - 1));
}

TEST_CASE("the C interface gives digits, or a status and a message") {
    const auto outcome = [](auto call, auto... arguments) {
        char* text = nullptr;
        const int status = call(&text, arguments...);
        CHECK((text == nullptr) == (status != DCOMPUTE_OK));
        std::pair<int, std::string> result{status, text != nullptr ? text : dcompute_last_error()};
        dcompute_free(text);
        return result;
    };
    CHECK(outcome(dcompute_digits, "exp(pi)", 4, 10, DCOMPUTE_NEAREST).second == "23.1407");
    CHECK(outcome(dcompute_convert_base, "ff.8", 16, 10, -1, DCOMPUTE_TRUNCATE).second == "255.5");
    CHECK(outcome(dcompute_convert_base, "0.1", 10, 2, 5, DCOMPUTE_UP).second == "0.00100");
    const auto [status, message] = outcome(dcompute_digits, "log(-1)", 4, 10, DCOMPUTE_DOWN);
    CHECK((status == DCOMPUTE_BAD_INPUT && message.find("must be positive") != std::string::npos));
    CHECK(outcome(dcompute_digits, "pi", 4, 63, 0).first == DCOMPUTE_BAD_INPUT);
    CHECK(outcome(dcompute_digits, "pi", 4, 10, 4).first == DCOMPUTE_BAD_INPUT);
    CHECK(outcome(dcompute_digits, nullptr, 4, 10, 0).first == DCOMPUTE_BAD_INPUT);
    CHECK(dcompute_digits(nullptr, "pi", 4, 10, 0) == DCOMPUTE_BAD_INPUT);
    CHECK(outcome(dcompute_digits, "pi", 1'000'000'000'000, 10, 0).first == DCOMPUTE_LIMIT);
    CHECK(outcome(dcompute_digits, "sqrt(1-sin(1)^2)/cos(1)", 4, 10, 0).first ==
          DCOMPUTE_UNDECIDED);
}

TEST_CASE("the C product equals GMP's, also in the place of a factor") {
    std::mt19937_64 random(1);
    for (const std::size_t limbs : {1, 199, 200, 201, 20'000}) {
        const mpz_class a = signed_limbs(random, limbs), b = signed_limbs(random, 3 * limbs);
        mpz_class x = a;
        dcompute_mpz_mul(x.get_mpz_t(), x.get_mpz_t(), b.get_mpz_t());
        CHECK((x == a * b));
        dcompute_mpz_mul(x.get_mpz_t(), x.get_mpz_t(), x.get_mpz_t());
        CHECK((x == a * b * a * b));
    }
}

TEST_CASE("the C digits of an integer equal GMP's in every base") {
    std::mt19937_64 random(2);
    for (int base = -38; base <= 64; ++base) {
        const mpz_class x = signed_limbs(random, 1499 + random() % 4);
        std::vector<char> room(bits_in_limbs(1503) + 2);
        char* const found = dcompute_mpz_get_str(nullptr, base, x.get_mpz_t());
        CAPTURE(base);
        if (mpz_get_str(room.data(), base, x.get_mpz_t()) == nullptr) {
            CHECK(found == nullptr);
            continue;
        }
        CHECK(std::strcmp(found, room.data()) == 0);
        room.assign(std::strlen(found) + 1, 'x');
        CHECK(dcompute_mpz_get_str(room.data(), base, x.get_mpz_t()) == room.data());
        CHECK(std::strcmp(found, room.data()) == 0);
        std::free(found);
    }
}

TEST_CASE("the C reader of integers takes and refuses what GMP's does") {
    std::mt19937_64 random(3);
    const std::array pieces{"",  "",  "0", "0", "1", "9", "x",  "X",
                            "b", "B", "z", "-", "+", " ", "\n", "_"};
    for (int round = 0; round < 1500; ++round) {
        std::string text;
        for (int i = 0; i < 4; ++i) text += pieces.at(random() % pieces.size());
        const std::string start = text;
        text.append(19'995 + random() % 9, "01 "[random() % 3])
            .append(pieces.at(random() % pieces.size()));
        const int base = std::array{0, 0, 0, 1, 2, 10, 16, 36, 62, 63}.at(random() % 10);
        mpz_class found = 7, expected = 7;
        CAPTURE(start, text.back(), base);
        REQUIRE(dcompute_mpz_set_str(found.get_mpz_t(), text.c_str(), base) ==
                mpz_set_str(expected.get_mpz_t(), text.c_str(), base));
        REQUIRE((found == expected));
    }
}

}  // namespace
}  // namespace dcompute::detail
