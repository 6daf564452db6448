// The errors that the library throws. A failed allocation is std::bad_alloc.
#pragma once

#include <stdexcept>

namespace dcompute {

class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The input is malformed or outside a function's domain.
class InputError : public Error {
public:
    using Error::Error;
};

/// The job passes a stated limit, does not fit in memory, or cannot be written.
class LimitError : public Error {
public:
    using Error::Error;
};

/// By its estimate, the job does not fit in memory. It has not started.
class MemoryLimitError : public LimitError {
public:
    using LimitError::LimitError;
};

/// The precision limit was reached before the question was decided.
class UndecidedError : public Error {
public:
    using Error::Error;
};

/// A check on a computed result failed: a fault in the hardware or in this library.
class VerificationError : public Error {
public:
    using Error::Error;
};

/// The caller asked the computation to stop.
class Cancelled : public Error {
public:
    Cancelled() : Error("the computation was cancelled") {}
};

}  // namespace dcompute
