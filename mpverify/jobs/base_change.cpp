// The input is M * p^scale, wanted in base q. Powers of one root are regrouped. Otherwise M comes
// from the tournament, and is rounded like any other number: as a ball, or exactly if that lies
// too near a boundary. An expansion that ends is a whole number of last places, and so as far from
// a boundary as can be when it is rounded to the nearest (bounds/radix.md, "Changing the base").
#include "mpverify/jobs/base_change.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dcompute/error.hpp"
#include "engine/system/machine.hpp"
#include "mpverify/certify/rounding.hpp"
#include "radix/convert/convert.hpp"
#include "radix/convert/regroup.hpp"
#include "radix/convert/words.hpp"

namespace dcompute::detail {
namespace {

/// Leaves room for the product of two numbers of the result's length.
constexpr std::uint64_t max_result_bits = bits_in_limbs(max_limbs) / 2;
constexpr std::int64_t guard_bits = 128;

/// Drops the zeros at both ends of the digits, except those at the end of an integer part.
void trim(WrittenNumber& number) {
    const AnyText digits = number.digits.any();
    const std::size_t first = leading_count(digits, '0');
    if (first == digits.size()) {
        number = {.base = number.base, .digits = {}};
        return;
    }
    const std::int64_t zeros = std::clamp<std::int64_t>(
        -number.scale(), 0, static_cast<std::int64_t>(trailing_count(digits, '0')));
    number.digits.remove_prefix(first);
    number.digits.remove_suffix(zeros);
    number.exponent += zeros;
}

/// The places after the point, once the exponent is written out.
std::uint64_t places_of(const WrittenNumber& number) {
    return std::max<std::int64_t>(-number.scale(), 0);
}

/// The largest divisor of p that is coprime to q.
int coprime_part(int p, int q) {
    for (int common = std::gcd(p, q); common > 1; common = std::gcd(p, q)) p /= common;
    return p;
}

/// The least N such that q^N holds every prime of q as often as p^places does.
std::uint64_t ending_places(int p, std::uint64_t places, int q) {
    std::uint64_t most = 0;
    for (int prime = 2; q > 1; ++prime) {
        std::uint64_t in_p = 0;
        std::uint64_t in_q = 0;
        for (; p % prime == 0; p /= prime) ++in_p;
        for (; q % prime == 0; q /= prime) ++in_q;
        if (in_q != 0) most = std::max(most, ceil_div(places * in_p, in_q));
    }
    return most;
}

/// Whether unit^count may divide the number that trimmed digits spell. `unit` divides their base,
/// so the last few digits refute this for nearly every number.
bool may_divide(const WrittenNumber& number, int unit, std::uint64_t count) {
    if (unit == 1 || count == 0) return true;
    const AnyText digits = number.digits.any();
    if (count > static_cast<std::uint64_t>(bits_for_digits(digits.size(), number.base)))
        return false;
    const WordReader reader(number.base);
    const std::size_t last = std::min<std::uint64_t>(reader.powers().digits(), count);
    return reader.read(string_of(digits.last(std::min(last, digits.size())))) %
               WordPowers(unit)[last] ==
           0;
}

class Rebaser {
public:
    Rebaser(const Context& context, WrittenNumber& number, const RebaseRequest& request)
        : context_(context),
          number_(number),
          request_(request),
          supported_places_(supported_places(number, request.base)),
          regrouping_(Regrouping::between(number.base, request.base)) {
        trim(number_);
        ending_places_ = ending_places(number_.base, places_of(number_), request_.base);
        const int unit = coprime_part(number_.base, request_.base);
        ends_ = request_.places.value_or(ending_places_) >= ending_places_ &&
                may_divide(number_, unit, places_of(number_));
        admit();
        if (regrouping_) return;

        const bool is_quick = std::has_single_bit(static_cast<unsigned>(number_.base));
        context_.begin_phase("parse", is_quick ? 0.02 : parse_share());
        value_ = digits_to_integer(context_, number_.digits.any(), number_.base);
        if (number_.negative) value_.negate();
        if (!request_.checks_result) number_.digits = {};
        if (ends_ && unit > 1 && places_of(number_) > 0) {
            const Context quiet = context_.unmonitored();
            ends_ = divide_floor(quiet, value_, power(quiet, unit, places_of(number_)))
                        .remainder.is_zero();
            admit();
        }
    }

