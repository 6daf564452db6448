#pragma once

#include <pybind11/pybind11.h>

namespace dcompute::python {

/// Ball, Interval and their functions.
void bind_balls(pybind11::module_& module);
void bind_intervals(pybind11::module_& module);

}  // namespace dcompute::python
