// The parts of the program's frame that can be checked without running it.
#include <fcntl.h>
#include <fftw3.h>
#include <gmp.h>
#include <sys/wait.h>

#include "engine/system/resources.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"
#include "tools/program/cli/job.hpp"
#include "tools/program/cli/progress.hpp"
#include "tools/program/messages/quantity.hpp"
#include "tools/program/messages/wording.hpp"
#include "tools/program/system/allocator.hpp"
#include "tools/program/system/cores.hpp"
#include "tools/program/system/sudden_end.hpp"

using namespace dcompute;
using namespace dcompute::detail;
using namespace dcompute::detail::cli;
using namespace dcompute::test;

namespace {

const Command sample_command{
    .name = "sample",
    .summary = "",
    .positionals = {{"EXPR", "an expression"}, {"FILE", "files", Occurs::repeated}},
    .flags = {flags::digits, {"--let", "X", "", Occurs::repeated}}};

/// What a job prints when `body` is its command.
template <class Body>
Outcome outcome_of(const Words& words, Body body) {
    const TempFolder folder;
    const Descriptor out(open(folder.write("out", "").c_str(), O_WRONLY));
    const Descriptor err(open(folder.write("err", "").c_str(), O_WRONLY));
    const Arguments arguments(sample_command, words);
    Job job(arguments, {.output = out.get(), .error = err.get()});
    body(job);
    return {static_cast<int>(job.finish()), folder.read("out"), folder.read("err")};
}

/// Runs `body` in a child that is set up as the program is, holds an unfinished file, and has no
/// memory left.
void check_ends_out_of_memory(void (*body)()) {
    const TempFolder folder;
    const Descriptor err(open(folder.write("err", "").c_str(), O_WRONLY));
    const std::string unfinished = folder.write("unfinished", "3.14");
    const pid_t child = checked(fork());
    if (child == 0) {
        dup2(err.get(), STDERR_FILENO);
        const SuddenEndGuard guard;
        const TemporaryPath path(unfinished);
        tune_allocators();
        const rlimit none{1, 1};
        setrlimit(RLIMIT_DATA, &none);
        body();
        _exit(0);
    }
    int status = 0;
    waitpid(child, &status, 0);
    CHECK(status == W_EXITCODE(4, 0));
    CHECK(folder.read("err").ends_with("dcompute: out of memory\n"));
    CHECK(folder.names() == Words{"err"});
}

}  // namespace

