#include "series/sum/leaf.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <string>

#include "dcompute/error.hpp"
#include "engine/product/linear.hpp"

namespace dcompute::detail {
namespace {

/// A signed number in room that someone else owns, and has made long enough.
struct Number {
    Limb* limbs;
    mp_size_t size = 0;
    bool is_negative = false;

    void assign(Int128 x) {
        is_negative = x < 0;
        const Uint128 magnitude = is_negative ? -static_cast<Uint128>(x) : x;
        limbs[0] = static_cast<Limb>(magnitude);
        limbs[1] = static_cast<Limb>(magnitude >> limb_bits);
        size = limbs[1] != 0 ? 2 : static_cast<int>(limbs[0] != 0);
    }

    /// a * b * B^zeros. It is neither a nor b.
    void assign_product(const Number& a, const Number& b, mp_size_t zeros = 0) {
        is_negative = a.is_negative != b.is_negative;
        size = 0;
        if (a.size == 0 || b.size == 0) return;
        std::fill_n(limbs, zeros, 0);
        const Number& longer = a.size >= b.size ? a : b;
        const Number& shorter = a.size >= b.size ? b : a;
        Limb* const out = limbs + zeros;
        if (shorter.size == 1) {
            out[longer.size] = mpn_mul_1(out, longer.limbs, longer.size, shorter.limbs[0]);
        } else {
            mpn_mul(out, longer.limbs, longer.size, shorter.limbs, shorter.size);
        }
        size = zeros + a.size + b.size;
        size -= limbs[size - 1] == 0 ? 1 : 0;
    }

    /// For a number of a few limbs, and a word that is not zero.
    void multiply(Limb word) {
        Limb carry = 0;
        for (mp_size_t i = 0; i < size; ++i) {
            const Uint128 wide = Uint128{limbs[i]} * word + carry;
            limbs[i] = static_cast<Limb>(wide);
            carry = static_cast<Limb>(wide >> limb_bits);
        }
        limbs[size] = carry;
        size += carry != 0 ? 1 : 0;
    }

    /// Uses up `other`, and may trade rooms with it.
    void add(Number& other) {
        if (size < other.size || (size == other.size && mpn_cmp(limbs, other.limbs, size) < 0))
            std::swap(*this, other);
        if (other.size == 0) return;
        if (is_negative == other.is_negative) {
            limbs[size] = mpn_add(limbs, limbs, size, other.limbs, other.size);
            ++size;
        } else {
            mpn_sub(limbs, limbs, size, other.limbs, other.size);
        }
        while (size > 0 && limbs[size - 1] == 0) --size;
    }

    [[nodiscard]] Ball ball(std::int64_t exponent) const {
        return odd_ball({limbs, static_cast<std::size_t>(size)}, is_negative, exponent);
    }
};

/// The values of a polynomial for 0 <= k < end, without its power of two.
class Values {
public:
    Values(const Factored& f, std::uint64_t end) : f_(f) {
        const std::int64_t k_bits = std::bit_width(end);
        const std::vector<Integer>& rest = f.rest.coefficients();
        // Each partial value of Horner's rule is below 2^bits_.
        for (std::size_t i = 0; i < rest.size(); ++i) {
            bits_ = std::max(bits_, rest[i].bits() + k_bits * static_cast<std::int64_t>(i));
            is_narrow_ = is_narrow_ && rest[i].size() <= 1;
        }
        bits_ += std::bit_width(rest.size());
        is_narrow_ = is_narrow_ && bits_ < 128 && f.constant.size() == 1;
        bits_ += f.constant.bits();
        for (const Linear factor : f.linear) {
            const std::int64_t bits =
                std::bit_width(static_cast<Limb>(std::abs(std::int64_t{factor.slope})) +
                               std::abs(std::int64_t{factor.offset}));
            is_narrow_ = is_narrow_ && bits + k_bits < limb_bits;
            bits_ += bits + k_bits;
        }
    }

    /// Every value is below 2^bits().
    [[nodiscard]] std::int64_t bits() const { return bits_; }

