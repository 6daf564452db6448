#include "mpverify/interval/decimal.hpp"

#include "mpverify/certify/certify.hpp"

namespace dcompute::detail {
namespace {

template <class WriteEnd>
std::string bracketed(const Interval<Real>& x, const WriteEnd& write) {
    if (x.is_empty()) return "[empty]";
    return std::string("[").append(write(x.lo, Toward::down)) + ", " + write(x.hi, Toward::up) +
           "]";
}

std::string write_rounded(const Real& x, std::uint64_t digits, mpfr_rnd_t mode) {
    if (x == 0) return "0";
    const std::string sign = x < 0 ? "-" : "";
    if (!directed::is_finite(x)) return sign + "inf";
    std::string text(digits + 8, '\0');
    mpfr_exp_t point = 0;
    mpfr_get_str(text.data(), &point, 10, digits, x.get(), mode);
    text = text.c_str() + sign.size();
    text.erase(text.find_last_not_of('0') + 1);
    const auto length = static_cast<mpfr_exp_t>(text.size());
    if (point < -4 || point > static_cast<mpfr_exp_t>(digits)) {
        if (length > 1) text.insert(1, 1, '.');
        return sign + text + (point > 0 ? "e+" : "e") + std::to_string(point - 1);
    }
    if (point <= 0) return sign + "0." + std::string(-point, '0') + text;
    if (point >= length) return sign + text + std::string(point - length, '0');
    return sign + text.insert(point, 1, '.');
}

}  // namespace

Interval<Real> enclose_decimal(std::string_view digits, std::int64_t exponent, std::int64_t bits) {
    const std::string text = std::string(digits) + "e" + std::to_string(exponent);
    Interval<Real> x(Real::with_precision(bits));
    mpfr_strtofr(x.lo.get(), text.c_str(), nullptr, 10, MPFR_RNDD);
    mpfr_strtofr(x.hi.get(), text.c_str(), nullptr, 10, MPFR_RNDU);
    return x;
}

std::uint64_t decimal_digits_for(std::int64_t precision_bits) {
    return precision_bits * 30'103 / 100'000 + 2;
}

std::string write_end(const Real& x, std::uint64_t digits, Toward way) {
    return write_rounded(x, digits, mpfr_mode(way));
}

std::string write_nearest(const Real& x, std::uint64_t digits) {
    return write_rounded(x, digits, MPFR_RNDN);
}

std::string write_interval(const Interval<Real>& x, std::uint64_t digits) {
    return bracketed(x, [&](const Real& end, Toward way) { return write_end(end, digits, way); });
}

std::string write_interval(const Context& context, const Interval<Real>& x, Format format) {
    return bracketed(x, [&](const Real& end, Toward way) {
        if (!directed::is_finite(end)) return write_end(end, 1, way);
        format.rounding = way == Toward::up ? Rounding::up : Rounding::down;
        const Certified result =
            certify(context, format, {}, [&](std::int64_t) { return end.ball(); });
        return std::string(result.text.view());
    });
}

}  // namespace dcompute::detail
