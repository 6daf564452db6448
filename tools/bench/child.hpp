// Runs a whole program, and measures it from outside.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "engine/system/descriptor.hpp"
#include "tools/program/system/sudden_end.hpp"

namespace dcompute::detail::cli {

/// A program's path, then its arguments.
using CommandLine = std::vector<std::string>;

/// The path of one of the programs, which are all built into one folder.
inline std::string built_program(std::string_view name) {
    return std::filesystem::read_symlink("/proc/self/exe").replace_filename(name);
}

/// A new, empty file in the folder for temporary files.
class ScratchFile {
public:
    ScratchFile();

    [[nodiscard]] std::string path() const { return path_.c_str(); }
    [[nodiscard]] int descriptor() const { return file_.get(); }

private:
    TemporaryPath path_;
    Descriptor file_;
};

bool have_same_bytes(const ScratchFile& a, const ScratchFile& b);

struct Cost {
    double seconds = 0;
    double peak_bytes = 0;
};

/// Throws VerificationError unless the program ends with status 0.
Cost run_child(const CommandLine& line, const ScratchFile& output);

/// Runs the programs in turn, and returns each one's medians. Throws VerificationError unless
/// every run prints the same bytes.
std::vector<Cost> run_in_turn(std::span<const CommandLine> lines, std::uint64_t runs);

/// Each one's median seconds, for programs whose output differs.
std::vector<double> time_children(std::span<const CommandLine> lines, std::uint64_t runs);

}  // namespace dcompute::detail::cli
