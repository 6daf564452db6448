// The program against the system: files, limits, signals and terminals. Where a fault must be found
// before computing, the job is one that would take minutes.
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <thread>

#include "engine/system/descriptor.hpp"
#include "mpverify/jobs/constant.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

using namespace dcompute::test;
using dcompute::detail::Descriptor;

namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t mebibyte = 1 << 20;

Words long_job(const Words& more) {
    Words words{"euler", "--digits", "1e7", "--threads", "1", "--multiplier", "gmp"};
    words.insert(words.end(), more.begin(), more.end());
    return words;
}

Outcome write_pi_to(const std::string& path, const Launch& launch = {}) {
    return run_dcompute({"pi", "--digits", "5", "-o", path}, launch);
}

void check_refusal(const Outcome& outcome, std::string_view cause) {
    CAPTURE(cause, outcome.err);
    CHECK(outcome.status == 4);
    CHECK(outcome.out.empty());
    CHECK(contains(outcome.err, cause));
}

/// What arrives next on the descriptor; empty at its end, or after a minute of silence.
std::string read_some(const Descriptor& descriptor) {
    pollfd readable{descriptor.get(), POLLIN, 0};
    std::array<char, 4096> buffer{};
    if (poll(&readable, 1, 60'000) != 1) return "";
    return {buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(
                               0, read(descriptor.get(), buffer.data(), buffer.size())))};
}

/// Returns once the process has a file in the folder open, and so has begun its job.
void await_open_file(const Process& process, const TempFolder& folder) {
    const std::string descriptors = "/proc/" + std::to_string(process.id()) + "/fd/";
    const std::string inside = fs::canonical(folder.path());
    for (int attempt = 0; attempt < 6000; ++attempt) {
        for (int number = 3; number < 64; ++number) {
            std::error_code closed;
            const fs::path file = fs::read_symlink(descriptors + std::to_string(number), closed);
            if (file.native().starts_with(inside)) return;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    FAIL("the program never opened its output");
}

struct Terminal {
    Terminal() {
        REQUIRE(unlockpt(screen.get()) == 0);
        device = Descriptor(open(ptsname(screen.get()), O_WRONLY | O_NOCTTY));
    }

    [[nodiscard]] Launch for_errors() const {
        return {.environment = {"TERM=xterm"}, .error_descriptor = device.get()};
    }

    Descriptor screen{posix_openpt(O_RDWR | O_NOCTTY)};
    Descriptor device;
};

}  // namespace

TEST_CASE("the flag -o gets the bytes of standard output, and nothing else is left") {
    const TempFolder folder;
    const Outcome outcome =
        run_dcompute({"e", "--digits", "1e5", "-o", "e.txt"}, {.directory = folder.path()});
    CHECK(outcome.status == 0);
    CHECK(outcome.out.empty());
    CHECK(sha256(folder.read("e.txt")) == sha256(run_dcompute({"e", "--digits", "1e5"}).out));
    CHECK(folder.names() == Words{"e.txt"});
    CHECK(write_pi_to(folder.path(std::string(255, 'n'))).status == 0);
}

TEST_CASE("the flag -o keeps a file's mode, and follows symbolic links") {
    const TempFolder folder;
    const std::string file = folder.write("real/file", "a longer, older text");
    fs::permissions(file, static_cast<fs::perms>(0662));
    fs::create_symlink("real/file", folder.path("link"));
    fs::create_symlink("real/new", folder.path("dangling"));
    for (const char* link : {"link", "dangling"}) {
        CHECK(write_pi_to(folder.path(link)).status == 0);
        CHECK(fs::is_symlink(folder.path(link)));
        CHECK(folder.read(link) == "3.14159\n");
    }
    CHECK(fs::status(file).permissions() == static_cast<fs::perms>(0662));
}

TEST_CASE("the flag -o writes straight to a device, a FIFO or an open descriptor") {
    const TempFolder folder;
    CHECK(write_pi_to("/dev/null").status == 0);
    CHECK(write_pi_to("-").out == "3.14159\n");
    CHECK(write_pi_to("/dev/stderr").err == "3.14159\n");

    const Descriptor log(open(folder.write("log", "before\n").c_str(), O_WRONLY | O_APPEND));
    CHECK(write_pi_to("/dev/stdout", {.output_descriptor = log.get()}).status == 0);
    CHECK(folder.read("log") == "before\n3.14159\n");

    const std::string fifo = folder.path("fifo");
    REQUIRE(mkfifo(fifo.c_str(), 0600) == 0);
    const Descriptor reader(open(fifo.c_str(), O_RDONLY | O_NONBLOCK));
    CHECK(write_pi_to(fifo).status == 0);
    CHECK(read_some(reader) == "3.14159\n");
    CHECK(fs::is_fifo(fifo));
}

TEST_CASE("an unwritable -o is found before computing") {
    const TempFolder folder;
    fs::permissions(folder.write("read-only", "kept"), fs::perms::owner_read);
    fs::create_symlink("loop", folder.path("loop"));
    const Launch launch{.directory = folder.path(), .limits = {{RLIMIT_CPU, 2}}};
    const std::vector<std::pair<std::string, std::string>> cases{
        {"missing/file", "cannot write 'missing/file': No such file or directory"},
        {"missing/", "No such file or directory"},
        {".", "Is a directory"},
        {"read-only", "Permission denied"},
        {"read-only/file", "Not a directory"},
        {"loop", "symbolic links"},
        {std::string(256, 'n'), "too long"},
        {"/dev/fd/999", "Bad file descriptor"}};
    for (const auto& [path, cause] : cases) {
        check_refusal(run_dcompute(long_job({"-o", path}), launch), cause);
    }
    check_refusal(run_dcompute(long_job({"-o", "large"}),
                               {.directory = folder.path(),
                                .limits = {{RLIMIT_CPU, 2}, {RLIMIT_FSIZE, mebibyte}}}),
                  "the result needs 9.54 MiB, and the file-size limit");
    CHECK(folder.read("read-only") == "kept");
    CHECK(folder.names() == Words{"loop", "read-only"});
}

TEST_CASE("a failed write gives status 4, and harms no file") {
    const Descriptor full(open("/dev/full", O_WRONLY));
    check_refusal(run_dcompute({"pi"}, {.output_descriptor = full.get()}), "No space left");
    check_refusal(run_dcompute({"pi", "--json"}, {.output_descriptor = full.get()}),
                  "No space left");
    check_refusal(write_pi_to("/dev/full"), "No space left");

    // The places fit, but not the integer part.
    const TempFolder folder;
    check_refusal(
        run_dcompute({"eval", "1e20*pi", "--digits", "1000", "-o", folder.write("old", "kept")},
                     {.limits = {{RLIMIT_FSIZE, 1010}}}),
        "File too large");
    CHECK(folder.read("old") == "kept");
    CHECK(folder.names() == Words{"old"});
}

TEST_CASE("a closed pipe ends the program quietly") {
    std::array<int, 2> ends{};
    REQUIRE(pipe2(ends.data(), O_CLOEXEC) == 0);
    Descriptor reader(ends[0]);
    const Descriptor writer(ends[1]);
    fcntl(writer.get(), F_SETPIPE_SZ, 4096);
    Process process({"sqrt2", "--digits", "200k"}, {.output_descriptor = writer.get()});
    CHECK(read_some(reader).starts_with("1.41421"));
    reader.close();
    const Outcome outcome = process.wait();
    CHECK(outcome.status == 4);
    CHECK(outcome.err.empty());
}

TEST_CASE("a job that cannot fit is refused with the estimate") {
    const Words job{"pi", "--digits", "1e9", "--threads", "2"};
    const Outcome by_flag = run_dcompute({"pi", "--digits", "1e9", "--max-memory", "100M"});
    check_refusal(by_flag, "the job needs an estimated");
    check_refusal(by_flag, "GiB of memory, more than the 100 MiB that --max-memory allows");
    check_refusal(run_dcompute(job, {.limits = {{RLIMIT_AS, 200 * mebibyte}}}), "ulimit -v");
    check_refusal(run_dcompute(job, {.limits = {{RLIMIT_DATA, 200 * mebibyte}}}), "ulimit -d");
    check_refusal(run_dcompute({"pi", "--max-memory", "1K"}), "--max-memory");
    check_refusal(run_dcompute({"pi", "--digits", "1e12"}), "TiB of memory");
    for (const char* digits : {"2e13", "1e15", "1e19", "1e400"}) {
        check_refusal(run_dcompute({"pi", "--digits", digits}), "limit");
        check_refusal(run_dcompute({"pi", "--digits", digits}), "memory");
    }
}

TEST_CASE("a job runs within its estimate") {
    for (const char* name : {"pi", "sqrt2", "log10"}) {
        for (const int threads : {1, 8}) {
            const std::uint64_t estimate = dcompute::detail::constant_peak_bytes(
                {.threads = threads}, name, {.digits = 1'000'000});
            const Outcome outcome =
                run_dcompute({name, "--digits", "1e6", "--threads", std::to_string(threads),
                              "--max-memory", std::to_string(estimate), "-o", "/dev/null"});
            CAPTURE(name, threads, outcome.err);
            CHECK(outcome.status == 0);
        }
    }
}

TEST_CASE("threads that cannot start give status 4") {
    const TempFolder folder;
    const Words job{"pi",           "--digits", "300k", "--threads",      "4",
                    "--max-memory", "200M",     "-o",   folder.path("pi")};
    // No address space holds such a stack.
    check_refusal(run_dcompute(job, {.environment = {"OMP_STACKSIZE=500000000G"}}),
                  "try fewer --threads");
    CHECK(folder.names().empty());
    // A large stack is not large memory.
    CHECK(run_dcompute(job, {.environment = {"OMP_STACKSIZE=256M"}}).status == 0);
}

TEST_CASE("an allocation that fails in mid-job gives status 4") {
    const TempFolder folder;
    for (const char* multiplier : {"gmp", "ntt", "fftw"}) {
        CAPTURE(multiplier);
        Process process(long_job({"--multiplier", multiplier, "-o", folder.write("old", "kept")}));
        await_open_file(process, folder);
        const rlimit none{1, 1};
        REQUIRE(prlimit(process.id(), RLIMIT_DATA, &none, nullptr) == 0);
        check_refusal(process.wait(), "out of memory");
        CHECK(folder.read("old") == "kept");
        CHECK(folder.names() == Words{"old"});
    }
}

TEST_CASE("a signal leaves no partial file, and harms no old one") {
    const TempFolder folder;
    folder.write("old", "kept");
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        for (const char* name : {"old", "new"}) {
            Process process(long_job({"-o", folder.path(name)}));
            await_open_file(process, folder);
            kill(process.id(), number);
            CHECK(process.wait().status == -number);
            CHECK(folder.read("old") == "kept");
            CHECK(folder.names() == Words{"old"});
        }
    }
}

TEST_CASE("a long job draws a bar on a terminal, unless it is quiet") {
    const Terminal unused;
    const Terminal used;
    // Those without a bar start first, so that they would draw first.
    const Process quiet(long_job({"--quiet"}), unused.for_errors());
    Process piped(long_job({}));
    const Process shown(long_job({}), used.for_errors());
    for (int redraws = 0; redraws < 3; ++redraws) {
        const std::string line = read_some(used.screen);
        CHECK(line.starts_with('\r'));
        CHECK(contains(line, "-]"));
    }
    kill(piped.id(), SIGTERM);
    CHECK(piped.wait().err.empty());
    pollfd readable{unused.screen.get(), POLLIN, 0};
    CHECK(poll(&readable, 1, 0) == 0);
}
