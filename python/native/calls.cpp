#include "python/native/calls.hpp"

#include <cxxabi.h>
#include <pybind11/stl.h>
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <csignal>
#include <memory>
#include <mutex>
#include <set>
#include <thread>

#include "dcompute/error.hpp"

namespace dcompute::python {
namespace {

constexpr std::chrono::milliseconds poll_time{40};

/// A thread that does one call at a time. It lives on, and so do its caches and its team.
class Worker {
public:
    Worker() : thread_([this] { serve(); }) {}
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker() {
        change([&] { is_retired_ = true; });
        thread_.join();
    }

    /// What the worker has left for its caller.
    struct News {
        std::optional<std::pair<std::string, double>> progress;
        std::vector<std::string> warnings;
        const std::function<void()>* step = nullptr;
        bool is_done = false;
        std::exception_ptr error;
    };

    void start(std::function<void()> work) {
        change([&] { work_ = std::move(work); });
    }

    /// Waits a little, unless there is a step to take or the work is done.
    News take_news() {
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, poll_time, [&] { return news_.step != nullptr || news_.is_done; });
        return std::exchange(news_, {});
    }

    void end_step() {
        change([&] { is_in_step_ = false; });
    }

    /// Until it is done, or waits for its caller.
    void await_rest() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return !work_ || is_in_step_; });
    }

    // For the worker's side.

    void report(std::string_view phase, double done) {
        const std::lock_guard lock(mutex_);
        news_.progress.emplace(phase, done);
    }

    void warn(std::string_view message) {
        const std::lock_guard lock(mutex_);
        news_.warnings.emplace_back(message);
    }

    void ask(const std::function<void()>& step) {
        std::unique_lock lock(mutex_);
        news_.step = &step;
        is_in_step_ = true;
        changed_.notify_all();
        changed_.wait(lock, [&] { return !is_in_step_; });
        if (stop.stop_requested()) throw Cancelled();
    }

    std::stop_source stop;

private:
    template <class Change>
    void change(const Change& make) {
        const std::lock_guard lock(mutex_);
        make();
        changed_.notify_all();
    }

    void serve() {
        // Signals are for Python's threads.
        sigset_t signals;
        sigfillset(&signals);
        for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&signals, fault);
        pthread_sigmask(SIG_BLOCK, &signals, nullptr);
        for (std::unique_lock lock(mutex_);; changed_.notify_all()) {
            changed_.wait(lock, [&] { return work_ || is_retired_; });
            if (is_retired_) return;
            lock.unlock();
            std::exception_ptr error;
            try {
                work_();
            } catch (...) {
                error = std::current_exception();
            }
            lock.lock();
            work_ = nullptr;
            news_.is_done = true;
            news_.error = std::move(error);
        }
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    std::function<void()> work_;
    News news_;
    bool is_in_step_ = false;
    bool is_retired_ = false;
    std::thread thread_;
};

/// The GIL guards it. It is never destroyed, since its threads may be gone by then.
struct Crew {
    std::vector<std::unique_ptr<Worker>> idle;
    std::set<Worker*> busy;
};

Crew* crew = new Crew;

Worker::News await_news(Worker& worker) {
    PyThreadState* const state = PyEval_SaveThread();
    Worker::News news = worker.take_news();
    try {
        PyEval_RestoreThread(state);
    } catch (const abi::__forced_unwind&) {
        // Python ends a daemon thread here when it exits. Its objects must not be touched any more.
        for (;;) pause();
    }
    return news;
}

Options options_from(const py::object& settings) {
    return {.threads = settings.attr("threads").cast<int>(),
            .max_precision_digits = settings.attr("max_precision").cast<std::uint64_t>(),
            .verify = settings.attr("verify").cast<bool>(),
            .scratch = settings.attr("scratch").cast<std::vector<std::string>>(),
            .max_memory_bytes = settings.attr("max_memory").cast<std::uint64_t>(),
            .checks_free_memory = true,
            .checkpoint = settings.attr("checkpoint").cast<std::string>()};
}

/// Attends to a worker until it is done. An exception on this side stops it.
void attend(Worker& worker, const py::object& settings) {
    const Crew* const own_crew = crew;
    std::exception_ptr own_error;
    for (;;) {
        const Worker::News news = await_news(worker);
        try {
            if (!own_error) {
                if (PyErr_CheckSignals() != 0) throw py::error_already_set();
                for (const std::string& text : news.warnings)
                    settings.attr("warn")(py::bytes(text));
                if (news.progress)
                    settings.attr("progress")(news.progress->first, news.progress->second);
                if (news.step != nullptr) (*news.step)();
            }
        } catch (const std::exception&) {
            own_error = std::current_exception();
            worker.stop.request_stop();
        }
        if (crew != own_crew) throw Error("a computation cannot go on in a child of fork");
        if (news.step != nullptr) worker.end_step();
        if (!news.is_done) continue;
        if (own_error || news.error) std::rethrow_exception(own_error ? own_error : news.error);
        return;
    }
}

/// Lends a worker for one call.
class Loan {
public:
    Loan() {
        if (crew_->idle.empty()) crew_->idle.push_back(std::make_unique<Worker>());
        crew_->busy.insert(worker = crew_->idle.back().get());
        std::ignore = crew_->idle.back().release();
        crew_->idle.pop_back();
    }
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan() {
        crew_->busy.erase(worker);
        crew_->idle.emplace_back(worker);
    }

    Worker* worker;

private:
    Crew* crew_ = crew;
};

/// No computation may use the library's tables while the process destroys them.
void stop_all() {
    for (Worker* worker : crew->busy) worker->stop.request_stop();
    for (Worker* worker : crew->busy) worker->await_rest();
    crew->idle.clear();
}

}  // namespace

void run_long(const std::function<void(const Call&)>& work) {
    const py::object settings = py::module_::import("dcompute._options").attr("current")();
    Options options = options_from(settings);
    const Loan loan;
    Worker& worker = *loan.worker;
    worker.stop = {};
    options.stop = worker.stop.get_token();
    options.warn = [&](std::string_view message) { worker.warn(message); };
    if (!settings.attr("progress").is_none()) {
        options.progress = [&](std::string_view phase, double done) { worker.report(phase, done); };
    }
    const Call call{options, [&](const std::function<void()>& step) { worker.ask(step); }};
    worker.start([&] { work(call); });
    attend(worker, settings);
}

void keep_thread_alone() {
    thread_local const OptionsScope scope({.threads = 1});
}

void bind_calls(py::module_& module) {
    module.def("retire_idle_workers", [] { crew->idle.clear(); });
    module.def("forget_workers", [] { crew = new Crew; });
    module.def("stop_workers", stop_all);
}

}  // namespace dcompute::python
