#include "mpverify/solve/roots/ball_polynomial.hpp"

#include <cmath>

#include "engine/product/linear.hpp"
#include "engine/product/whole.hpp"

namespace dcompute::detail {
namespace {

/// limbs * B^exponent, in room that someone else owns. The top limb is not zero.
struct Fixed {
    Limbs limbs;
    std::int64_t exponent = 0;
    bool negative = false;

    [[nodiscard]] std::int64_t top() const { return exponent + length(limbs); }
};

class Room {
public:
    MutableLimbs take(std::size_t size) {
        if (limbs_.size() < size) limbs_.resize(2 * size);
        return std::span(limbs_).first(size);
    }

    /// The midpoint.
    Fixed hold(const Ball& x) {
        const std::int64_t exponent = (x.exponent() + x.mantissa().trailing_zeros()) >> 6;
        const MutableLimbs out = take(x.mantissa().size() + 1);
        copy_shifted(out, x.mantissa().limbs(), x.exponent() - exponent * limb_bits);
        return {trimmed(out), exponent, x.mantissa().is_negative()};
    }

    /// No operand is in this room.
    Fixed product(const Context& context, const Fixed& a, const Fixed& b) {
        if (a.limbs.empty() || b.limbs.empty()) return {};
        const MutableLimbs out = take(a.limbs.size() + b.limbs.size());
        if (b.limbs.size() == 1) {
            out.back() = mpn_mul_1(out.data(), a.limbs.data(), length(a.limbs), b.limbs[0]);
        } else {
            whole_product(context, out, a.limbs, b.limbs);
        }
        return {trimmed(out), a.exponent + b.exponent, a.negative != b.negative};
    }

    Fixed sum(Fixed a, Fixed b) {
        if (a.limbs.empty() || (!b.limbs.empty() && b.top() > a.top())) std::swap(a, b);
        if (a.limbs.empty()) return {};
        const std::int64_t low = b.limbs.empty() ? a.exponent : std::min(a.exponent, b.exponent);
        const MutableLimbs out = take(a.top() - low + 1);
        std::fill_n(out.data(), a.exponent - low, 0);
        mpn_copyi(&out[a.exponent - low], a.limbs.data(), length(a.limbs));
        out.back() = 0;
        if (!b.limbs.empty()) {
            const MutableLimbs upper = out.subspan(b.exponent - low);
            const auto combine = a.negative == b.negative ? mpn_add : mpn_sub;
            if (combine(upper.data(), upper.data(), length(upper), b.limbs.data(),
                        length(b.limbs)) != 0) {
                mpn_neg(out.data(), out.data(), length(out));
                a.negative = !a.negative;
            }
        }
        return {trimmed(out), low, a.negative};
    }

private:
    std::vector<Limb> limbs_;
};

Ball as_ball(const Fixed& x) {
    return Ball(Integer(x.limbs, x.negative), x.exponent * limb_bits);
}

}  // namespace

/// One evaluation at an exact point, without a radius in its loop. The step for x^i cuts its
/// numbers at a limb whose worth, times x^i, is at most 2^unit.
class BallPolynomial::FixedPoint {
public:
    FixedPoint(const BallPolynomial& f, const Arithmetic& at, Magnitude size)
        : f_(f),
          exactly_(at.with_precision(exact_precision)),
          log2_size_(std::log2(static_cast<double>(size.mantissa())) +
                     static_cast<double>(size.exponent()) + 0x1p-20) {
        double top = -HUGE_VAL;
        auto power = static_cast<double>(f.degree_);
        for (const auto& [coefficient, gap] : f.terms_) {
            top = std::max(top, static_cast<double>(coefficient.top_bits()) + power * log2_size_);
            power -= static_cast<double>(gap);
        }
        unit_ = std::llround(top) - at.precision_bits - std::bit_width<Limb>(f.degree_);
    }

    Ball value(const Ball& x) {
        const Fixed factor = factors_[0].hold(x);
        Fixed value;
        for_coefficients([&](const Fixed& coefficient) {
            value = sums_[0].sum(cut(products_[0].product(exactly_.context, value, factor)),
                                 coefficient);
        });
        return widened(as_ball(value), error(2));
    }

