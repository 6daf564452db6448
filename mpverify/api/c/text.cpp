// The functions of dcompute.h that return a status.
#include <array>
#include <cstdlib>
#include <cstring>

#include "dcompute.h"
#include "dcompute/digits.hpp"

namespace dcompute {
namespace {

/// Of a fixed size, so that keeping a message cannot fail.
constinit thread_local std::array<char, 1024> last_error{};

int failure(int status, std::string_view message) {
    last_error.at(message.copy(last_error.data(), last_error.size() - 1)) = '\0';
    return status;
}

Rounding rounding_of(int number) {
    static_assert(static_cast<int>(Rounding::nearest) == DCOMPUTE_NEAREST &&
                  static_cast<int>(Rounding::down) == DCOMPUTE_DOWN &&
                  static_cast<int>(Rounding::up) == DCOMPUTE_UP);
    if (number < DCOMPUTE_TRUNCATE || number > DCOMPUTE_UP) throw InputError("unknown rounding");
    return static_cast<Rounding>(number);
}

/// Puts make(input, options) into a string of C.
template <class Make>
int deliver(char** text, const char* input, const Make& make) noexcept try {
    if (text != nullptr) *text = nullptr;
    if (text == nullptr || input == nullptr) throw InputError("a pointer is null");
    const std::string result = make(input, Options{.checks_free_memory = true});
    *text = strdup(result.c_str());
    if (*text == nullptr) throw std::bad_alloc();
    return DCOMPUTE_OK;
} catch (const InputError& error) {
    return failure(DCOMPUTE_BAD_INPUT, error.what());
} catch (const UndecidedError& error) {
    return failure(DCOMPUTE_UNDECIDED, error.what());
} catch (const LimitError& error) {
    return failure(DCOMPUTE_LIMIT, error.what());
} catch (const VerificationError& error) {
    return failure(DCOMPUTE_FAILED_CHECK, error.what());
} catch (const std::bad_alloc&) {
    return failure(DCOMPUTE_LIMIT, "out of memory");
} catch (const std::exception& error) {
    return failure(DCOMPUTE_INTERNAL_ERROR, error.what());
} catch (...) {
    return failure(DCOMPUTE_INTERNAL_ERROR, "an unknown exception");
}

}  // namespace
}  // namespace dcompute

using namespace dcompute;

int dcompute_digits(char** text, const char* expression, uint64_t places, int base, int rounding) {
    return deliver(text, expression, [&](std::string_view input, const Options& options) {
        return digits(input, {places, base, rounding_of(rounding)}, options);
    });
}

int dcompute_convert_base(char** text, const char* number, int from_base, int to_base,
                          int64_t places, int rounding) {
    return deliver(text, number, [&](std::string_view input, const Options& options) {
        return convert_base(input, from_base, to_base,
                            places < 0 ? std::nullopt : std::optional<std::uint64_t>(places),
                            rounding_of(rounding), options);
    });
}

void dcompute_free(char* text) {
    std::free(text);
}

const char* dcompute_last_error() {
    return last_error.data();
}

const char* dcompute_version() {
    return DCOMPUTE_VERSION;
}
