// dcompute._core: the public C++ interface as it is. Python's habits are added in python/dcompute/,
// where _core.pyi gives these functions' types.
#include <pybind11/stl.h>

#include <cstring>
#include <ostream>

#include "dcompute/dcompute.hpp"
#include "python/native/balls.hpp"
#include "python/native/calls.hpp"
#include "python/native/integers.hpp"

namespace dcompute::python {
namespace {

void raise(const char* name, const Error& error) {
    // A message may quote a part of a character.
    const auto message = py::reinterpret_steal<py::object>(PyUnicode_DecodeUTF8(
        error.what(), static_cast<Py_ssize_t>(std::strlen(error.what())), "replace"));
    PyErr_SetObject(py::module_::import("dcompute._errors").attr(name).ptr(), message.ptr());
}

void translate(std::exception_ptr thrown) try {
    std::rethrow_exception(std::move(thrown));
} catch (const InputError& error) {
    raise("InputError", error);
} catch (const MemoryLimitError& error) {
    raise("MemoryLimitError", error);
} catch (const LimitError& error) {
    raise("LimitError", error);
} catch (const UndecidedError& error) {
    raise("UndecidedError", error);
} catch (const VerificationError& error) {
    raise("VerificationError", error);
} catch (const Cancelled&) {
    // Only the end of the interpreter stops a call without an exception of its caller's.
    PyErr_SetNone(PyExc_SystemExit);
} catch (const Error& error) {
    raise("Error", error);
}

/// Passes a stream's bytes to a function of Python.
class Forwarder final : public std::streambuf {
public:
    Forwarder(const Call& call, const py::function& write) : call_(call), write_(write) {}

private:
    std::streamsize xsputn(const char* bytes, std::streamsize count) override {
        constexpr std::streamsize most = 1 << 24;
        for (std::streamsize at = 0; at < count; at += most) {
            call_.on_caller([&] { write_(py::bytes(bytes + at, std::min(most, count - at))); });
        }
        return count;
    }

    const Call& call_;
    const py::function& write_;
};

void bind_digits(py::module_& module) {
    py::class_<Format>(module, "Format")
        .def(py::init([](std::uint64_t places, int base, int rounding, bool significant) {
            return Format{places, base, static_cast<Rounding>(rounding), significant};
        }));
    module.def("digits", [](std::string_view text, const Format& format) {
        return long_call([&](const Call& call) { return digits(text, format, call.options); });
    });
    module.def("function_digits", [](const py::function& function, const Format& format) {
        return long_call([&](const Call& call) {
            const auto compute = [&](std::int64_t bits) {
                Ball value;
                call.on_caller([&] { value = function(bits).cast<Ball>(); });
                return value;
            };
            return digits(compute, format, call.options);
        });
    });
    module.def("complex_digits", [](std::string_view text, const Format& format) {
        return long_call([&](const Call& call) {
            auto [real, imaginary] = complex_digits(text, format, call.options);
            return std::pair(std::move(real), std::move(imaginary));
        });
    });
    module.def("write_digits",
               [](const py::function& write, std::string_view text, const Format& format) {
                   run_long([&](const Call& call) {
                       Forwarder forwarder(call, write);
                       std::ostream out(&forwarder);
                       write_digits(out, text, format, call.options);
                   });
               });
    module.def("series", [](const std::string& p, const std::string& q, const std::string& r,
                            std::int64_t first, std::int64_t bits) {
        return long_call([&](const Call& call) {
            return dcompute::sum({p, q, r, first}, bits, call.options);
        });
    });
    module.def("convert_base", [](std::string_view number, int from, int to,
                                  std::optional<std::uint64_t> places, int rounding) {
        return long_call([&](const Call& call) {
            return convert_base(number, from, to, places, static_cast<Rounding>(rounding),
                                call.options);
        });
    });
}

void bind_problems(py::module_& module) {
    module.def("range", [](const std::string& expression, const std::vector<std::string>& boxes,
                           const std::string& method, double tolerance, std::int64_t bits) {
        const Range found = long_call([&](const Call& call) {
            return range({expression, boxes, method, tolerance, bits}, call.options);
        });
        return py::make_tuple(found.enclosure, found.is_within_tolerance, found.may_be_undefined);
    });
    module.def("solve", [](std::string_view equations, const Format& format, bool is_complex) {
        const Solutions found = long_call([&](const Call& call) {
            return (is_complex ? solve_complex : solve)(equations, format, call.options);
        });
        py::list points;
        for (const Solution& point : found.points) {
            points.append(
                py::make_tuple(point.coordinates, point.imaginary_parts, point.multiplicity));
        }
        return py::make_tuple(found.variables, points);
    });
}

}  // namespace
}  // namespace dcompute::python

PYBIND11_MODULE(_core, module) {
    using namespace dcompute::python;
    py::register_local_exception_translator(translate);
    module.attr("version") = DCOMPUTE_VERSION;
    bind_calls(module);
    bind_balls(module);
    bind_intervals(module);
    bind_integers(module);
    bind_digits(module);
    bind_problems(module);
}
