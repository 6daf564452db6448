#pragma once

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <span>
#include <system_error>
#include <utility>

namespace dcompute::detail {

[[noreturn]] inline void throw_system_error(int code = errno) {
    throw std::system_error(code, std::generic_category());
}

/// The result of a system call, unless that failed.
inline int checked(int result) {
    if (result < 0) throw_system_error();
    return result;
}

/// Fills `bytes`. Returns false if the file ends first.
inline bool read_all(int descriptor, std::span<char> bytes) {
    while (!bytes.empty()) {
        const ssize_t count = ::read(descriptor, bytes.data(), bytes.size());
        if (count == 0 || (count < 0 && errno == ECONNRESET)) return false;
        if (count < 0 && errno != EINTR) throw_system_error();
        bytes = bytes.subspan(count < 0 ? 0 : count);
    }
    return true;
}

/// Returns 0, or the errno of the failure. It waits for a descriptor that does not block.
inline int write_whole(int descriptor, std::span<const char> bytes) noexcept {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
        if (written >= 0) {
            bytes = bytes.subspan(written);
        } else if (errno == EAGAIN) {
            pollfd writable{descriptor, POLLOUT, 0};
            poll(&writable, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

/// Owns an open file descriptor, or none.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() {
        if (is_open()) ::close(number_);
    }

    [[nodiscard]] bool is_open() const { return number_ >= 0; }
    [[nodiscard]] int get() const { return number_; }
    /// A network file system may report a failed write only here.
    void close() { checked(::close(std::exchange(number_, -1))); }

private:
    int number_;
};

}  // namespace dcompute::detail
