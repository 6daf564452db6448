// Here a vector holds one digit of eight numbers, so no lane ever meets another. The bits above a
// digit are never cleared, since the multiplier does not read them.
#include "engine/product/ifma/blocks.hpp"
#include "engine/product/ifma/horner.hpp"

namespace dcompute::detail::ifma {
namespace {

static_assert(runs == lanes && value_digit_bits == digit_bits);

constexpr Size digits_for(std::int64_t bits) {
    return (bits + digit_bits - 1) / digit_bits;
}

/// Passes signed columns on as digits.
struct Carry {
    Block value{};

    Block operator()(Block column) {
        column += value;
        value = _mm512_srai_epi64(column, digit_bits);
        return column;
    }
};

Block sign_of(Block top_digit) {
    return _mm512_srai_epi64(_mm512_slli_epi64(top_digit, 64 - digit_bits), 63);
}

/// Calls take(i, column) for the first `size` columns of x * value. That may overwrite x[i].
template <int Digits, class Take>
[[gnu::always_inline]] inline void columns(const Block* x, Size size, const Block* value,
                                           Take take) {
    Block factor[Digits];
    Block sums[Digits + 1]{};
    for (int d = 0; d < Digits; ++d) factor[d] = value[d];
    for (Size i = 0; i < size; ++i) {
        const Block digit = x[i];
        for (int d = 0; d < Digits; ++d) {
            sums[d] = _mm512_madd52lo_epu64(sums[d], digit, factor[d]);
            sums[d + 1] = _mm512_madd52hi_epu64(sums[d + 1], digit, factor[d]);
        }
        take(i, sums[0]);
        for (int d = 0; d < Digits; ++d) sums[d] = sums[d + 1];
        sums[Digits] = Block{};
    }
}

/// A polynomial's values at eight places.
struct Value {
    Block digits[max_value_digits];
    int size;

    Value(const RunPolynomial& f, Block k) : size(f.digits) {
        const std::uint64_t* next = f.coefficients;
        const auto coefficient = [&] { return _mm512_set1_epi64(static_cast<long long>(*next++)); };
        for (int d = 0; d < size; ++d) digits[d] = coefficient();
        for (int i = 0; i < f.degree; ++i) {
            Carry carry;
            columns<1>(digits, size, &k,
                       [&](Size d, Block column) { digits[d] = carry(column + coefficient()); });
        }
    }

    [[nodiscard]] Block sign() const { return sign_of(digits[size - 1]); }

    template <int Digits = max_value_digits, class Take>
    [[gnu::always_inline]] void times(const Block* x, Size count, Take take) const {
        if constexpr (Digits > 1) {
            if (size < Digits) return times<Digits - 1>(x, count, take);
        }
        columns<Digits>(x, count, digits, take);
    }
};

struct Number {
    Block digits[digits_for(max_run_limbs * limb_bits) + 2];
    Size size = 1;

    explicit Number(long long value) { digits[0] = _mm512_set1_epi64(value); }

    /// Makes sure that so many digits can be read.
    void pad(Size count, Block fill = Block{}) {
        for (Size i = size; i < count; ++i) digits[i] = fill;
    }
    void pad_signed(Size count) { pad(count, sign_of(digits[size - 1])); }

    void multiply(const Value& value, std::int64_t product_bits) {
        pad(digits_for(product_bits));
        size = digits_for(product_bits);
        value.times(digits, size,
                    [this, carry = Carry()](Size i, Block sum) mutable { digits[i] = carry(sum); });
    }

    /// Reads two digits beyond the last limb.
    void write(RunLimbs* out, Size limbs) const {
        for (Size j = 0; j < limbs; ++j) {
            const Block* from = digits + j * limb_bits / digit_bits;
            const Size skip = j * limb_bits % digit_bits;
            const auto shift = [](Size bits) { return _mm512_set1_epi64(bits); };
            _mm512_store_si512(
                out + j, _mm512_srlv_epi64(from[0] & digit_mask, shift(skip)) |
                             _mm512_sllv_epi64(from[1] & digit_mask, shift(digit_bits - skip)) |
                             _mm512_sllv_epi64(from[2], shift(2 * Size{digit_bits} - skip)));
        }
    }
};

}  // namespace

bool sum_runs(RunLimbs* out, std::size_t limbs, const Runs& job) {
    Number p(0), q(1), r(1);
    Block k = (Block{1, 2, 3, 4, 5, 6, 7, 8} * job.terms) + static_cast<long long>(job.first);
    Block signs{};
    const Block flip = _mm512_set1_epi64(job.subtracts ? -1 : 0);
    for (std::int64_t terms = 1; terms <= job.terms; ++terms) {
        k -= 1;
        const Value p_at(job.p, k), q_at(job.q, k), r_at(job.r, k);
        signs |= p_at.sign() | q_at.sign() | r_at.sign();
        const Size size = digits_for(run_bits(job, terms));
        p.pad_signed(size);
        q.pad(size);
        p.size = size;
        Block* const digits = p.digits;
        r_at.times(digits, size, [=](Size i, Block sum) { digits[i] = (sum ^ flip) - flip; });
        p_at.times(q.digits, size, [=, carry = Carry()](Size i, Block sum) mutable {
            digits[i] = carry(sum + digits[i]);
        });
        q.multiply(q_at, terms * job.q.bits);
        r.multiply(r_at, terms * job.r.bits);
    }
    const auto count = static_cast<Size>(limbs);
    const Size read = digits_for(count * limb_bits) + 2;
    p.pad_signed(read);
    q.pad(read);
    r.pad(read);
    p.write(out, count);
    q.write(out + count, count);
    r.write(out + 2 * count, count);
    return _mm512_test_epi64_mask(signs, signs) == 0;
}

}  // namespace dcompute::detail::ifma
