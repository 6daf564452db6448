#include "engine/system/wording.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

namespace dcompute::detail {

std::string in_hex(std::uint64_t number, std::size_t least_digits) {
    std::array<char, 16> room{};
    const std::string digits(room.begin(), std::to_chars(room.begin(), room.end(), number, 16).ptr);
    return std::string(least_digits - std::min(least_digits, digits.size()), '0') + digits;
}

std::vector<std::string_view> split_at(char separator, std::string_view text) {
    std::vector<std::string_view> parts;
    while (!text.empty()) {
        parts.push_back(text.substr(0, text.find(separator)));
        text.remove_prefix(std::min(parts.back().size() + 1, text.size()));
    }
    return parts;
}

std::string in_quotes(std::string_view text) {
    std::string result = "'";
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        result += std::iscntrl(byte) != 0 ? "\\x" + in_hex(byte, 2) : std::string(1, c);
    }
    return result + "'";
}

std::string readable_bytes(std::uint64_t bytes) {
    if (bytes < 1024) return std::to_string(bytes) + " bytes";
    constexpr std::array units{"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    double size = static_cast<double>(bytes) / 1024;
    std::size_t unit = 0;
    for (; size >= 1024; ++unit) size /= 1024;
    const int decimals = size < 10 ? 2 : size < 100 ? 1 : 0;
    std::array<char, 16> text{};
    char* const end =
        std::to_chars(text.begin(), text.end(), size, std::chars_format::fixed, decimals).ptr;
    return std::string(text.begin(), end) + ' ' + units.at(unit);
}

}  // namespace dcompute::detail
