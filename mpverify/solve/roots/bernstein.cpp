#include "mpverify/solve/roots/bernstein.hpp"

#include <cmath>

namespace dcompute::detail {
namespace {

/// x * 2^bits, toward zero.
void shift(mpz_class& x, std::int64_t bits) {
    (bits >= 0 ? mpz_mul_2exp : mpz_tdiv_q_2exp)(x.get_mpz_t(), x.get_mpz_t(), std::abs(bits));
}

/// f(low + 2^width_bits t) in units of 2^unit. The coefficients' errors add up to at most
/// (n + 1)(n + 2). On a narrow interval most round to zero, and are left out.
std::vector<mpz_class> taylor_coefficients(const Context& context, const ZPoly& f, const Ball& low,
                                           std::int64_t width_bits, std::int64_t unit) {
    std::vector<mpz_class> g;
    const auto coefficient = [&](std::int64_t i, std::int64_t bits) {
        mpz_class c = to_mpz(f->coeffs + i);
        shift(c, bits);
        return c;
    };
    const auto trim = [&] {
        while (g.size() > 1 && g.back() == 0) g.pop_back();
    };
    if (low.is_zero()) {
        for (std::int64_t i = 0; i < f->length; ++i)
            g.push_back(coefficient(i, i * width_bits - unit));
        trim();
        return g;
    }
    // Horner's rule on polynomials. An error in the step for x^i grows at most as high^i does.
    const Magnitude high = low.upper_bound() + Magnitude::power_of_two(width_bits);
    const double log2_head = std::log2(static_cast<double>(high.mantissa())) + 0x1p-20;
    const auto unit_at = [&](std::int64_t i) {
        return unit - i * high.exponent() -
               static_cast<std::int64_t>(std::ceil(static_cast<double>(i) * log2_head));
    };
    const std::int64_t grid =
        std::min(width_bits, low.exponent() + low.mantissa().trailing_zeros());
    const mpz_class start(shifted(low.mantissa(), low.exponent() - grid).mpz().get());
    g.push_back(coefficient(degree_of(f), -unit_at(degree_of(f))));
    mpz_class next;
    for (std::int64_t i = degree_of(f) - 1; i >= 0; --i) {
        context.check_stop();
        g.emplace_back();
        for (std::size_t j = g.size(); j-- > 0;) {
            next = 0;
            if (j > 0) next = g[j - 1] << (width_bits - grid);
            mpz_addmul(next.get_mpz_t(), g[j].get_mpz_t(), start.get_mpz_t());
            shift(next, grid + unit_at(i + 1) - unit_at(i));
            g[j].swap(next);
        }
        g[0] += coefficient(i, -unit_at(i));
        trim();
    }
    return g;
}

}  // namespace

Bernstein::Bernstein(const Context& context, const ZPoly& f, const Ball& low,
                     std::int64_t width_bits, std::int64_t error_bits) {
    const auto n = static_cast<std::uint64_t>(degree_of(f));
    error_ = (n + 1) * (n + 2) + 2;
    unit_ = error_bits - std::bit_width(error_);
    // Coefficient i is the sum of g[j] C(i, j) / C(n, j), so those quotients are its differences.
    std::vector<mpz_class> g = taylor_coefficients(context, f, low, width_bits, unit_);
    const auto guard_bits =
        static_cast<std::int64_t>(std::min(n, (g.size() - 1) * std::bit_width(n + 1)));
    mpz_class binomial = 1;
    for (std::uint64_t j = 0; j < g.size(); ++j) {
        g[j] = (g[j] << guard_bits) / binomial;
        binomial = binomial * (n - j) / (j + 1);
    }
    for (std::uint64_t i = 0; i <= n; ++i) {
        context.check_stop();
        shift(coefficients_.emplace_back(g[0]), -guard_bits);
        for (std::uint64_t j = 0; j + 1 < g.size() && j < n - i; ++j) g[j] += g[j + 1];
    }
}

Bernstein::Variations Bernstein::variations(int low_sign, int high_sign) const {
    constexpr int unknown = 2;
    const auto sign_of = [&](std::size_t i) {
        if (i == 0) return low_sign;
        if (i + 1 == coefficients_.size()) return high_sign;
        return mpz_cmpabs_ui(coefficients_[i].get_mpz_t(), error_) > 0 ? sgn(coefficients_[i])
                                                                       : unknown;
    };
    // The most changes so far, if the last sign is negative, and if it is positive.
    std::array<std::int64_t, 2> most{-1, -1};
    for (std::size_t i = 0; i < coefficients_.size(); ++i) {
        const int sign = sign_of(i);
        if (sign == 0) continue;
        const std::array either{std::max(most[0], most[1] + 1), std::max(most[1], most[0] + 1)};
        most = {sign == 1 ? -1 : either[0], sign == -1 ? -1 : either[1]};
    }
    const auto known = [&](std::size_t i) { return sign_of(i) % unknown; };
    return {count_variations(std::ssize(coefficients_), known),
            std::max({most[0], most[1], std::int64_t{0}})};
}

/// De Casteljau's means, as exact sums that are rounded once.
Bernstein Bernstein::split(const Context& context) {
    ++error_;
    Bernstein upper = *this;
    std::vector<mpz_class>& row = upper.coefficients_;
    const std::int64_t n = std::ssize(row) - 1;
    for (std::int64_t level = 1; level <= n; ++level) {
        context.check_stop();
        for (std::int64_t i = 0; i + level <= n; ++i) row[i] += row[i + 1];
        shift(coefficients_[level] = row[0], -level);
    }
    for (std::int64_t i = 0; i < n; ++i) shift(row[i], i - n);
    return upper;
}

}  // namespace dcompute::detail
