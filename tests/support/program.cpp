#include "tests/support/program.hpp"

#include <openssl/sha.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "engine/system/descriptor.hpp"

namespace dcompute::test {
namespace {

namespace fs = std::filesystem;
using detail::checked;
using detail::Descriptor;

constexpr unsigned most_seconds = 300;

std::string read_whole(const std::string& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error("cannot read " + path);
    std::ostringstream content;
    content << file.rdbuf();
    return content.str();
}

/// Streams are files in memory, which unlike pipes never fill up.
int memory_file() {
    return checked(memfd_create("stream", MFD_CLOEXEC));
}

std::string path_of(int descriptor) {
    return "/proc/self/fd/" + std::to_string(descriptor);
}

Words environment_with(const Words& additions) {
    Words all = additions;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view text = *entry;
        const std::string_view key = text.substr(0, text.find('=') + 1);
        const bool is_replaced = std::ranges::any_of(
            additions, [key](const std::string& added) { return added.starts_with(key); });
        if (!is_replaced && key != "DCOMPUTE_KERNEL=" && key != "OMP_NUM_THREADS=") {
            all.emplace_back(text);
        }
    }
    return all;
}

std::vector<char*> pointers_to(Words& words) {
    std::vector<char*> pointers;
    for (std::string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    return pointers;
}

}  // namespace

Process::Process(const Words& arguments, const Launch& launch)
    : output_(memory_file()), error_(memory_file()) {
    const Descriptor input(memory_file());
    std::ofstream(path_of(input.get()), std::ios::binary) << launch.input;
    Words words = launch.launcher;
    words.emplace_back(DCOMPUTE_PROGRAM);
    words.insert(words.end(), arguments.begin(), arguments.end());
    Words environment = environment_with(launch.environment);
    const std::vector<char*> argv = pointers_to(words);
    const std::vector<char*> envp = pointers_to(environment);

    id_ = checked(fork());
    if (id_ != 0) return;
    dup2(input.get(), STDIN_FILENO);
    dup2(launch.output_descriptor >= 0 ? launch.output_descriptor : output_, STDOUT_FILENO);
    dup2(launch.error_descriptor >= 0 ? launch.error_descriptor : error_, STDERR_FILENO);
    for (const auto& [resource, most] : launch.limits) {
        const rlimit limit{most, most};
        setrlimit(resource, &limit);
    }
    // A test run in the background inherits some of these as ignored.
    for (const int number : {SIGINT, SIGHUP, SIGPIPE}) std::signal(number, SIG_DFL);
    alarm(most_seconds);
    if (launch.directory.empty() || chdir(launch.directory.c_str()) == 0) {
        execve(argv[0], argv.data(), envp.data());
    }
    _exit(127);
}

Process::~Process() {
    if (id_ > 0) {
        kill(id_, SIGKILL);
        waitpid(id_, nullptr, 0);
    }
    close(output_);
    close(error_);
}

Outcome Process::wait() {
    int status = 0;
    checked(waitpid(std::exchange(id_, -1), &status, 0));
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
            read_whole(path_of(output_)), read_whole(path_of(error_))};
}

TempFolder::TempFolder() : path_(fs::temp_directory_path() / "dcompute-test-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) detail::throw_system_error();
}

TempFolder::~TempFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

std::string TempFolder::path(std::string_view name) const {
    return fs::path(path_) / name;
}

std::string TempFolder::write(std::string_view name, std::string_view content) const {
    const fs::path file = path(name);
    fs::create_directories(file.parent_path());
    std::ofstream(file, std::ios::binary) << content;
    return file;
}

std::string TempFolder::read(std::string_view name) const {
    return read_whole(path(name));
}

Words TempFolder::names() const {
    Words all;
    for (const auto& entry : fs::directory_iterator(path_)) all.push_back(entry.path().filename());
    std::ranges::sort(all);
    return all;
}

bool eventually(const std::function<bool()>& holds) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    for (; std::chrono::steady_clock::now() < deadline; usleep(500)) {
        if (holds()) return true;
    }
    return false;
}

std::string sha256(std::string_view bytes) {
    std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
    SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
    constexpr std::string_view hex = "0123456789abcdef";
    std::string text;
    for (const unsigned char byte : digest) text += {hex[byte >> 4], hex[byte & 15]};
    return text;
}

}  // namespace dcompute::test