    Text run() && {
        context_.begin_phase("convert", regrouping_ ? 1 : 1 - parse_share());
        Text text = regrouping_ ? regrouped() : rounded();
        if (!ends_) return text;
        if (request_.places) return padded(std::move(text), *request_.places - ending_places_);
        if (ending_places_ > 0) {
            text.remove_suffix(trailing_count(text.any(), '0'));
        }
        return text;
    }

private:
    /// The most places that are no finer than the input's last one, but at least 1.
    static std::uint64_t supported_places(const WrittenNumber& number, int base) {
        const long double places = places_of(number) * std::log2l(number.base) / std::log2l(base);
        return std::max<std::uint64_t>(static_cast<std::uint64_t>(places), 1);
    }

    [[nodiscard]] double parse_share() const {
        const bool is_quick = std::has_single_bit(static_cast<unsigned>(request_.base));
        return is_quick ? (places_of(number_) == 0 ? 0.98 : 0.6) : 0.35;
    }

    /// The places that are computed, and how.
    [[nodiscard]] Format format() const {
        if (ends_) return {ending_places_, request_.base, Rounding::nearest};
        return {request_.places.value_or(supported_places_), request_.base, request_.rounding};
    }

    /// The digits before the point, as an exponent of the input's base.
    [[nodiscard]] std::uint64_t whole_input_digits() const {
        return std::max<std::int64_t>(
            static_cast<std::int64_t>(number_.digits.any().size()) + number_.scale(), 0);
    }

    void admit() {
        const int base = request_.base;
        RebasePlan plan{{request_.places.value_or(format().digits), base, request_.rounding}};
        if (std::max(whole_input_digits(), plan.format.digits) > max_result_bits) refuse_length();
        whole_bits_ = std::max(whole_bits_, bits_for_digits(whole_input_digits(), number_.base));
        const std::int64_t bits = whole_bits_ + bits_for_digits(plan.format.digits, base);
        if (!regrouping_ && static_cast<std::uint64_t>(bits) > max_result_bits) refuse_length();
        const std::uint64_t whole_digits = digits_for_bits(whole_bits_, base);
        plan.text_bytes = whole_digits + plan.format.digits + 2;

        const std::uint64_t input_bytes = std::max<std::uint64_t>(number_.digits.any().size(), 1);
        const std::uint64_t value_bytes =
            std::max<std::uint64_t>(bits_for_digits(input_bytes, number_.base), bits) / 8;
        const std::uint64_t parse_bytes =
            input_bytes + value_bytes +
            digits_to_integer_peak_bytes(context_, input_bytes, number_.base);
        const std::uint64_t convert_bytes =
            plan.text_bytes + (places_of(number_) == 0 ? 1 : 3) * value_bytes +
            std::max({integer_to_digits_peak_bytes(context_, whole_digits, base),
                      fraction_to_digits_peak_bytes(context_, format().digits, base),
                      number_.scale() == 0 ? 0 : product_bytes(value_bytes)});
        plan.peak_bytes =
            regrouping_ ? input_bytes + plan.text_bytes : std::max(parse_bytes, convert_bytes);
        if (ends_ && plan.format.digits > ending_places_) plan.peak_bytes += plan.text_bytes;
        if (request_.checks_result) {
            const std::uint64_t check_bytes =
                ends_ ? 0 : 4 * value_bytes + product_bytes(value_bytes);
            plan.peak_bytes =
                input_bytes + std::max(plan.peak_bytes, plan.text_bytes + check_bytes);
        }
        if (request_.admit) request_.admit(plan);
        if (context_.home == nullptr) require_machine_memory(bits, plan.peak_bytes);
    }

    /// A product or quotient of two numbers takes less than the conversion of one of them.
    [[nodiscard]] std::uint64_t product_bytes(std::uint64_t value_bytes) const {
        return integer_to_digits_peak_bytes(context_, digits_for_bits(8 * value_bytes, 10), 10);
    }

    [[noreturn]] void refuse_length() const {
        throw LimitError("the result would pass the limit of " +
                         std::to_string(digits_for_bits(max_result_bits, request_.base)) +
                         " digits");
    }

