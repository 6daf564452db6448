#include <fcntl.h>
#include <sched.h>
#include <sys/stat.h>

#include <fstream>
#include <iostream>
#include <map>

#include "engine/system/descriptor.hpp"
#include "tests/support/batch_folder.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/stand_ins.hpp"

namespace dcompute::test {
namespace {

namespace fs = std::filesystem;

Outcome run_batch(const TempFolder& folder, const Words& flags = {}) {
    Words words{"batch", "jobs", "--out", "out"};
    words.insert(words.end(), flags.begin(), flags.end());
    return run_dcompute(words, {.directory = folder.path()});
}

std::map<int, nlohmann::json> by_line(const TempFolder& folder) {
    std::map<int, nlohmann::json> records;
    for (const auto& record : batch_records(folder))
        REQUIRE(records.emplace(record["line"], record).second);
    return records;
}

TEST_CASE("a batch runs every kind of job, records each, and goes on after a failure") {
    const TempFolder folder;
    folder.write("x.txt", "255");
    folder.write("jobs",
                 "\xEF\xBB\xBFpi --digits 5 -o deep/pi.txt   # a comment\r\n\r\n"
                 "dcompute eval \"1 + 2 # $(touch made)\" --digits 0\n"
                 "eval 'log(0)'\n"
                 "radix --from 10 --to 16 x.txt\n"
                 "roots x^2\\ -\\ 4 --digits 1\n"
                 "range x^2 --box 'x=[-1,2]' --plot p.svg\n"
                 "e --digits 20000 --checkpoint saved -o e.ycd --ycd-block 15000\n"
                 "eval '2*agm(1,9)/agm(5,3)' --digits 1 --max-precision 50\n"
                 "pi --digits 1e8 --max-memory 20M\n"
                 "pi --digits 5 --json\n"
                 "pi --digits 5 --json\n");
    const Outcome outcome = run_batch(folder);
    CAPTURE(outcome.err);
    CHECK((outcome.status == 1 && contains(outcome.err, "line 4 ended with status 2") &&
           contains(outcome.err, "8 done, 0 already done, 3 failed")));
    auto records = by_line(folder);
    REQUIRE(records.size() == 11);
    for (const auto& [line, expected] : std::map<int, std::string>{{1, "3.14159\n"},
                                                                   {3, "3\n"},
                                                                   {5, "ff\n"},
                                                                   {6, "-2.0\n2.0\n"},
                                                                   {7, "[0, 4]\n"},
                                                                   {9, "2.0\n"}}) {
        CHECK((batch_result(folder, records[line]) == expected &&
               records[line]["sha256"] == sha256(expected)));
    }
    CHECK((records[1]["file"] == "deep/pi.txt" && records[4]["file"].is_null() &&
           records[9]["status"] == 3 && records[10]["status"] == 4));
    CHECK(records[8]["sha256"] ==
          sha256(folder.read("out/e - 0.ycd") + folder.read("out/e - 1.ycd")));
    CHECK((records[11]["file"] != records[12]["file"] &&
           contains(batch_result(folder, records[12]), "\"value\":\"3.14159\"")));
    CHECK((fs::exists(folder.path("out/p.svg")) && !fs::is_empty(folder.path("out/saved"))));
    CHECK(folder.names() == Words{"jobs", "out", "x.txt"});
}

TEST_CASE("a second batch does only what is missing or changed") {
    const TempFolder folder;
    folder.write("x", "2");
    folder.write(
        "jobs",
        "pi -o a\ne -o b\nphi -o c\neval 1/x --let x=@x --digits 2 -o d\nsqrt2 -o e\nlog2 -o f\n");
    REQUIRE(run_batch(folder).status == 0);
    auto before = by_line(folder);
    CHECK(contains(run_batch(folder).err, "0 done, 6 already done"));

    fs::remove(folder.path("out/a"));
    folder.write("out/b", "2.8\n");
    folder.write("x", "4");
    // A run that was killed after a record, and one that was killed within one.
    fs::create_directories(folder.path("out/.staging"));
    fs::rename(folder.path("out/e"),
               folder.path("out/.staging/" + before[5]["key"].get<std::string>()));
    folder.write("out/results.jsonl", folder.read("out/results.jsonl") + "{\"version\":1,\"li");
    folder.write("jobs",
                 "pi -o a\ne -o b\nphi -o c --digits 1\neval 1/x --let x=@x --digits 2 -o d\nsqrt2 "
                 "-o e\nlog2 -o f\n");
    CHECK(contains(run_batch(folder).err, "4 done, 2 already done"));
    auto after = by_line(folder);
    CHECK((after.size() == 6 && after[5] == before[5] && after[6] == before[6]));
    for (const auto& [line, record] : after)
        CHECK(record["sha256"] == sha256(batch_result(folder, record)));
    CHECK((folder.read("out/c") == "1.6\n" && folder.read("out/d") == "0.25\n" &&
           after[2]["sha256"] == before[2]["sha256"]));
}

TEST_CASE("a batch with bad lines names them all and runs nothing") {
    const TempFolder folder;
    fs::create_directories(folder.path("out"));
    fs::create_directory_symlink(folder.path(), folder.path("out/link"));
    const Words bad{"pie",
                    "pi --digits many",
                    "eval 'x",
                    "pi -o ../up",
                    "pi -o " + folder.path("absolute"),
                    "pi -o link/through",
                    "e -o good",
                    "pi -o results.jsonl",
                    "pi -o .batch-lock",
                    "eval",
                    "solve -",
                    "batch jobs --out x",
                    "pi --checkpoint ../saved",
                    "range x --plot ../p.svg",
                    "pi ; e"};
    std::string text = "pi -o good\n";
    for (const std::string& line : bad) text += line + "\n";
    folder.write("jobs", text);
    const Outcome outcome = run_batch(folder);
    CAPTURE(outcome.err);
    CHECK((outcome.status == 2 && !contains(outcome.err, "line 1:") &&
           !fs::exists(folder.path("out/good"))));
    for (std::size_t i = 0; i < bad.size(); ++i)
        CHECK(contains(outcome.err, "line " + std::to_string(i + 2) + ":"));
}

TEST_CASE("the largest job of a batch goes first") {
    const TempFolder folder;
    folder.write("jobs",
                 "pi --digits 100\neuler --digits 20000\ne --digits 20000\npi --digits 50000\n");
    REQUIRE(run_batch(folder, {"--threads", "1"}).status == 0);
    std::vector<int> lines;
    for (const auto& record : batch_records(folder)) lines.push_back(record["line"]);
    CHECK(lines == std::vector<int>{2, 4, 3, 1});
}

TEST_CASE("a job that ends its process takes no other with it") {
    const TempFolder folder;
    folder.write("jobs",
                 "roots '(x+1)^9000*(x-3)^999 - 1' --max-memory 40M --digits 99\npi --digits 2\n");
    CHECK(run_batch(folder, {"--threads", "1"}).status == 1);
    auto records = by_line(folder);
    CHECK((records[1]["status"] == 4 && batch_result(folder, records[2]) == "3.14\n"));
}

/// A batch whose job waits for its input, so that it runs for as long as a test needs.
class WaitingBatch {
public:
    explicit WaitingBatch(const TempFolder& folder, const Words& environment = {}) {
        REQUIRE(mkfifo(folder.path("fifo").c_str(), 0600) == 0);
        folder.write("waiting", "radix --from 10 --to 16 fifo\n");
        process_.emplace(Words{"batch", "waiting", "--out", "out"},
                         Launch{.environment = environment, .directory = folder.path()});
        // Only a reader lets the FIFO be opened, and only a worker is one.
        REQUIRE(eventually([&] {
            if (worker() == 0) return false;
            fifo_ = detail::Descriptor(
                open(folder.path("fifo").c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC));
            return fifo_.is_open();
        }));
    }