    /// The remainder by (x - z)(x - conj z), which has real coefficients.
    ComplexBall value(const ComplexBall& z) {
        const Fixed trace = factors_[0].hold(scaled(z.re, 1));
        const Fixed minus_norm =
            factors_[1].hold(-exactly_.add(exactly_.square(z.re), exactly_.square(z.im)));
        Fixed last;
        Fixed before;
        std::size_t turn = 0;
        for_coefficients([&](const Fixed& coefficient) {
            const Fixed both =
                sums_[2].sum(cut(products_[0].product(exactly_.context, last, trace)),
                             cut(products_[1].product(exactly_.context, before, minus_norm)));
            before = std::exchange(last, sums_[turn ^= 1].sum(both, coefficient));
        });
        const Ball slope = as_ball(before);
        return {widened(exactly_.subtract(as_ball(last), exactly_.multiply(z.re, slope)), error(3)),
                widened(exactly_.multiply(z.im, slope), error(3))};
    }

private:
    /// From the leading one down, the zeros too.
    template <class Step>
    void for_coefficients(const Step& step) {
        std::int64_t power = f_.degree_;
        const auto take = [&](const Fixed& coefficient) {
            // Two spare bits cover the roundings of the product.
            const auto scale = static_cast<std::int64_t>(static_cast<double>(power--) * log2_size_);
            cut_limb_ = (unit_ - scale - 2) >> 6;
            step(cut(coefficient));
        };
        for (const auto& [coefficient, gap] : f_.terms_) {
            take({coefficient.mantissa().limbs(), 0, coefficient.mantissa().is_negative()});
            for (std::uint64_t i = 1; i < gap; ++i) take({});
        }
        if (power == 0) take({});
    }

    /// Toward zero.
    Fixed cut(Fixed x) {
        if (x.exponent >= cut_limb_) return x;
        const std::size_t count = std::min(cut_limb_ - x.exponent, length(x.limbs));
        is_exact_ = is_exact_ && trimmed(x.limbs.first(count)).empty();
        return {x.limbs.subspan(count), cut_limb_, x.negative};
    }

    [[nodiscard]] Magnitude error(int cuts_a_step) const {
        return is_exact_ ? Magnitude() : Magnitude::above(cuts_a_step * (f_.degree_ + 1), unit_);
    }

    const BallPolynomial& f_;
    Arithmetic exactly_;
    /// At least that of the point.
    double log2_size_;
    std::int64_t unit_;
    std::int64_t cut_limb_ = 0;
    bool is_exact_ = true;
    std::array<Room, 2> factors_;
    std::array<Room, 2> products_;
    std::array<Room, 3> sums_;
};

bool BallPolynomial::suits_fixed_point(const Arithmetic& at, const Ball& x) const {
    constexpr std::int64_t min_degree = 4;
    constexpr std::int64_t steps_a_term = 32;
    // Within this, doubles hold a power's exponent to far less than a bit.
    constexpr std::int64_t max_bits = 1 << 20;
    return x.is_exact() && !x.is_zero() && degree_ >= min_degree &&
           degree_ <= steps_a_term * std::ssize(terms_) && at.precision_bits <= max_bits &&
           std::abs(x.exponent()) + x.mantissa().bits() <= max_bits;
}

BallPolynomial::BallPolynomial(const ZPoly& f) : degree_(degree_of(f)) {
    for (std::int64_t i = degree_of(f); i >= 0; --i) {
        if (fmpz_is_zero(f->coeffs + i) != 0) continue;
        if (!terms_.empty()) terms_.back().gap -= i;
        terms_.push_back({Ball(to_integer(f->coeffs + i)), static_cast<std::uint64_t>(i)});
    }
}

Ball BallPolynomial::operator()(const Arithmetic& at, const Ball& x) const {
    if (suits_fixed_point(at, x)) return FixedPoint(*this, at, x.upper_bound()).value(x);
    Ball value;
    for (const auto& [coefficient, gap] : terms_) {
        value = at.add(value, coefficient);
        if (gap != 0)
            value = gap == 1 ? at.multiply(value, x) : at.multiply(value, at.power(x, gap));
    }
    return value;
}

ComplexBall BallPolynomial::operator()(const Arithmetic& at, const ComplexBall& x) const {
    if (suits_fixed_point(at, x.im) && (x.re.is_zero() || suits_fixed_point(at, x.re))) {
        const Magnitude re = x.re.upper_bound();
        const Magnitude im = x.im.upper_bound();
        return FixedPoint(*this, at, sqrt(re * re + im * im)).value(x);
    }
    ComplexBall value;
    for (const auto& [coefficient, gap] : terms_) {
        value.re = at.add(value.re, coefficient);
        if (gap % 2 != 0) value = multiply(at, value, x);
        ComplexBall square;
        for (std::uint64_t rest = gap / 2; rest != 0; rest /= 2) {
            square = rest == gap / 2 ? multiply(at, x, x) : multiply(at, square, square);
            if (rest % 2 != 0) value = multiply(at, value, square);
        }
    }
    return value;
}

}  // namespace dcompute::detail