    [[nodiscard]] Text regrouped() const {
        const Format wanted = format();
        const AnyText digits = number_.digits.any();
        const std::int64_t point = number_.scale() * regrouping_->from_width;
        const std::int64_t shift =
            point + static_cast<std::int64_t>(wanted.digits) * regrouping_->to_width;

        // Room for the sign and a carry, then the integer part, the point and the places.
        const std::size_t whole_digits = 2 + digits_for_bits(whole_bits_, wanted.base);
        Text text(whole_digits + 1 + wanted.digits, context_.home);
        const AnyChars whole = text.any_chars().first(whole_digits);
        const AnyChars fraction = text.any_chars().last(wanted.digits);
        regroup(context_, whole, digits, *regrouping_, point);
        regroup(context_, fraction, digits, *regrouping_, shift);
        text.any_chars().subspan(whole_digits, 1).copy_from(".");
        if (wanted.digits == 0) text.remove_suffix(1);

        // Only an even base has ties, so the last digit stands in for the whole number.
        const int last = digit_value(text.any().last(1)[0], wanted.base);
        const auto quarters = static_cast<int>(regrouped_rest(digits, *regrouping_, shift));
        const int sign = number_.negative ? -1 : 1;
        const Rounder rounder{context_, {0, wanted.base, wanted.rounding}};
        const bool goes_away =
            rounder.round(Rational{sign * (4 * last + quarters), 4}, 0)->units != sign * last;
        add_to_any_digits(whole, wanted.base,
                          add_to_any_digits(fraction, wanted.base, goes_away ? 1 : 0));

        const std::size_t zeros = leading_count(whole, '0');
        const bool is_zero = zeros == whole_digits && leading_count(fraction, '0') == wanted.digits;
        std::size_t start = std::min(zeros, whole_digits - 1);
        if (number_.negative && !is_zero) whole.subspan(--start, 1).copy_from("-");
        text.remove_prefix(start);
        return text;
    }

    [[nodiscard]] Text rounded() {
        const Context quiet = context_.unmonitored();
        const Rounder rounder{context_, format()};
        const std::int64_t scale = number_.scale();
        if (scale > 0) value_ = multiply(quiet, value_, power(quiet, number_.base, scale));
        if (scale >= 0) return rounder.write({std::move(value_), 0, {}});

        const auto exactly = [&rounder](Rational x) {
            return rounder.write(rounder.round(std::move(x), 0).value());
        };
        // All numbers below a quarter of the last place round alike, however long their
        // denominator.
        const std::int64_t place_bits = bits_for_digits(rounder.format.digits, request_.base);
        const double denominator_bits = static_cast<double>(-scale) * std::log2(number_.base);
        if (denominator_bits > static_cast<double>(value_.bits() + place_bits + 3)) {
            return exactly({value_.sign(), shifted(1, place_bits + 2, context_.home)});
        }
        const Arithmetic arithmetic{quiet, whole_bits_ + place_bits + guard_bits};
        Ball x = times_power(arithmetic, Ball(value_), number_.base, scale);
        if (auto text = rounder.write_quickly(std::move(x))) return std::move(*text);
        return exactly({std::move(value_), power(quiet, number_.base, -scale)});
    }

    /// With so many more places, all zero.
    [[nodiscard]] Text padded(Text text, std::uint64_t zeros) const {
        if (zeros == 0) return text;
        const std::size_t size = text.any().size();
        Text longer(size + (ending_places_ == 0 ? 1 : 0) + zeros, context_.home);
        copy_text(text.any(), longer.any_chars().first(size));
        fill_text(longer.any_chars().last(zeros), '0');
        if (ending_places_ == 0) longer.any_chars().subspan(size, 1).copy_from(".");
        return longer;
    }

    const Context& context_;
    WrittenNumber& number_;
    const RebaseRequest& request_;
    std::uint64_t supported_places_;
    std::optional<Regrouping> regrouping_;
    /// If the expansion ends, it does so within this many places.
    std::uint64_t ending_places_ = 0;
    /// Whether it ends, and all of it is wanted.
    bool ends_ = false;
    /// Bounds the length of the integer part.
    std::int64_t whole_bits_ = 0;
    /// M with its sign.
    Integer value_;
};

}  // namespace

Text rebase(const Context& context, WrittenNumber number, const RebaseRequest& request) {
    Text text = Rebaser(context, number, request).run();
    if (request.checks_result) {
        context.begin_phase("verify");
        check_rebased(context, number, text.any(), request.base, request.rounding);
    }
    return text;
}

}  // namespace dcompute::detail