    [[nodiscard]] pid_t worker() const {
        const std::string id = std::to_string(process_->id());
        pid_t child = 0;
        std::ifstream("/proc/" + id + "/task/" + id + "/children") >> child;
        return child;
    }

private:
    detail::Descriptor fifo_;
    std::optional<Process> process_;
};

TEST_CASE("a batch's workers get all cores, also where OpenMP binds its threads") {
    cpu_set_t own;
    REQUIRE(sched_getaffinity(0, sizeof own, &own) == 0);
    if (CPU_COUNT(&own) < 2) {
        std::cout << "skipped: there is only one core" << std::endl;
        return;
    }
    const auto cores_under = [](const Words& environment) {
        const TempFolder folder;
        const WaitingBatch batch(folder, environment);
        cpu_set_t cores;
        REQUIRE(sched_getaffinity(batch.worker(), sizeof cores, &cores) == 0);
        return CPU_COUNT(&cores);
    };
    for (const char* setting :
         {"OMP_PROC_BIND=true", "OMP_PROC_BIND=spread", "OMP_PLACES=cores", "OMP_PLACES=threads"}) {
        CAPTURE(setting);
        CHECK(cores_under({setting}) == CPU_COUNT(&own));
    }
    // Cores that are not among the places stay free.
    CHECK(cores_under({"OMP_PLACES={" + std::to_string(sched_getcpu()) + "}"}) == 1);
}

TEST_CASE("a batch locks a regular file, until it ends in any way") {
    const TempFolder folder;
    folder.write("jobs", "pi\n");
    fs::create_directory(folder.path("out"));
    fs::permissions(folder.path("out"), fs::perms(0770));
    {
        const WaitingBatch first(folder);
        const Outcome second = run_batch(folder);
        CHECK((second.status == 4 && contains(second.err, "another batch")));

        const fs::path path = folder.path("out/.batch-lock");
        CHECK((fs::is_regular_file(path) && fs::status(path).permissions() == fs::perms(0660)));
        struct flock lock {};
        lock.l_type = F_RDLCK;
        REQUIRE(fcntl(detail::Descriptor(open(path.c_str(), O_RDONLY)).get(), F_GETLK, &lock) == 0);
        CHECK(lock.l_type == F_WRLCK);
    }
    CHECK(run_batch(folder).status == 0);
}

TEST_CASE("a batch on a file system without locks warns and runs") {
    const TempFolder folder;
    const Outcome outcome =
        run_dcompute({"batch", "-", "--out", folder.path(), "--quiet"},
                     with_stand_ins({"STAND_IN_NO_LOCKS=1"}, {.input = "pi --digits 2 -o pi"}));
    CHECK((outcome.status == 0 && contains(outcome.err, "cannot lock") &&
           folder.read("pi") == "3.14\n"));
}

TEST_CASE("batch results of format 1 are read") {
    const TempFolder folder;
    fs::copy(DCOMPUTE_SOURCE_DIR "/tests/data/batch-1", folder.path(), fs::copy_options::recursive);
    CHECK(contains(run_batch(folder).err, "0 done, 3 already done"));
    folder.write("out/results.jsonl", "{\"version\":2}\n");
    CHECK(
        (run_batch(folder).status == 2 && folder.read("out/results.jsonl") == "{\"version\":2}\n"));
}

}  // namespace
}  // namespace dcompute::test