    void get(Number& value, std::int64_t k) const {
        if (!is_narrow_) return get_wide(value, k);
        const std::vector<Integer>& rest = f_.rest.coefficients();
        Int128 sum = 0;
        for (auto c = rest.rbegin(); c != rest.rend(); ++c) {
            const Int128 size = c->is_zero() ? 0 : c->limbs()[0];
            sum = sum * k + (c->is_negative() ? -size : size);
        }
        value.assign(f_.constant.is_negative() ? -sum : sum);
        Limb word = f_.constant.limbs()[0];
        for (const Linear factor : f_.linear) {
            const std::int64_t next = factor.slope * k + factor.offset;
            if (next == 0) return value.assign(Int128{0});
            value.is_negative = value.is_negative != (next < 0);
            const Limb size = std::abs(next);
            Limb product = 0;
            const bool is_full = __builtin_mul_overflow(word, size, &product);
            if (is_full) value.multiply(word);
            word = is_full ? size : product;
        }
        value.multiply(word);
    }

private:
    void get_wide(Number& value, std::int64_t k) const {
        f_.rest.evaluate(wide_.get_mpz_t(), k);
        mpz_mul(wide_.get_mpz_t(), wide_.get_mpz_t(), f_.constant.mpz().get());
        for (const Linear factor : f_.linear) {
            std::array<Limb, 2> room{};
            Number next{room.data()};
            next.assign(Int128{factor.slope} * k + factor.offset);
            mpz_mul(wide_.get_mpz_t(), wide_.get_mpz_t(), MpzView(room, next.is_negative).get());
        }
        value.size = static_cast<mp_size_t>(mpz_size(wide_.get_mpz_t()));
        value.is_negative = wide_ < 0;
        std::copy_n(mpz_limbs_read(wide_.get_mpz_t()), value.size, value.limbs);
    }

    const Factored& f_;
    std::int64_t bits_ = 0;
    /// Whether the rest fits two words, and each coefficient and other factor one.
    bool is_narrow_ = true;
    mutable mpz_class wide_;
};

}  // namespace

Ball odd_ball(Limbs magnitude, bool is_negative, std::int64_t exponent) {
    if (magnitude.empty()) return {};
    const auto twos = static_cast<std::int64_t>(mpn_scan1(magnitude.data(), 0));
    Buffer<Limb> odd(magnitude.size() - twos / limb_bits);
    copy_shifted(odd.span(), magnitude, -twos);
    return Ball(Integer(std::move(odd), is_negative), exponent + twos);
}

SeriesBlock sum_leaf(const Series& series, TermRange range, bool needs_r) {
    const std::int64_t q_shift = std::max<std::int64_t>(series.q.twos - series.r.twos, 0);
    const std::int64_t r_shift = std::max<std::int64_t>(series.r.twos - series.q.twos, 0);
    const Values p_at(series.p, range.end), q_at(series.q, range.end), r_at(series.r, range.end);
    const auto n = static_cast<std::int64_t>(range.size());
    // A step adds at most step_bits to p, q and r. Products and sums write up to three limbs more.
    const std::int64_t step_bits = std::max(q_at.bits() + q_shift, r_at.bits() + r_shift) + 1;
    const std::size_t room = limbs_for_bits(p_at.bits() + (n + 1) * step_bits) + 4;
    const Buffer<Limb> rooms = allocate_limbs(6 * room);
    Number p{&rooms[0]}, q{&rooms[room]}, r{&rooms[2 * room]};
    Number next{&rooms[3 * room]}, other{&rooms[4 * room]}, value{&rooms[5 * room]};
    q.assign(Int128{1});
    r.assign(Int128{1});
    const auto multiply = [&](Number& x, std::int64_t shift_bits, Number& product) {
        if (shift_bits % limb_bits != 0) value.multiply(Limb{1} << shift_bits % limb_bits);
        product.assign_product(x, value, shift_bits / limb_bits);
    };
    // Horner's rule from the last term: p/q becomes (P + R p/q) / Q.
    for (std::int64_t done = 0; done < n; ++done) {
        const auto k = static_cast<std::int64_t>(range.end) - 1 - done;
        r_at.get(value, k);
        if (needs_r) {
            multiply(r, 0, next);
            std::swap(r, next);
        }
        multiply(p, r_shift, other);
        p_at.get(value, k);
        multiply(q, q_shift * done, p);
        p.add(other);
        q_at.get(value, k);
        if (value.size == 0) throw InputError("Q(k) is zero at k = " + std::to_string(k));
        multiply(q, 0, next);
        std::swap(q, next);
    }
    return {p.ball(series.p.twos - series.q.twos - q_shift * (n - 1)), q.ball(0),
            r.ball(needs_r ? (r_shift - q_shift) * n : 0)};
}

}  // namespace dcompute::detail
