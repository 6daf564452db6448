#include "engine/number/integer.hpp"

#include <algorithm>

#include "engine/far/product.hpp"
#include "engine/system/machine.hpp"

namespace dcompute::detail {
namespace {

Integer add(const Integer& a, const Integer& b, bool subtract) {
    far::Register sum(a.home() != nullptr ? a.home() : b.home(), std::max(a.size(), b.size()) + 1);
    sum.assign(a.any_limbs());
    sum.add(b.any_limbs(), 0, (a.is_negative() != b.is_negative()) != subtract);
    Integer result = Integer::from_twos_complement(std::move(sum));
    if (a.is_negative()) result.negate();
    return result;
}

}  // namespace

Buffer<Limb> allocate_limbs(std::size_t count) {
    if (count > max_limbs) far::Register::refuse_length();
    return Buffer<Limb>(count);
}

Integer::Integer(mpz_srcptr value)
    : Integer(Limbs(mpz_limbs_read(value), mpz_size(value)), mpz_sgn(value) < 0) {}

Integer::Integer(Buffer<Limb> magnitude, bool negative) : storage_(std::move(magnitude)) {
    set_near(trimmed(storage_.span()), negative);
}

Integer::Integer(AnyLimbs magnitude, bool negative) {
    if (magnitude.is_far()) {
        take_far(magnitude, negative);
        return;
    }
    const Limbs limbs = trimmed(magnitude.near());
    storage_ = Buffer<Limb>(limbs.size());
    std::ranges::copy(limbs, storage_.data());
    set_near(storage_.span(), negative);
}

Integer::Integer(far::Register&& magnitude, bool negative) {
    if (magnitude.is_far()) {
        take_far(far::Register(std::move(magnitude)).limbs(), negative);
        return;
    }
    storage_ = std::move(magnitude).take_near();
    set_near(trimmed(storage_.span()), negative);
}

void Integer::take_far(AnyLimbs magnitude, bool negative) {
    magnitude = trimmed(magnitude);
    if (far::is_far(magnitude.home(), magnitude.size())) {
        far_ = std::make_unique<far::Number>(magnitude);
        bits_ = bit_length(magnitude);
        negative_ = negative;
    } else {
        storage_ = Buffer<Limb>(magnitude.size());
        magnitude.copy_to(storage_.data());
        set_near(storage_.span(), negative);
    }
}

Integer Integer::from_twos_complement(far::Register&& value) {
    const bool negative = value.remove_sign();
    return Integer(std::move(value), negative);
}

std::int64_t Integer::trailing_zeros() const {
    if (is_zero()) return 0;
    const std::size_t zeros = low_zero_limbs(any_limbs());
    return bits_in_limbs(zeros) + std::countr_zero(any_limbs()[zeros]);
}

void Integer::drop_low_limbs(std::size_t count) {
    count = std::min(count, size());
    if (far_ || storage_.size() > (size() - count) * 9 / 8 + 64) {
        *this = Integer(any_limbs().subspan(count), negative_);
    } else {
        set_near(limbs_.subspan(count), negative_);
    }
}

std::strong_ordering compare_magnitudes(const Integer& a, const Integer& b) {
    return compare(a.any_limbs(), b.any_limbs());
}

std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    if (a.sign() != b.sign()) return a.sign() <=> b.sign();
    return a.is_negative() ? compare_magnitudes(b, a) : compare_magnitudes(a, b);
}

bool operator==(const Integer& a, const Integer& b) {
    return std::is_eq(a <=> b);
}

Integer operator-(Integer x) {
    x.negate();
    return x;
}

Integer operator+(const Integer& a, const Integer& b) {
    return add(a, b, false);
}

Integer operator-(const Integer& a, const Integer& b) {
    return add(a, b, true);
}

Integer shifted(const Integer& x, std::int64_t bits, far::Home* home) {
    if (x.is_zero() || x.bits() + bits <= 0) return {};
    far::Register result(home != nullptr ? home : x.home(), limbs_for_bits(x.bits() + bits));
    result.assign(x.any_limbs(), bits);
    return Integer(std::move(result), x.is_negative());
}

Integer multiply(const Context& context, const Integer& a, const Integer& b) {
    if (a.is_zero() || b.is_zero()) return {};
    far::Register product(context.home, a.size() + b.size());
    multiply_window(context, product, 0, {a.any_limbs()}, b.any_limbs());
    return Integer(std::move(product), a.is_negative() != b.is_negative());
}

Integer power(const Context& context, const Integer& base, std::uint64_t exponent) {
    if (exponent == 0) return 1;
    if (base.is_zero()) return {};
    if (Uint128{exponent} * (base.bits() - 1) > Uint128{max_limbs} * limb_bits)
        far::Register::refuse_length();
    if (const std::uint64_t bits = exponent * (base.bits() - 1); context.home == nullptr) {
        require_machine_memory(bits, bits / 2);  // Itself, its root, and their transform.
    }
    const std::int64_t twos = base.trailing_zeros();
    const Integer odd = shifted(base, -twos);
    Integer result = odd;
    for (int bit = static_cast<int>(std::bit_width(exponent)) - 2; bit >= 0; --bit) {
        result = multiply(context, result, result);
        if ((exponent >> bit & 1) != 0) result = multiply(context, result, odd);
    }
    if (twos == 0) return result;
    return shifted(result, twos * static_cast<std::int64_t>(exponent), context.home);
}

}  // namespace dcompute::detail
