// Small jobs on text that only the program's messages need.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "engine/system/wording.hpp"

namespace dcompute::detail::cli {

/// `; did you mean X?` for the candidate that `word` is a slip of, or nothing.
std::string suggestion(std::string_view word, std::span<const std::string_view> candidates);

/// `2:05` or `1:02:05`
std::string readable_duration(double seconds);

}  // namespace dcompute::detail::cli