TEST_CASE("counts are read exactly, however they are written") {
    for (const char* million : {"1000000", "1e6", "1E+6", "1_000_000", "1M", "1m", "1000k",
                                "0.001G", ".001B", "01.0e6"}) {
        CAPTURE(million);
        CHECK(parse_count(million) == 1'000'000);
    }
    CHECK(parse_count("0") == 0);
    CHECK(parse_count("0e999999999999999999999") == 0);
    CHECK(parse_count("2.5e6") == 2'500'000);
    CHECK(parse_count("9007199254740993") == 9'007'199'254'740'993);
    CHECK(parse_count("18446744073709551617") == huge_quantity);
    CHECK(parse_count("1e999999999999999999999") == huge_quantity);
    for (const char* bad : {"", "-1", "1.5", "1.2345e3", "1e-3", "e6", "1e", "M", "1MM", "1Mi",
                            "_1", "1_", "1__0", "1,000", "1 000", "0x10", ".", "1.2.3", "nan"}) {
        CAPTURE(bad);
        CHECK_FALSE(parse_count(bad));
    }
}

TEST_CASE("sizes are binary unless they say otherwise") {
    CHECK(parse_bytes("4096") == 4096);
    CHECK(parse_bytes("4096B") == 4096);
    CHECK(parse_bytes("500M") == 500 << 20);
    CHECK(parse_bytes("1.5GiB") == 1536 << 20);
    CHECK(parse_bytes("0.1k") == 102);
    CHECK(parse_bytes("2 GB") == 2'000'000'000);
    CHECK(parse_bytes("1e30T") == huge_quantity);
    for (const char* bad : {"", "G", "-1G", "1X", "1iB", "50%"}) CHECK_FALSE(parse_bytes(bad));
    CHECK(readable_bytes(1536 << 20) == "1.50 GiB");
    CHECK(readable_bytes(huge_quantity) == "16.0 EiB");
}

TEST_CASE("a positional may start with a dash") {
    for (const char* word : {"-2^2", "-pi", "-.5", "-one", "-hypot(3,4)", "--2", "-", ""}) {
        const Arguments arguments(sample_command, Words{"--digits", "5", word, "-q"});
        CHECK(arguments.text("EXPR") == word);
        CHECK(arguments.has("--quiet"));
    }
    CHECK(Arguments(sample_command, Words{"--", "--pi"}).text("EXPR") == "--pi");
}

TEST_CASE("flags and positionals may repeat") {
    const Arguments arguments(sample_command, Words{"x", "--let", "-a=1", "f", "--let=b=2", "g",
                                                    "--digits=1", "--digits", "2"});
    CHECK(arguments.texts("--let") == std::vector<std::string_view>{"-a=1", "b=2"});
    CHECK(arguments.texts("FILE") == std::vector<std::string_view>{"f", "g"});
    CHECK(arguments.count("--digits") == 2);
    CHECK_THROWS_AS(Arguments(sample_command, Words{"--digits", "5"}), InputError);
}

TEST_CASE("a job may print several results, and still fail") {
    const auto body = [](Job& job) {
        job.print("1");
        job.fail(Status::undecided, "unsure");
        job.fail(Status::failed, "wrong");
        job.note("by the way");
        job.print("a \"b\"\n");
        job.set_field("base", 7);
        job.set_field("extra", Json::array(std::array<Json, 2>{true, "x"}));
    };
    const Outcome plain = outcome_of({"x"}, body);
    CHECK(plain.status == 3);
    CHECK(plain.out == "1\na \"b\"\n\n");
    CHECK(plain.err == "dcompute: unsure\ndcompute: wrong\nby the way\n");

    const Outcome json = outcome_of({"x", "--json", "--quiet"}, body);
    CHECK(json.out.starts_with(R"({"value":["1","a \"b\"\n"],"digits":50,"base":7,)"));
    CHECK(contains(json.out, R"("certified":false)"));
    CHECK(json.out.ends_with(",\"extra\":[true,\"x\"]}\n"));
    CHECK(json.err == "dcompute: unsure\ndcompute: wrong\n");

    CHECK(outcome_of({"x", "--json"}, [](Job& job) {
              job.print_as_list();
          }).out.starts_with(R"({"value":[],)"));
}

TEST_CASE("the flag --max-memory holds for a job that gives no estimate") {
    constexpr std::size_t mebibyte = 1 << 20;
    const std::string limit = std::to_string(own_memory().resident_bytes + 100 * mebibyte);
    outcome_of({"x", "--threads", "1", "--max-memory", limit}, [](Job&) {
        CHECK_NOTHROW(detail::Buffer<char>(80 * mebibyte));
        CHECK_THROWS_AS(detail::Buffer<char>(120 * mebibyte), std::bad_alloc);
    });
    CHECK_NOTHROW(detail::Buffer<char>(120 * mebibyte));
}

TEST_CASE("an allocation that fails inside GMP or FFTW gives status 4") {
    check_ends_out_of_memory([] {
        mpz_t number;
        mpz_init2(number, mp_bitcnt_t{1} << 34);
    });
    check_ends_out_of_memory([] {
        // A prime length needs large tables. This kind of plan does not touch the data.
        constexpr int prime = 100'000'007;
        static fftw_complex data;
        fftw_plan_dft_1d(prime, &data, &data, FFTW_FORWARD, FFTW_ESTIMATE);
    });
}

TEST_CASE("the progress line shows the time left, and fits the terminal") {
    CHECK(progress_line("series", 0.25, 30, 60) ==
          "series       [#####---------------] 25%  1:30 left");
    CHECK(progress_line("series", 0, 3725, 80).ends_with("-]  0%  1:02:05 so far"));
    CHECK(progress_line("series", 0.01, 9, 80).ends_with("0:09 so far"));
    CHECK(progress_line("series", 0.01, 10, 80).ends_with("16:30 left"));
    CHECK(contains(progress_line("series", 1.2, 1, 80), "99%"));
    for (std::size_t columns = 1; columns < 100; ++columns) {
        CHECK(progress_line("a phase with a long name", 0.5, 1e6, columns).size() < columns);
    }
}

TEST_CASE("the limits of cgroup v2 count, also an ancestor's") {
    const TempFolder root;
    root.write("proc/self/cgroup", "0::/outer/inner\n");
    root.write("proc/self/mountinfo",
               "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
               "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
    root.write("sys/fs/cgroup/outer/inner/memory.max", "max\n");
    root.write("sys/fs/cgroup/outer/inner/cpu.max", "max 100000\n");
    CHECK_FALSE(cgroup_free_bytes(root.path()));
    CHECK_FALSE(cgroup_cores(root.path()));

    root.write("sys/fs/cgroup/outer/memory.max", "1000\n");
    root.write("sys/fs/cgroup/outer/memory.current", "700\n");
    root.write("sys/fs/cgroup/outer/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n");
    root.write("sys/fs/cgroup/outer/cpu.max", "250000 100000\n");
    CHECK(cgroup_free_bytes(root.path()) == 600);
    CHECK(cgroup_cores(root.path()) == 3);

    root.write("sys/fs/cgroup/outer/inner/memory.max", "500\n");
    root.write("sys/fs/cgroup/outer/inner/cpu.max", "5000 100000\n");
    CHECK(cgroup_free_bytes(root.path()) == 500);
    CHECK(cgroup_cores(root.path()) == 1);
    const std::vector<CpuQuota> quotas = cgroup_quotas(root.path());
    REQUIRE(quotas.size() == 2);
    CHECK((quotas[0].cores == 3 && quotas[1].cores == 1 && quotas[0].group != quotas[1].group));
}

TEST_CASE("cores and quotas are divided among those that share them") {
    const auto first_share = [](const std::vector<CoreClaim>& all) {
        return share_of_cores(all.front(), all);
    };
    for (std::size_t cores = 1; cores <= 64; ++cores) {
        for (const std::size_t ranks : {1, 2, 3, 7, 10}) {
            const CoreClaim claim{~CoreSet() << (CoreSet().size() - cores)};
            CHECK(first_share(std::vector(ranks, claim)) == std::max<int>(cores / ranks, 1));
        }
    }
    CHECK(first_share({{0xff}, {0xf0}}) == 6);
    const CoreClaim limited{0xffff, {{{.group = 1, .cores = 6}}}};
    CHECK(first_share({limited, limited}) == 3);
    CHECK(first_share({limited, {0xffff, {{{.group = 2, .cores = 6}}}}}) == 6);
    CHECK(first_share({{0xffff, {{{1, 6}, {3, 2}}}}, limited}) == 2);
}

TEST_CASE("the limits of cgroup v1 count, also in a container") {
    const TempFolder root;
    root.write("proc/self/cgroup",
               "5:cpuset:/\n4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n0::/\n");
    root.write("proc/self/mountinfo",
               "31 22 0:27 /docker/a /cg/memory ro - cgroup cgroup rw,memory\n"
               "32 22 0:28 /docker/a /cg/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n");
    root.write("cg/memory/memory.limit_in_bytes", "9223372036854771712\n");
    root.write("cg/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    root.write("cg/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    CHECK_FALSE(cgroup_free_bytes(root.path()));
    CHECK_FALSE(cgroup_cores(root.path()));

    root.write("cg/memory/memory.limit_in_bytes", "1000\n");
    root.write("cg/memory/memory.usage_in_bytes", "900\n");
    root.write("cg/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 300\n");
    root.write("cg/cpu,cpuacct/cpu.cfs_quota_us", "200000\n");
    CHECK(cgroup_free_bytes(root.path()) == 400);
    CHECK(cgroup_cores(root.path()) == 2);

    CHECK_FALSE(system_free_bytes(root.path()));
    root.write("proc/meminfo", "MemFree:   1 kB\nMemAvailable:   30 kB\nSwapFree:   2 kB\n");
    CHECK(system_free_bytes(root.path()) == 32 * 1024);
}
