#include "dcompute/interval.hpp"
#include "python/native/balls.hpp"
#include "python/native/calls.hpp"

namespace dcompute::python {
namespace {

using UnaryOnIntervals = std::pair<const char*, Interval (*)(const Interval&)>;
using BinaryOnIntervals = std::pair<const char*, Interval (*)(const Interval&, const Interval&)>;

// clang-format off
constexpr UnaryOnIntervals unary_on_intervals[] = {
    {"abs", dcompute::abs},
    {"sqrt", dcompute::sqrt},
    {"cbrt", dcompute::cbrt},
    {"exp", dcompute::exp},
    {"log", dcompute::log},
    {"log2", dcompute::log2},
    {"log10", dcompute::log10},
    {"sin", dcompute::sin},
    {"cos", dcompute::cos},
    {"tan", dcompute::tan},
    {"asin", dcompute::asin},
    {"acos", dcompute::acos},
    {"atan", dcompute::atan},
    {"sinh", dcompute::sinh},
    {"cosh", dcompute::cosh},
    {"tanh", dcompute::tanh},
    {"asinh", dcompute::asinh},
    {"acosh", dcompute::acosh},
    {"atanh", dcompute::atanh},
    {"erf", dcompute::erf},
    {"erfc", dcompute::erfc},
    {"si", dcompute::si},
    {"j0", dcompute::j0},
    {"expm1", dcompute::expm1},
    {"log1p", dcompute::log1p},
    {"floor", dcompute::floor},
    {"ceil", dcompute::ceil},
    {"negate", [](const Interval& x) { return -x; }}};

constexpr BinaryOnIntervals binary_on_intervals[] = {
    {"add", [](const Interval& a, const Interval& b) { return a + b; }},
    {"subtract", [](const Interval& a, const Interval& b) { return a - b; }},
    {"times", [](const Interval& a, const Interval& b) { return a * b; }},
    {"divide", [](const Interval& a, const Interval& b) { return a / b; }},
    {"pow", dcompute::pow},
    {"atan2", dcompute::atan2},
    {"min", dcompute::min<>},
    {"max", dcompute::max<>},
    {"hypot", dcompute::hypot<>},
    {"hull", dcompute::hull},
    {"intersection", dcompute::intersection}};
// clang-format on

bool is_short(const Interval& x) {
    constexpr std::int64_t short_bits = 1 << 12;
    return x.precision_bits() <= short_bits;
}

}  // namespace

void bind_intervals(py::module_& module) {
    py::class_<Interval>(module, "Interval")
        .def(py::init<double, double>())
        .def_static("around", [](const Ball& x) { return Interval(x); })
        .def_static("parse",
                    [](std::string_view text, std::int64_t bits) {
                        return ball_call(false, [&] { return Interval(text, bits); });
                    })
        .def_static("empty", &Interval::empty)
        .def("precision", &Interval::precision_bits)
        .def("lower", &Interval::lower)
        .def("upper", &Interval::upper)
        .def("lower_end", &Interval::lower_end)
        .def("upper_end", &Interval::upper_end)
        .def("is_empty", &Interval::is_empty)
        .def("contains", &Interval::contains)
        .def("mid", &Interval::mid)
        .def("width", &Interval::width)
        .def("magnitude", &Interval::magnitude)
        .def("mignitude", &Interval::mignitude)
        .def("is_disjoint_from", &Interval::is_disjoint_from)
        .def("is_interior_to", &Interval::is_interior_to)
        .def("is_less", &Interval::is_less)
        .def("is_strictly_less", &Interval::is_strictly_less)
        .def("precedes", &Interval::precedes)
        .def("strictly_precedes", &Interval::strictly_precedes)
        .def("fma",
             [](const Interval& a, const Interval& b, const Interval& c) {
                 return ball_call(false, [&] { return dcompute::fma(a, b, c); });
             })
        .def("root", [](const Interval& x,
                        std::int64_t n) { return ball_call(false, [&] { return rootn(x, n); }); })
        .def("to_string", &Interval::to_string)
        .def("to_ball", &Interval::to_ball);
    py::dict unary;
    for (const UnaryOnIntervals& row : unary_on_intervals) {
        unary[row.first] = py::cpp_function([&row](const Interval& x) {
            return ball_call(is_short(x), [&] { return row.second(x); });
        });
    }
    module.attr("interval_unary") = unary;
    py::dict binary;
    for (const BinaryOnIntervals& row : binary_on_intervals) {
        binary[row.first] = py::cpp_function([&row](const Interval& a, const Interval& b) {
            return ball_call(is_short(a) && is_short(b), [&] { return row.second(a, b); });
        });
    }
    module.attr("interval_binary") = binary;
}

}  // namespace dcompute::python
