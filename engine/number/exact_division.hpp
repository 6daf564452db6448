#pragma once

#include "engine/number/integer.hpp"

namespace dcompute::detail {

/// For numbers in memory. The divisor is odd and positive, and divides the dividend.
Integer divide_exactly(const Context& context, const Integer& dividend, const Integer& divisor);

}  // namespace dcompute::detail
