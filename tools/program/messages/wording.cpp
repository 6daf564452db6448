#include "tools/program/messages/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <vector>

namespace dcompute::detail::cli {
namespace {

constexpr std::size_t longest_suggested_word = 40;

/// The word in lower case and without its leading dashes.
std::string stem(std::string_view word) {
    std::string result(word.substr(std::min(word.find_first_not_of('-'), word.size())));
    for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return result;
}

/// Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

}  // namespace

std::string suggestion(std::string_view word, std::span<const std::string_view> candidates) {
    const std::string typed = stem(word);
    if (typed.empty() || typed.size() > longest_suggested_word) return "";
    std::string_view best;
    std::size_t best_distance = 1 + std::max<std::size_t>(1, typed.size() / 3);
    for (const std::string_view candidate : candidates) {
        const std::string meant = stem(candidate);
        const bool abbreviates = typed.size() >= 3 && meant.starts_with(typed);
        const std::size_t distance =
            std::min(edit_distance(typed, meant), abbreviates ? 1 : best_distance);
        if (distance < best_distance && distance < typed.size()) {
            best = candidate;
            best_distance = distance;
        }
    }
    return best.empty() ? "" : fmt::format("; did you mean {}?", best);
}

std::string readable_duration(double seconds) {
    const long whole = std::lround(seconds);
    if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
    return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace dcompute::detail::cli
