// Small jobs on text, for the names of files and for messages.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace dcompute::detail {

std::string in_hex(std::uint64_t number, std::size_t least_digits = 1);

/// The parts between separators; an empty last one is left out.
std::vector<std::string_view> split_at(char separator, std::string_view text);

/// A user's text between quotes, with its control characters escaped.
std::string in_quotes(std::string_view text);

/// `1.50 GiB`
std::string readable_bytes(std::uint64_t bytes);

}  // namespace dcompute::detail
