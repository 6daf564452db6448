#include "python/native/integers.hpp"

#include <bit>
#include <cstring>

#include "dcompute/gmp.hpp"
#include "python/native/calls.hpp"

namespace dcompute::python {
namespace {

/// Work on up to so many bytes takes less than a millisecond.
constexpr std::size_t short_integer_bytes = 1 << 13;

/// work(options), here or on a worker.
template <class Work>
auto integer_call(std::size_t bytes, const Work& work) {
    if (bytes <= short_integer_bytes) return work(Options{.threads = 1});
    return long_call([&](const Call& call) { return work(call.options); });
}

std::size_t bytes_of(const mpz_class& x) {
    return mpz_size(x.get_mpz_t()) * sizeof(mp_limb_t);
}

}  // namespace

static_assert(std::endian::native == std::endian::little);

mpz_class as_mpz(const py::int_& number) {
    int overflow = 0;
    const long word = PyLong_AsLongAndOverflow(number.ptr(), &overflow);
    if (overflow == 0) return word;
    const auto limbs = number.attr("bit_length")().cast<mp_size_t>() / GMP_LIMB_BITS + 1;
    if (limbs > INT_MAX) throw LimitError("an integer is limited to 2^37 bits");
    const py::object size = overflow < 0 ? -number : py::object(number);
    const py::bytes bytes = size.attr("to_bytes")(limbs * sizeof(mp_limb_t), "little");
    mpz_class result;
    std::memcpy(mpz_limbs_write(result.get_mpz_t(), limbs), std::string_view(bytes).data(),
                limbs * sizeof(mp_limb_t));
    mpz_limbs_finish(result.get_mpz_t(), overflow * limbs);
    return result;
}

py::object as_int(const mpz_class& number) {
    if (number.fits_slong_p()) return py::int_(number.get_si());
    const py::bytes bytes(reinterpret_cast<const char*>(mpz_limbs_read(number.get_mpz_t())),
                          bytes_of(number));
    py::object size = py::int_().attr("from_bytes")(bytes, "little");
    return number < 0 ? -size : std::move(size);
}

void bind_integers(py::module_& module) {
    module.def("multiply", [](const py::int_& left, const py::int_& right) {
        mpz_class a = as_mpz(left);
        const mpz_class b = left.is(right) ? mpz_class() : as_mpz(right);
        const mpz_class& other = left.is(right) ? a : b;
        return as_int(integer_call(bytes_of(a) + bytes_of(other), [&](const Options& options) {
            multiply_mpz(a.get_mpz_t(), a.get_mpz_t(), other.get_mpz_t(), options);
            return std::move(a);
        }));
    });
    module.def("int_to_text", [](const py::int_& number, int base) {
        const mpz_class x = as_mpz(number);
        return integer_call(bytes_of(x), [&](const Options& options) {
            return mpz_to_text(x.get_mpz_t(), base, options);
        });
    });
    module.def("text_to_int", [](std::string_view text, int base) {
        return as_int(integer_call(text.size() / 2, [&](const Options& options) {
            mpz_class x;
            text_to_mpz(x.get_mpz_t(), text, base, options);
            return x;
        }));
    });
}

}  // namespace dcompute::python
