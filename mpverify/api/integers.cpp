// Products and conversions of GMP's integers.
#include "dcompute/gmp.hpp"
#include "engine/number/ball.hpp"
#include "engine/product/product.hpp"
#include "engine/system/wording.hpp"
#include "mpverify/api/run.hpp"
#include "radix/convert/convert.hpp"

namespace dcompute {
namespace {

detail::Limbs limbs_of(mpz_srcptr x) {
    return {mpz_limbs_read(x), mpz_size(x)};
}

void require_base(int base) {
    if (base < detail::min_base || base > detail::max_base)
        throw InputError("the base must be from 2 to 62");
}

/// GMP would abort on a longer number.
void require_mpz_length(std::size_t limbs) {
    if (limbs > detail::max_gmp_limbs)
        throw LimitError("an integer of GMP is limited to 2^37 bits");
}

}  // namespace

void multiply_mpz(mpz_ptr result, mpz_srcptr a, mpz_srcptr b, const Options& options) {
    constexpr std::uint64_t product_lengths = 6;
    const detail::Run run(options);
    const std::size_t limbs = mpz_size(a) + mpz_size(b);
    require_mpz_length(limbs);
    run.watch.require_memory(product_lengths * limbs * sizeof(mp_limb_t));
    const auto borrowed = [](mpz_srcptr x) {
        return detail::Integer::borrowing(limbs_of(x), mpz_sgn(x) < 0);
    };
    mpz_set(result, multiply(run.context, borrowed(a), borrowed(b)).mpz().get());
}

std::string mpz_to_text(mpz_srcptr value, int base, const Options& options) {
    const detail::Run run(options);
    require_base(base);
    if (mpz_sgn(value) == 0) return "0";
    const detail::Ball size(detail::Integer::borrowing(limbs_of(value), false));
    const std::uint64_t digits = detail::digits_for_bits(size.top_bits(), base);
    run.watch.require_memory(digits +
                             detail::integer_to_digits_peak_bytes(run.context, digits, base));
    std::string text(1 + digits, '-');
    run.context.begin_phase("convert");
    detail::integer_to_digits(run.context, std::span<char>(text).subspan(1), size, base);
    const std::size_t sign = mpz_sgn(value) < 0 ? 1 : 0;
    text.erase(sign, text.find_first_not_of('0', 1) - sign);
    return text;
}

void text_to_mpz(mpz_ptr result, std::string_view text, int base, const Options& options) {
    const detail::Run run(options);
    require_base(base);
    const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
    if (digits.empty()) throw InputError("an integer needs at least one digit");
    const auto* const other = std::ranges::find_if(
        digits, [base](char c) { return detail::digit_value(c, base) >= base; });
    if (other != digits.end()) {
        const bool is_ascii = static_cast<unsigned char>(*other) < 0x80;
        throw InputError("character " + std::to_string(other - text.begin() + 1) +
                         (is_ascii ? ", " + detail::in_quotes({other, 1}) + "," : "") +
                         " is no digit of base " + std::to_string(base));
    }
    const std::size_t limbs = detail::limbs_for_bits(detail::bits_for_digits(digits.size(), base));
    require_mpz_length(limbs);
    run.watch.require_memory(2 * limbs * sizeof(mp_limb_t) + detail::digits_to_integer_peak_bytes(
                                                                 run.context, digits.size(), base));
    run.context.begin_phase("convert");
    detail::Integer value = detail::digits_to_integer(run.context, std::span(digits), base);
    if (digits.size() != text.size()) value.negate();
    mpz_set(result, value.mpz().get());
}

}  // namespace dcompute
