// Writes the man page and the bash completion from the commands' own descriptions.
#include <fmt/format.h>

#include <fstream>

#include "tools/program/cli/flags.hpp"

namespace dcompute::detail::cli {
namespace {

/// As a line of text in roff.
std::string roff(std::string_view text) {
    std::string line = "\\&";
    for (const char c : text) {
        line += c == '\\'   ? "\\e"
                : c == '-'  ? "\\-"
                : c == '\'' ? "\\(aq"
                : c == '^'  ? "\\(ha"
                : c == '\n' ? "\n\\&"
                            : std::string(1, c);
    }
    return line + '\n';
}

std::string entry(std::string_view term, std::string_view text) {
    return ".TP\n.B\n" + roff(term) + roff(text);
}

std::string flag_entries(std::span<const Flag> flags) {
    std::string text;
    for (const Flag& flag : flags) {
        text += entry(fmt::format("{}{}{} {}", flag.short_name, flag.short_name.empty() ? "" : ", ",
                                  flag.name, flag.value_name),
                      flag.help);
    }
    return text;
}

std::string command_section(const Command& command) {
    std::string text;
    if (!command.details.empty()) text += ".PP\n.nf\n" + roff(command.details) + ".fi\n";
    for (const Positional& positional : command.positionals)
        text += entry(positional.name, positional.help);
    text += flag_entries(command.flags) + ".PP\n.nf\n";
    for (const Example& example : command.examples) text += roff("dcompute " + example.arguments);
    return text + ".fi\n";
}

std::string man_page() {
    std::string text =
        ".TH DCOMPUTE 1\n.SH NAME\ndcompute \\- constants and functions to any number of proved "
        "digits\n"
        ".SH SYNOPSIS\n.B dcompute\nCOMMAND [ARGUMENTS] [FLAGS]\n.SH DESCRIPTION\n" +
        roff(program.summary) + "Standard output holds the result alone.\n.SH COMMANDS\n";
    const std::vector<Command>& all = commands();
    for (std::size_t i = 0; i < all.size(); ++i) {
        text += ".SS " + std::string(all[i].name) + "\n" + roff(all[i].summary);
        // The constants share their flags, which follow the last of them.
        if (i + 1 == all.size() || all[i + 1].run != all[i].run) text += command_section(all[i]);
    }
    return text + ".SH FLAGS OF EVERY COMMAND\n" + flag_entries(flags::common) +
           ".SH ENVIRONMENT\n" + entry("OMP_NUM_THREADS", "the default of --threads") +
           entry("DCOMPUTE_KERNEL", "the instruction set: portable, avx2, avx512, ifma or neon") +
           entry("DCOMPUTE_MPI",
                 "0 makes each process under an MPI launcher a program of its own") +
           ".SH EXIT STATUS\n" + entry("0", "done and certified") +
           entry("1", "a verification or a batch job failed") + entry("2", "bad input") +
           entry("3", "undecided at the precision or work limit") +
           entry("4",
                 "not enough memory or disk, a failed write, or an input past a stated limit") +
           entry("5", "an internal error: a fault in dcompute itself") +
           ".SH SEE ALSO\nThe manual, installed under share/doc/dcompute.\n";
}

std::string completion() {
    std::string names;
    std::string cases;
    for (const Command& command : commands()) {
        names += fmt::format("{} ", command.name);
        cases += fmt::format("        {}) words='", command.name);
        for (const Flag& flag : command.flags) cases += fmt::format("{} ", flag.name);
        for (const Flag& flag : flags::common) cases += fmt::format("{} ", flag.name);
        cases += "' ;;\n";
    }
    return fmt::format(
        R"(# Completes dcompute's commands, flags and choices; anything else is a file.
_dcompute() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} words=
    if ((COMP_CWORD == 1)); then
        words='{}--help --version'
    elif [[ $word == -* ]]; then
        case ${{COMP_WORDS[1]}} in
{}        esac
    else
        case ${{COMP_WORDS[COMP_CWORD - 1]}} in
        --round) words='truncate nearest down up' ;;
        --multiplier) words='auto gmp ntt fftw' ;;
        --arith) words='ball affine' ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _dcompute dcompute
)",
        names, cases);
}

bool write_file(const char* path, const std::string& text) {
    return !(std::ofstream(path) << text << std::flush).fail();
}

}  // namespace
}  // namespace dcompute::detail::cli

int main(int argc, char** argv) {
    using namespace dcompute::detail::cli;
    return argc == 3 && write_file(argv[1], man_page()) && write_file(argv[2], completion()) ? 0
                                                                                             : 1;
}
