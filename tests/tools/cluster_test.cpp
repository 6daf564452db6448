// Launchers, the threads of a rank, and batches under MPI.
#include <fcntl.h>

#include <csignal>

#include "engine/system/descriptor.hpp"
#include "engine/system/resources.hpp"
#include "tests/support/batch_folder.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/mpi_launch.hpp"
#include "tests/support/stand_ins.hpp"

namespace dcompute::test {
namespace {

TEST_CASE("bad input under a launcher is reported once, with its status") {
    if (!has_mpi()) return;
    const Outcome outcome = run_dcompute({"pi", "--digits", "many"}, on_ranks(3));
    CHECK((outcome.status == 2 && contains(outcome.err, "many") &&
           outcome.err.find("--digits") == outcome.err.rfind("--digits")));
}

TEST_CASE("under a launcher that mixes the streams, a message waits until the result is taken") {
    const TempFolder folder;
    const Words shell{"/bin/bash", "-c",
                      "PRTE_LAUNCHED=1 \"$0\" pi --digits 5000 --time 2>messages | "
                      "{ read -r -n 1; sleep 0.1; wc -c <messages; wc -c; }"};
    CHECK(run_dcompute({}, {.directory = folder.path(), .launcher = shell}).out == "0\n5002\n");
    CHECK(contains(folder.read("messages"), "total"));
}

TEST_CASE("an internal error on any rank ends the job with status 5") {
    if (!has_mpi()) return;
    for (const Words& fault : {Words{"STAND_IN_RANK=0", "STAND_IN_FAULT=optional"},
                               Words{"STAND_IN_RANK=1", "STAND_IN_FAULT=optional"},
                               Words{"STAND_IN_RANK=1", "STAND_IN_FAULT=int"},
                               Words{"STAND_IN_RANK=2", "STAND_IN_FAULT=terminate"}}) {
        const Outcome outcome = run_dcompute({"pi", "--digits", "1e5", "--multiplier", "ntt"},
                                             with_stand_ins(fault, on_ranks(3)));
        CAPTURE(fault, outcome.status, outcome.err);
        CHECK((outcome.status == 5 && outcome.out.empty() &&
               contains(outcome.err, "dcompute: internal error")));
    }
}

/// One task of a launcher that MPI does not know.
Launch as_task(Words environment) {
    environment.insert(environment.end(), {"OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_pml=ob1",
                                           "OMPI_MCA_btl=self"});
    return {.environment = std::move(environment)};
}

TEST_CASE("tasks that MPI does not join are refused, with the remedy") {
    if (!has_mpi()) return;
    Words environment =
        GENERATE(Words{"PMI_RANK=0", "PMI_SIZE=3"}, Words{"PMI_RANK=2", "PMI_SIZE=3"},
                 Words{"PMI_ID=1"}, Words{"SLURM_PROCID=0", "SLURM_STEP_NUM_TASKS=2"},
                 Words{"SLURM_PROCID=1", "SLURM_STEP_NUM_TASKS=2", "SLURM_JOBID=7",
                       "SLURM_STEP_ID=0", "SLURM_NODELIST=localhost"});
    const TempFolder folder;
    const Words words{"pi", "--digits", "2", "-o", folder.path("pi")};
    const Outcome outcome = run_dcompute(words, as_task(environment));
    CAPTURE(environment, outcome.err);
    CHECK((outcome.status == 2 && folder.names().empty()));
    CHECK((contains(outcome.err, "mpirun") && contains(outcome.err, "DCOMPUTE_MPI=0")));
    environment.emplace_back("DCOMPUTE_MPI=0");
    REQUIRE(run_dcompute(words, as_task(environment)).status == 0);
    CHECK(folder.read("pi") == "3.14\n");
}

TEST_CASE("a process that is alone in a Slurm job or under a launcher just runs") {
    const Words words{"pi", "--digits", "2"};
    for (const Words& environment :
         {Words{"SLURM_JOB_ID=7", "SLURM_NTASKS=8", "SLURM_NPROCS=8", "SLURM_PROCID=0"},
          Words{"SLURM_NTASKS=8", "SLURM_PROCID=0", "SLURM_STEP_NUM_TASKS=1"},
          Words{"PMI_RANK=0", "PMI_SIZE=1", "SLURM_PROCID=0", "SLURM_STEP_NUM_TASKS=4"}}) {
        const Outcome outcome = run_dcompute(words, {.environment = environment});
        CAPTURE(environment, outcome.err);
        CHECK((outcome.status == 0 && outcome.out == "3.14\n" && outcome.err.empty()));
    }

    // The shell of srun --pty.
    const detail::Descriptor master(posix_openpt(O_RDWR | O_NOCTTY));
    REQUIRE((master.is_open() && unlockpt(master.get()) == 0));
    const detail::Descriptor terminal(open(ptsname(master.get()), O_RDWR | O_NOCTTY));
    CHECK(run_dcompute(words, {.environment = {"SLURM_PROCID=0", "SLURM_STEP_NUM_TASKS=4"},
                               .error_descriptor = terminal.get()})
              .out == "3.14\n");
}

TEST_CASE("without the MPI module, the first task works alone") {
    const TempFolder folder;
    const Words copied{"/bin/sh", "-c", R"(cp "$0" copy && exec ./copy "$@")"};
    for (const auto& [rank, size] : {std::pair<std::string, std::string>{"PMI_RANK=", "PMI_SIZE=2"},
                                     {"SLURM_PROCID=", "SLURM_STEP_NUM_TASKS=2"}}) {
        for (const bool is_first : {true, false}) {
            const Outcome outcome = run_dcompute(
                {"pi", "--digits", "2"}, {.environment = {rank + (is_first ? "0" : "1"), size},
                                          .directory = folder.path(),
                                          .launcher = copied});
            CAPTURE(rank, outcome.err);
            CHECK((outcome.status == 0 && outcome.out == (is_first ? "3.14\n" : "") &&
                   contains(outcome.err, "works alone") == is_first));
        }
    }
}

TEST_CASE("an MPI that allows no threads is refused") {
    if (!has_mpi()) return;
    const Outcome outcome =
        run_dcompute({"pi"}, with_stand_ins({"STAND_IN_ONE_THREAD=1"}, on_ranks(2)));
    CAPTURE(outcome.err);
    CHECK((outcome.status == 2 && outcome.out.empty() &&
           contains(outcome.err, "MPI_THREAD_SERIALIZED")));
}

TEST_CASE("a rank's default threads are its part of the cores that it may use") {
    if (!has_mpi()) return;
    const auto threads_of_first = [](const Words& settings) {
        const Outcome outcome =
            run_dcompute({"pi", "--json"}, with_stand_ins(settings, on_ranks(3)));
        return nlohmann::json::parse(outcome.out)["threads"].get<int>();
    };
    const auto within_quota = [](std::uint64_t cores) {
        const std::uint64_t share = detail::cgroup_cores().value_or(3 * cores) / 3;
        return static_cast<int>(std::clamp<std::uint64_t>(share, 1, cores));
    };
    CHECK(threads_of_first({"STAND_IN_MASKS=3f,3f,3f"}) == within_quota(2));
    CHECK(threads_of_first({"STAND_IN_MASKS=ff,ff00,ff"}) == within_quota(4));
    CHECK(threads_of_first({"STAND_IN_MASKS=ff,ff00,ff00"}) == within_quota(8));
    CHECK(threads_of_first({"STAND_IN_MASKS=1,1,1", "OMP_NUM_THREADS=5"}) == 5);
}

TEST_CASE("after a rank is killed, a second batch loses and redoes no finished job") {
    if (!has_mpi()) return;
    const TempFolder folder;
    constexpr std::size_t count = 60;
    std::string jobs;
    for (std::size_t i = 0; i < count; ++i)
        jobs += "pi --digits " + std::to_string(300'000 + i) + "\n";
    folder.write("jobs", jobs);
    const Words words{"batch", "jobs", "--out", "out"};
    Process first(words, on_ranks(3, folder.path()));
    REQUIRE(eventually([&] { return batch_records(folder).size() >= 5; }));
    const pid_t victim = last_rank(first);
    REQUIRE(victim > 0);
    kill(victim, SIGKILL);
    CHECK(first.wait().status != 0);
    const auto before = batch_records(folder);
    REQUIRE(before.size() < count);

    const Outcome second = run_dcompute(words, on_ranks(2, folder.path()));
    CAPTURE(second.err);
    const auto after = batch_records(folder);
    REQUIRE((second.status == 0 && after.size() == count));
    for (const auto& record : before)
        CHECK((record["status"] != 0 || std::ranges::count(after, record) == 1));
    const std::string pi = run_dcompute({"pi", "--digits", "301000"}).out;
    for (const auto& record : after)
        CHECK(sha256(batch_result(folder, record)) ==
              sha256(pi.substr(0, 300'001 + record["line"].get<int>()) + "\n"));
}

}  // namespace
}  // namespace dcompute::test
