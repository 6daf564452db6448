// A polynomial on an interval, by approximate coefficients in Bernstein's basis. Their signs change
// at least as often as it has roots there (docs/bounds/solving.md, "Bernstein's coefficients").
#pragma once

#include "mpverify/solve/roots/real_root.hpp"

namespace dcompute::detail {

class Bernstein {
public:
    /// From the exact 0 <= low to low + 2^width_bits, with errors of at most about 2^error_bits.
    Bernstein(const Context& context, const ZPoly& f, const Ball& low, std::int64_t width_bits,
              std::int64_t error_bits);

    /// The errors are below 2^this.
    [[nodiscard]] std::int64_t error_bits() const { return unit_ + std::bit_width(error_); }

    /// Bounds on the changes of sign.
    struct Variations {
        std::int64_t least = 0;
        std::int64_t most = 0;
    };
    /// Given the polynomial's signs at both ends.
    [[nodiscard]] Variations variations(int low_sign, int high_sign) const;

    /// Keeps the lower half, and returns the upper one.
    Bernstein split(const Context& context);

private:
    /// Each is within `error_` of the true one, in units of 2^unit_.
    std::vector<mpz_class> coefficients_;
    std::int64_t unit_;
    std::uint64_t error_;
};

}  // namespace dcompute::detail
