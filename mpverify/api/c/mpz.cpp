// Stand-ins for GMP's functions. Those cannot report a failure, so GMP does what fails here. It
// also does short numbers, and decides about unusual bases and malformed text.
#include <algorithm>
#include <cctype>
#include <cstring>

#include "dcompute.h"
#include "dcompute/gmp.hpp"
#include "radix/convert/alphabet.hpp"

namespace dcompute {
namespace {

constexpr std::size_t min_factor_limbs = 200;
constexpr std::size_t min_written_limbs = 1500;
constexpr std::size_t min_read_digits = 20'000;

/// Takes off what mpz_set_str reads as the name of a base, and returns that base.
int take_base(std::string_view& digits) {
    if (!digits.starts_with('0')) return 10;
    const int mark = digits.size() > 1 ? std::tolower(static_cast<unsigned char>(digits[1])) : 0;
    if (mark != 'x' && mark != 'b') return 8;
    digits.remove_prefix(2);
    return mark == 'x' ? 16 : 2;
}

/// White space may stand anywhere, but for the places after a sign and inside a base's name.
void read(mpz_ptr result, std::string_view text, int base) {
    const auto is_space = [](unsigned char c) { return std::isspace(c) != 0; };
    text.remove_prefix(std::ranges::find_if_not(text, is_space) - text.begin());
    std::string plain(text.starts_with('-') ? "-" : "");
    text.remove_prefix(plain.size());
    if (text.empty() || is_space(text.front()) || text.front() == '-')
        throw InputError("malformed");
    if (base == 0) base = take_base(text);
    plain += '0';
    std::erase_if(plain.append(text), is_space);
    text_to_mpz(result, plain, base);
}

}  // namespace
}  // namespace dcompute

using namespace dcompute;

void dcompute_mpz_mul(mpz_ptr result, mpz_srcptr a, mpz_srcptr b) try {
    if (std::min(mpz_size(a), mpz_size(b)) < min_factor_limbs) return mpz_mul(result, a, b);
    multiply_mpz(result, a, b);
} catch (...) {
    mpz_mul(result, a, b);
}

char* dcompute_mpz_get_str(char* text, int base, mpz_srcptr value) try {
    if (mpz_size(value) < min_written_limbs) return mpz_get_str(text, base, value);
    const bool is_upper = base < 0 && base >= -detail::max_caseless_base;
    std::string digits = mpz_to_text(value, is_upper ? -base : base == 0 ? 10 : base);
    if (is_upper) {
        for (char& c : digits) c = c >= 'a' ? static_cast<char>(c - 'a' + 'A') : c;
    }
    if (text == nullptr) {
        void* (*allocate)(std::size_t) = nullptr;
        mp_get_memory_functions(&allocate, nullptr, nullptr);
        text = static_cast<char*>(allocate(digits.size() + 1));
    }
    return static_cast<char*>(std::memcpy(text, digits.c_str(), digits.size() + 1));
} catch (...) {
    return mpz_get_str(text, base, value);
}

int dcompute_mpz_set_str(mpz_ptr result, const char* text, int base) try {
    const std::string_view all(text);
    if (all.size() < min_read_digits) return mpz_set_str(result, text, base);
    read(result, all, base);
    return 0;
} catch (...) {
    return mpz_set_str(result, text, base);
}
