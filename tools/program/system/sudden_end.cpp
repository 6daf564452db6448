#include "tools/program/system/sudden_end.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <exception>
#include <new>

#include "tools/program/messages/internal_error.hpp"
#include "tools/program/messages/status.hpp"
#include "tools/program/system/output.hpp"
#include "tools/program/system/stacks.hpp"

namespace dcompute::detail::cli {
namespace {

struct Crash {
    int signal;
    std::string_view cause;
};

constexpr std::array<Crash, 4> crashes{{{SIGABRT, "aborted"},
                                        {SIGFPE, "arithmetic fault"},
                                        {SIGILL, "illegal instruction"},
                                        {SIGSEGV, "segmentation fault"}}};

constexpr std::string_view out_of_threads = "out of memory or threads; try fewer --threads";

/// Lets the first thread report that its own stack is full.
constinit std::array<char, 1 << 16> signal_stack{};

constinit std::atomic<bool> is_guarded = false;
constinit std::atomic<bool> is_ending = false;
constinit std::atomic<bool> openmp_aborts = false;

constinit std::atomic<const Farewell*> farewell = nullptr;

/// The wait is bounded, since the thread that the signal stopped may hold a lock.
void say_farewell() {
    constexpr int most_milliseconds = 5000;
    const Farewell* last = farewell.exchange(nullptr);
    if (last == nullptr) return;
    const std::uint64_t begun = last->writes.begun;
    for (int waited = 0; last->writes.ended < begun && waited < most_milliseconds; ++waited)
        poll(nullptr, 0, 1);
    if (isatty(STDERR_FILENO) != 0) write_message(STDERR_FILENO, "\r\033[K");
    write_complaint(STDERR_FILENO, last->message);
}

[[noreturn]] void end_with(Status status, std::string_view message) {
    // Several threads may fail at once. The first speaks for all.
    if (is_ending.exchange(true)) {
        while (true) pause();
    }
    remove_temporary_paths();
    if (isatty(STDERR_FILENO) != 0) write_message(STDERR_FILENO, "\r\033[K");
    write_complaint(STDERR_FILENO, message);
    _exit(static_cast<int>(status));
}

void on_signal(int number, siginfo_t* origin, void* /*context*/) {
    const auto* const crash = std::ranges::find(crashes, number, &Crash::signal);
    // A positive code is the kernel's; any other comes with the sender.
    if (crash != crashes.end() && (origin->si_code > 0 || origin->si_pid == getpid())) {
        // FFTW and FLINT abort straight after a failed malloc, and LLVM's OpenMP when it gets no
        // thread.
        if (number == SIGABRT && errno == ENOMEM) end_out_of_memory();
        if (number == SIGABRT && errno == EAGAIN && openmp_aborts) {
            end_with(Status::limit, out_of_threads);
        }
        end_with(Status::internal, InternalError(crash->cause).text());
    }
    if (crash == crashes.end()) say_farewell();
    remove_temporary_paths();
    struct sigaction standard {};
    standard.sa_handler = SIG_DFL;
    sigaction(number, &standard, nullptr);
    raise(number);
}

/// GCC's OpenMP calls exit(1) when it gets no thread or no memory, and 1 would mean a failed check.
void on_exit_call() {
    if (is_guarded) end_with(Status::limit, out_of_threads);
}

/// As when an exception meets a noexcept function, or the top of a thread.
[[noreturn]] void on_terminate() {
    // The exception may be out of reach, or there was no memory for it.
    if (!std::current_exception()) {
        if (errno == ENOMEM) end_out_of_memory();
        end_with(Status::internal, InternalError("std::terminate was called").text());
    }
    try {
        throw;
    } catch (const std::bad_alloc&) {
        end_out_of_memory();
    } catch (...) {
        end_with(Status::internal, InternalError::in_flight().text());
    }
}

}  // namespace

SuddenEndGuard::SuddenEndGuard() {
    struct sigaction action {};
    action.sa_sigaction = on_signal;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    const auto handle = [&action](int number) {
        struct sigaction inherited {};
        sigaction(number, nullptr, &inherited);
        // nohup relies on an ignored signal staying so.
        if (inherited.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
    };
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU}) handle(number);
    for (const Crash& crash : crashes) handle(crash.signal);
    stack_t stack{};
    if (sigaltstack(nullptr, &stack) == 0 && stack.ss_flags == SS_DISABLE) {
        stack = {.ss_sp = signal_stack.data(), .ss_flags = 0, .ss_size = signal_stack.size()};
        sigaltstack(&stack, nullptr);
    }
    openmp_aborts = has_llvm_openmp();
    std::set_terminate(on_terminate);
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    is_guarded = true;
    std::atexit(on_exit_call);
}

SuddenEndGuard::~SuddenEndGuard() {
    is_guarded = false;
}

Farewell::Farewell(std::string text) : message(std::move(text)) {
    farewell = this;
}
Farewell::~Farewell() {
    farewell = nullptr;
}

bool is_crash_signal(int number) {
    return std::ranges::count(crashes, number, &Crash::signal) != 0;
}

void end_out_of_memory() noexcept {
    end_at_limit(out_of_memory);
}

void end_at_limit(std::string_view message) noexcept {
    end_with(Status::limit, message);
}

}  // namespace dcompute::detail::cli
