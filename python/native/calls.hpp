// How a call runs. A long one goes to a worker thread, while its caller waits without the GIL,
// looks for signals and reports the progress. So Python code runs only on the caller's thread, and
// that never owns a team of OpenMP, which a child of fork would wait for in vain.
#pragma once

#include <pybind11/pybind11.h>

#include <functional>
#include <optional>

#include "dcompute/options.hpp"

namespace dcompute::python {

namespace py = pybind11;

/// What a computation on the worker can use.
struct Call {
    const Options& options;
    /// Runs a step on the caller's thread, with the GIL. Throws Cancelled if the step throws; the
    /// caller then gets that exception.
    std::function<void(const std::function<void()>&)> on_caller;
};

/// With the options in force. `work` must not touch Python's objects.
void run_long(const std::function<void(const Call&)>& work);

template <class Work>
auto long_call(const Work& work) {
    std::optional<std::invoke_result_t<Work, const Call&>> result;
    run_long([&](const Call& call) { result.emplace(work(call)); });
    return *std::move(result);
}

/// From now on, operations on balls that run on this thread start no others.
void keep_thread_alone();

/// An operation on balls. A short one runs here, since the way to a worker takes longer.
template <class Work>
auto ball_call(bool is_short, const Work& work) {
    keep_thread_alone();
    if (is_short) return work();
    return long_call([&](const Call& call) {
        const OptionsScope scope(call.options);
        return work();
    });
}

void bind_calls(py::module_& module);

}  // namespace dcompute::python
