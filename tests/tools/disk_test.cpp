// The program on a disk that is short of space, loses power, or keeps what a killed run left.
#include <fcntl.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "engine/system/descriptor.hpp"
#include "series/stored/folder/part_file.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"
#include "tests/support/refused_calls.hpp"
#include "tests/support/small_disk.hpp"

namespace dcompute::test {
namespace {

namespace fs = std::filesystem;
using detail::Descriptor;

const RefusedCall no_fallocate{SYS_fallocate, EOPNOTSUPP};
const RefusedCall no_nameless_files{SYS_openat, EOPNOTSUPP, O_TMPFILE};

/// Its text takes 300 KB, and its checkpoints about a megabyte.
const Words short_pi{"pi", "--digits", "3e5"};
/// It takes minutes.
const Words slow_euler{"euler", "--digits", "1e7", "--threads", "1", "--multiplier", "gmp"};

Words with(Words words, const Words& more) {
    words.insert(words.end(), more.begin(), more.end());
    return words;
}

Outcome run_in(const TempFolder& folder, const Words& words) {
    return run_dcompute(words, {.directory = folder.path()});
}

void check_pi_in(const TempFolder& folder, const std::string& name) {
    CHECK(run_in(folder, {"verify", name, "pi"}).out.starts_with("all 300000 "));
}

std::uint64_t free_bytes(const TempFolder& disk) {
    return fs::space(disk.path()).free;
}

void fill_up(const TempFolder& disk) {
    disk.write("filler", std::string(free_bytes(disk), 'x'));
    REQUIRE(free_bytes(disk) == 0);
}

Words parts_in(const TempFolder& folder) {
    Words names = folder.names();
    std::erase_if(names, [](const std::string& name) { return !name.starts_with(".dcompute-"); });
    return names;
}

/// Waits until a run has reserved its space in a part file that is not among `others`.
std::string await_part(const TempFolder& folder, const Words& others = {}) {
    std::string found;
    REQUIRE(eventually([&] {
        for (const std::string& name : parts_in(folder)) {
            std::error_code gone;
            const std::uintmax_t size = fs::file_size(folder.path(name), gone);
            if (std::ranges::count(others, name) == 0 && !gone && size > 0) found = name;
        }
        return !found.empty();
    }));
    return found;
}

/// A letter for each call of a run: `d` syncs data, `n` gives a name, `f` syncs a folder, and `a`
/// all of the disk. Nothing, and the test is skipped, where strace does not work.
std::optional<std::string> disk_steps(const TempFolder& folder, const Words& words) {
    const TempFolder traces;
    const Outcome outcome = run_dcompute(
        words, {.directory = folder.path(),
                .launcher = {"/usr/bin/env", "strace", "-fyz", "-o", traces.path("trace"), "-e",
                             "trace=/^(fsync|syncfs|linkat|rename.*)$"}});
    if (outcome.status != 0 && contains(outcome.err, "strace")) {
        std::cout << "skipped: " << outcome.err << std::endl;
        return std::nullopt;
    }
    REQUIRE(outcome.status == 0);
    std::string steps;
    std::istringstream trace(traces.read("trace"));
    for (std::string line; std::getline(trace, line);) {
        if (contains(line, "fsync(")) {
            const std::size_t start = line.find('<') + 1;
            steps += fs::is_directory(line.substr(start, line.find('>') - start)) ? 'f' : 'd';
        }
        if (contains(line, "syncfs(")) steps += 'a';
        const bool links = contains(line, "linkat(") && !contains(line, ".part");
        if (links || contains(line, " rename")) steps += 'n';
    }
    return steps;
}

TEST_CASE("checkpoints leave the result its space") {
    const bool has_fallocate = GENERATE(true, false);
    const Words output = GENERATE(Words{"-o", "pi.txt"}, Words{"-o", "pi.ycd"},
                                  Words{"-o", "pi.ycd", "--ycd-block", "7e4"});
    CAPTURE(has_fallocate, output);
    on_own_disk("tmpfs", "size=600k", [&](const TempFolder& disk) {
        with_refused_calls(std::vector(has_fallocate ? 0 : 1, no_fallocate), [&] {
            const Outcome outcome = run_in(disk, with(with(short_pi, output), {"--checkpoint=w"}));
            CAPTURE(outcome.err);
            CHECK(outcome.status == 0);
            CHECK(contains(outcome.err, "cannot write a checkpoint"));
            CHECK(!contains(outcome.err, "give way"));
            CHECK(!fs::is_empty(disk.path("w")));
            CHECK(free_bytes(disk) > 0);
            check_pi_in(disk, output[1]);
        });
    });
}

TEST_CASE("the result's space is taken before computing, or the job is refused") {
    on_own_disk("tmpfs", "size=10m", [](const TempFolder& disk) {
        for (const Words& output : {Words{"-o", "x.txt"}, {"-o", "x.ycd", "--ycd-block", "1e6"}}) {
            const Process process(with(slow_euler, output), {.directory = disk.path()});
            const std::uint64_t bytes = output.size() == 2 ? 10'000'000 : 4'210'000;
            CHECK(eventually([&] { return free_bytes(disk) <= (10 << 20) - bytes; }));
        }
        disk.write("filler", std::string(7 << 20, 'x'));
        const Outcome set = run_in(disk, with(slow_euler, {"-o", "x.ycd", "--ycd-block", "1e6"}));
        CHECK((set.status == 4 && contains(set.err, "the result needs 4.02 MiB, and the disk")));
        CHECK(disk.names() == Words{"filler"});
    });
    with_refused_calls({{SYS_fallocate, EDQUOT}}, [] {
        const Outcome outcome = run_in(TempFolder(), with(slow_euler, {"-o", "x.txt"}));
        CHECK((outcome.status == 4 && contains(outcome.err, "quota")));
    });
}

TEST_CASE("a rerun on a disk that its checkpoints fill uses them, and then takes their space") {
    const bool has_fallocate = GENERATE(true, false);
    const Words output =
        GENERATE(Words{"-o", "pi.txt"}, Words{"-o", "pi.ycd", "--ycd-block", "7e4"});
    CAPTURE(has_fallocate, output);
    on_own_disk("tmpfs", "size=3m", [&](const TempFolder& disk) {
        const Words job = with(short_pi, {"--checkpoint", "w"});
        REQUIRE(run_in(disk, job).status == 0);
        std::uint64_t least_removed = UINT64_MAX;
        std::map<fs::path, std::uint64_t> records;
        for (const auto& file : fs::directory_iterator(disk.path("w")))
            records[file] = file.file_size();
        const std::string note = "w/" + std::string(32, 'a') + "-1-2.blk";
        disk.write(note, "a user's note");
        fill_up(disk);
        with_refused_calls(std::vector(has_fallocate ? 0 : 1, no_fallocate), [&] {
            const Outcome outcome = run_in(disk, with(with(job, output), {"--json"}));
            CAPTURE(outcome.err);
            REQUIRE(outcome.status == 0);
            CHECK(contains(outcome.err, "give way to the result"));
            CHECK(nlohmann::json::parse(outcome.out)["terms_computed"] == 0);
            check_pi_in(disk, output[1]);
            CHECK(disk.read(note) == "a user's note");
            // A set frees space file by file, so only a single file takes no more than it must.
            for (const auto& [path, bytes] : records) {
                if (!fs::exists(path)) least_removed = std::min(least_removed, bytes);
            }
            if (output.size() == 2) CHECK(free_bytes(disk) < least_removed);
        });
    });
}

TEST_CASE("checkpoints give way to standard output, and to a result longer than its estimate") {
    const Words job = GENERATE(Words(short_pi), with(short_pi, {"--json"}),
                               Words{"eval", "pi*1e300000", "--digits", "0", "-o", "out"});
    CAPTURE(job);
    on_own_disk("tmpfs", "size=600k", [&](const TempFolder& disk) {
        const Descriptor file(open(disk.path("out").c_str(), O_WRONLY | O_CREAT | O_APPEND, 0600));
        const Outcome outcome =
            run_dcompute(with(job, {"--checkpoint", "w"}),
                         {.directory = disk.path(), .output_descriptor = file.get()});
        CAPTURE(outcome.err);
        CHECK((outcome.status == 0 && contains(outcome.err, "give way to the result")));
        CHECK(contains(disk.read("out"), run_dcompute(short_pi).out.substr(2, 300'000)));
    });
}

TEST_CASE("checkpoints give way where the disk has no file left") {
    on_own_disk("tmpfs", "size=3m,nr_inodes=12", [](const TempFolder& disk) {
        const Words job = with(short_pi, {"--checkpoint", "w"});
        REQUIRE(run_in(disk, job).status == 0);
        for (int i = 0; i < 12; ++i) disk.write(std::to_string(i), "");
        CHECK(run_in(disk, with(job, {"-o", "pi.txt"})).status == 0);
        check_pi_in(disk, "pi.txt");
    });
}

TEST_CASE("no checkpoint is removed in vain, and those of other work go last") {
    on_own_disk("tmpfs", "size=3m", [](const TempFolder& disk) {
        const auto records = [&] {
            return std::set<fs::path>(fs::directory_iterator(disk.path("w")), {});
        };
        REQUIRE(run_in(disk, {"e", "--digits", "1e5", "--checkpoint", "w"}).status == 0);
        const auto of_e = records();
        REQUIRE(run_in(disk, {"pi", "--digits", "25e4", "--checkpoint", "w"}).status == 0);
        fill_up(disk);
        const auto all = records();
        const Outcome refused = run_in(disk, with(slow_euler, {"--checkpoint", "w", "-o", "x"}));
        CHECK((refused.status == 4 && contains(refused.err, "the disk has space for")));
        CHECK(records() == all);
        CHECK(run_in(disk, with(short_pi, {"--checkpoint", "w", "-o", "pi.txt"})).status == 0);
        CHECK(std::ranges::includes(records(), of_e));
    });
}

TEST_CASE("data is synced before it gets its name, and its folder after") {
    const TempFolder folder;
    const auto steps = disk_steps(folder, {"pi", "-o", "pi.txt"});
    if (!steps) return;
    CHECK(*steps == "dnf");
    CHECK(disk_steps(folder, {"pi", "-o", "pi.txt"}).value() == "dnf");
    CHECK(disk_steps(folder, {"pi", "-o", "pi.txt", "--no-sync"}).value() == "n");
    CHECK(disk_steps(folder, {"pi", "--digits", "300", "-o", "pi.ycd", "--ycd-block", "100"})
              .value() == "dddnnnf");
    CHECK(disk_steps(folder, {"range", "x", "--box", "x=[0,1]", "--plot", "x.svg"}).value() ==
          "dnf");
}

TEST_CASE("a batch syncs short results together, and a long one before it gets its name") {
    const TempFolder folder;
    std::string jobs;
    for (int i = 0; i < 200; ++i) jobs += "pi -o " + std::to_string(i) + "\n";
    const auto steps = disk_steps(folder, {"batch", folder.write("many", jobs), "--out", "a"});
    if (!steps) return;
    CHECK(steps->ends_with('a'));
    CHECK(std::ranges::count(*steps, 'd') < 50);
    // The records are replaced; the result and the records are synced; and the records again.
    const std::string one = folder.write("one", "euler --digits 4e5 --threads 1 --multiplier gmp");
    CHECK(disk_steps(folder, {"batch", one, "--out", "b"}).value() == "dnfddnfdf");
}

TEST_CASE("a failed sync harms no file, and a file system may do without") {
    const TempFolder folder;
    folder.write("old", "kept");
    with_refused_calls({{SYS_fsync, EIO}}, [&] {
        const Outcome outcome = run_in(folder, {"pi", "-o", "old"});
        CHECK((outcome.status == 4 && contains(outcome.err, "Input/output error")));
        CHECK((folder.read("old") == "kept" && folder.names() == Words{"old"}));
    });
    with_refused_calls(
        {{SYS_fsync, EINVAL}, no_fallocate, no_nameless_files, {SYS_flock, ENOLCK}}, [&] {
            CHECK(run_in(folder, {"pi", "--digits", "2", "-o", "old"}).status == 0);
            CHECK((folder.read("old") == "3.14\n" && folder.names() == Words{"old"}));
        });
}

TEST_CASE("a later run clears the part file of a killed one, and no other file") {
    const Words later = GENERATE(Words{"pi", "-o", "pi.txt"}, Words{"pi", "--checkpoint", "."});
    with_refused_calls({no_nameless_files}, [&] {
        const TempFolder folder;
        const Process live(with(slow_euler, {"-o", folder.path("x")}));
        Words kept{await_part(folder)};
        kill(live.id(), SIGSTOP);
        Process killed(with(slow_euler, {"-o", folder.path("x")}));
        const std::string left = await_part(folder, kept);
        kill(killed.id(), SIGKILL);
        killed.wait();
        for (const std::string& name : {std::string(".dcompute-notes.part"), left + ".part",
                                        ".dcompute-1" + left.substr(10)}) {
            kept.push_back(name);
            folder.write(name, "a user's file");
        }
        std::ranges::sort(kept);
        REQUIRE(fs::exists(folder.path(left)));
        CHECK(run_in(folder, later).status == 0);
        CHECK(parts_in(folder) == kept);
    });
}

TEST_CASE("a part file that was left just before its renaming is cleared") {
    const TempFolder folder;
    folder.write("old", "kept");
    std::vector<RefusedCall> calls{{SYS_renameat, EIO}, {SYS_unlinkat, EIO}};
#ifdef SYS_rename
    calls.insert(calls.end(), {{SYS_rename, EIO}, {SYS_unlink, EIO}});
#endif
    with_refused_calls(calls, [&] {
        CHECK(run_in(folder, {"pi", "-o", "old"}).status == 4);
        CHECK(parts_in(folder).size() == 1);
    });
    CHECK(run_in(folder, {"pi", "-o", "old"}).status == 0);
    CHECK(folder.names() == Words{"old"});
}

TEST_CASE("a part file stays where its writer's lock would not show") {
    // Nothing is known of the locks of ramfs, so they count for one boot of one host.
    on_own_disk("ramfs", "", [](const TempFolder& disk) {
        const TempFolder other_host;
        const char* boot = "/proc/sys/kernel/random/boot_id";
        const auto leave_part = [&](const std::vector<RefusedCall>& calls) {
            std::string left;
            with_refused_calls(calls, [&] {
                const Words before = parts_in(disk);
                const Process run(with(slow_euler, {"-o", "x", "--checkpoint", other_host.path()}),
                                  {.directory = disk.path()});
                left = await_part(disk, before);
            });
            return left;
        };
        const std::string unlocked = leave_part({no_nameless_files, {SYS_flock, ENOLCK}});
        if (unlocked.empty()) return;
        leave_part({no_nameless_files});
        REQUIRE(mount(other_host.write("boot", "other").c_str(), boot, "", MS_BIND, "") == 0);
        CHECK(run_in(disk, {"pi", "-o", "pi.txt"}).status == 0);
        CHECK(parts_in(disk).size() == 2);
        REQUIRE(umount(boot) == 0);
        CHECK(run_in(disk, {"pi", "-o", "pi.txt"}).status == 0);
        CHECK(parts_in(disk) == Words{unlocked});
    });
}

TEST_CASE("a server's locks count only where the mount asks for them") {
    const auto server = [](const std::string& rest) {
        std::istringstream mounts(
            "20 1 0:5 / /a rw - nfs h:/a rw,local_lock=none\n"
            "21 1 0:50 / /b\\040c rw shared:1 master:2 - " +
            rest + "\n");
        return detail::locking_server(mounts, "0:50").value_or("");
    };
    CHECK(server("nfs4 h:/b rw,vers=4.2,local_lock=none,addr=h") == "nfs");
    CHECK(server("lustre h@tcp:/b rw,flock") == "lustre");
    for (const char* local : {"nfs h:/b rw,nolock,local_lock=all", "nfs4 h:/b rw,local_lock=flock",
                              "lustre h@tcp:/b rw,localflock", "lustre h@tcp:/b rw,noflock",
                              "fuse.sshfs h:/b rw,flock"}) {
        CHECK(server(local).empty());
    }
}

}  // namespace
}  // namespace dcompute::test
