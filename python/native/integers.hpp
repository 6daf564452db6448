// Python's integers as GMP's, and back.
#pragma once

#include <gmpxx.h>
#include <pybind11/pybind11.h>

namespace dcompute::python {

mpz_class as_mpz(const pybind11::int_& number);
pybind11::object as_int(const mpz_class& number);

void bind_integers(pybind11::module_& module);

}  // namespace dcompute::python
