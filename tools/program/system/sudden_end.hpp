// Ends that no exception can report: signals, crashes, and the libraries that abort or exit when
// memory or threads run out. Each removes the unfinished files first. Signal handlers take no
// argument, so this is the program's only global state.
#pragma once

#include <string>
#include <string_view>

#include "engine/system/unfinished.hpp"

namespace dcompute::detail::cli {

inline constexpr std::string_view out_of_memory = "out of memory";

/// Lives as long as `main` works. A signal from outside still ends the process as that signal; a
/// want of memory or threads in GMP, FFTW or OpenMP ends it with a message and status 4, and a
/// crash with a message and status 5; a closed pipe or the file-size limit only makes the write
/// fail.
class SuddenEndGuard {
public:
    SuddenEndGuard();
    SuddenEndGuard(const SuddenEndGuard&) = delete;
    SuddenEndGuard& operator=(const SuddenEndGuard&) = delete;
    ~SuddenEndGuard();
};

/// While one lives, a signal first waits a little for the writes that are under way, and then says
/// the message.
struct Farewell {
    explicit Farewell(std::string text);
    Farewell(const Farewell&) = delete;
    Farewell& operator=(const Farewell&) = delete;
    ~Farewell();

    std::string message;
    WriteCounts writes;
};

/// Whether a process gets this signal for a fault in its own code.
bool is_crash_signal(int number);

/// For code that cannot throw std::bad_alloc.
[[noreturn]] void end_out_of_memory() noexcept;
/// The same for another want, with its message.
[[noreturn]] void end_at_limit(std::string_view message) noexcept;

}  // namespace dcompute::detail::cli
