#include "python/native/balls.hpp"

#include <pybind11/stl.h>

#include <cmath>

#include "dcompute/gmp.hpp"
#include "dcompute/special.hpp"
#include "python/native/calls.hpp"
#include "python/native/integers.hpp"

namespace dcompute::python {
namespace {

/// Up to this precision and this size of its arguments, an operation takes a few milliseconds.
struct Cheap {
    std::int64_t precision_bits;
    double size;

    [[nodiscard]] bool holds(const Ball& x) const {
        return x.precision_bits() <= precision_bits &&
               (std::isinf(size) || std::abs(x.to_double()) <= size);
    }
};

constexpr Cheap sum{1 << 22, HUGE_VAL};
constexpr Cheap product{1 << 17, HUGE_VAL};
constexpr Cheap elementary{1 << 15, 1e300};
constexpr Cheap special{1 << 10, 1000};

struct Unary {
    const char* name;
    Ball (*function)(const Ball&);
    Cheap cheap;
};

struct Binary {
    const char* name;
    Ball (*function)(const Ball&, const Ball&);
    Cheap cheap;
};

// clang-format off
constexpr Unary unary_functions[] = {
    {"abs", dcompute::abs, product},
    {"sqrt", dcompute::sqrt, product},
    {"cbrt", dcompute::cbrt, elementary},
    {"exp", dcompute::exp, elementary},
    {"log", dcompute::log, elementary},
    {"log2", dcompute::log2, elementary},
    {"log10", dcompute::log10, elementary},
    {"sin", dcompute::sin, elementary},
    {"cos", dcompute::cos, elementary},
    {"tan", dcompute::tan, elementary},
    {"asin", dcompute::asin, elementary},
    {"acos", dcompute::acos, elementary},
    {"atan", dcompute::atan, elementary},
    {"sinh", dcompute::sinh, elementary},
    {"cosh", dcompute::cosh, elementary},
    {"tanh", dcompute::tanh, elementary},
    {"asinh", dcompute::asinh, elementary},
    {"acosh", dcompute::acosh, elementary},
    {"atanh", dcompute::atanh, elementary},
    {"erf", dcompute::erf, special},
    {"erfc", dcompute::erfc, special},
    {"si", dcompute::si, special},
    {"j0", dcompute::j0, special},
    {"expm1", dcompute::expm1, elementary},
    {"log1p", dcompute::log1p, elementary},
    {"sec", dcompute::sec, elementary},
    {"csc", dcompute::csc, elementary},
    {"cot", dcompute::cot, elementary},
    {"floor", dcompute::floor, product},
    {"ceil", dcompute::ceil, product},
    {"round", dcompute::round, product},
    {"trunc", dcompute::trunc, product},
    {"frac", dcompute::frac, product},
    {"sign", dcompute::sign, product},
    {"factorial", dcompute::factorial, special},
    {"gamma", dcompute::gamma, special},
    {"lgamma", dcompute::lgamma, special},
    {"zeta", dcompute::zeta, special},
    {"ei", dcompute::ei, special},
    {"ci", dcompute::ci, special},
    {"lambertw", dcompute::lambertw, special},
    {"ellipk", dcompute::ellipk, special},
    {"ellipe", dcompute::ellipe, special},
    {"negate", [](const Ball& x) { return -x; }, sum}};

constexpr Binary binary_functions[] = {
    {"add", [](const Ball& a, const Ball& b) { return a + b; }, sum},
    {"subtract", [](const Ball& a, const Ball& b) { return a - b; }, sum},
    {"times", [](const Ball& a, const Ball& b) { return a * b; }, product},
    {"divide", [](const Ball& a, const Ball& b) { return a / b; }, product},
    {"pow", dcompute::pow, elementary},
    {"atan2", dcompute::atan2, elementary},
    {"mod", dcompute::mod, elementary},
    {"min", dcompute::min, product},
    {"max", dcompute::max, product},
    {"binomial", dcompute::binomial, special},
    {"root", dcompute::root, elementary},
    {"hypot", dcompute::hypot, product},
    {"log", dcompute::log, elementary},
    {"agm", dcompute::agm, elementary},
    {"besselj", dcompute::besselj, special}};
// clang-format on

py::tuple midpoint_parts(const Ball& x) {
    mpz_class mantissa;
    const std::int64_t exponent = to_mpz_2exp(mantissa.get_mpz_t(), x);
    return py::make_tuple(as_int(mantissa), exponent);
}

std::optional<std::string> digits_of(const Ball& x, const Format& format) {
    constexpr std::uint64_t short_digits = 10'000;
    return ball_call(elementary.holds(x) && format.digits <= short_digits,
                     [&] { return x.digits(format); });
}

}  // namespace

void bind_balls(py::module_& module) {
    py::class_<Ball>(module, "Ball")
        .def("precision", &Ball::precision_bits)
        .def("with_precision", &Ball::with_precision)
        .def("midpoint", &Ball::midpoint)
        .def("radius", &Ball::radius)
        .def("widened", &Ball::widened)
        .def("is_exact", &Ball::is_exact)
        .def("is_bounded", &Ball::is_bounded)
        .def("sign", &Ball::sign)
        .def("parts", midpoint_parts)
        .def("digits", digits_of);
    module.def("dyadic", [](const py::int_& mantissa, std::int64_t exponent) {
        return from_mpz_2exp(as_mpz(mantissa).get_mpz_t(), exponent);
    });
    module.def("evaluate", [](std::string_view text, std::int64_t bits) {
        // Without a function or a power, a short text is soon done.
        const bool is_short = text.size() <= 1000 && bits <= elementary.precision_bits &&
                              text.find_first_not_of("0123456789.+-/ ") == std::string_view::npos;
        return ball_call(is_short, [&] { return Ball(text, bits); });
    });
    py::dict unary;
    for (const Unary& row : unary_functions) {
        unary[row.name] = py::cpp_function([&row](const Ball& x) {
            return ball_call(row.cheap.holds(x), [&] { return row.function(x); });
        });
    }
    module.attr("unary") = unary;
    py::dict binary;
    for (const Binary& row : binary_functions) {
        binary[row.name] = py::cpp_function([&row](const Ball& a, const Ball& b) {
            return ball_call(row.cheap.holds(a) && row.cheap.holds(b),
                             [&] { return row.function(a, b); });
        });
    }
    module.attr("binary") = binary;
}

}  // namespace dcompute::python
