#include "engine/far/convolve.hpp"

#include <optional>
#include <set>

#include "dcompute/error.hpp"
#include "engine/product/ntt/convolve.hpp"
#include "engine/product/ntt/nearest_rounding.hpp"
#include "engine/product/residue.hpp"
#include "engine/runtime/parallel.hpp"

namespace dcompute::detail::far {
namespace {

/// It divides 2^128 + 1, and so 2^capacity - 1: a product that wraps around keeps its residue.
constexpr Limb cyclic_prime = 59'649'589'127'497'217;
constexpr std::int64_t cyclic_period_bits = 256;
static_assert(power_mod(2, cyclic_period_bits, cyclic_prime) == 1);

/// The inverse transform leaves coefficient j at index length - j, so a strip holds runs that start
/// one chunk past a limb. Each factor is shifted by half a chunk and a limb; the runs then make
/// whole limbs of the sum times B^2.
constexpr std::size_t lead_limbs = 2;
/// The pieces that end so far below a window are left out of it.
constexpr std::size_t guard_limbs = 5;

Limb cyclic_residue(Limbs x, std::int64_t shift_bits) {
    // Additions, which cost far less than a division, first fold a long number to whole periods.
    constexpr std::size_t period_limbs = cyclic_period_bits / limb_bits;
    constexpr std::size_t folded_limbs = 16 * period_limbs;
    std::array<Limb, folded_limbs + 1> sum;
    if (x.size() > 2 * folded_limbs) {
        std::copy_n(x.begin(), folded_limbs, sum.begin());
        sum.back() = 0;
        for (std::size_t at = folded_limbs; at < x.size(); at += folded_limbs) {
            const Limbs part = x.subspan(at, std::min(folded_limbs, x.size() - at));
            mpn_add(sum.data(), sum.data(), sum.size(), part.data(), length(part));
        }
        x = sum;
    }
    return multiply_mod(mpn_mod_1(x.data(), length(x), cyclic_prime),
                        power_mod(2, shift_bits & (cyclic_period_bits - 1), cyclic_prime),
                        cyclic_prime);
}

Limb total_residue(std::span<const Limb> parts) {
    Uint128 sum = 0;
    for (const Limb part : parts) sum += part;
    return static_cast<Limb>(sum % cyclic_prime);
}

/// Of the parts that all ranks have.
Limb total_residue(Home& home, std::span<const Limb> own) {
    return total_residue(gather(home, std::vector{total_residue(own)}));
}

/// This rank's fastest kernel whose matrices all others can read.
const ntt::Kernel& shared_kernel(Home& home, InstructionSet own) {
    const std::vector<InstructionSet> all = gather(home, std::vector{own});
    const bool is_mixed = own == InstructionSet::ifma && std::ranges::min(all) != own;
    return ntt::kernel_of(is_mixed ? InstructionSet::avx512 : own);
}

double* doubles(MutableLimbs words) {
    return reinterpret_cast<double*>(words.data());
}

std::set<std::size_t> factors_of(std::span<const Window> windows) {
    std::set<std::size_t> used;
    for (const Window& window : windows) {
        for (const Term& term : window.terms) used.insert({term.left, term.right});
    }
    return used;
}

/// The residues of one number modulo one prime, row after row.
using Matrix = std::shared_ptr<Array>;

/// A matrix for which there is room in memory. It is written whole before it is read.
class HeldMatrix final : public Array {
public:
    HeldMatrix(Home& home, std::size_t bytes) : Array(home, bytes), bytes_(bytes) {}

    void read(std::span<const ReadPiece> pieces) const override {
        for (const auto& [offset, bytes] : pieces)
            std::copy_n(&bytes_[offset], bytes.size(), bytes.data());
    }
    void write(std::span<const WritePiece> pieces) override {
        for (const auto& [offset, bytes] : pieces) std::ranges::copy(bytes, &bytes_[offset]);
    }

private:
    Buffer<std::byte> bytes_;
};

/// What the first prime's sweep over a factor leaves for later.
struct Reading {
    /// Of the shifted factor.
    std::optional<Limb> residue;
    /// A rank keeps the limbs of its strips, which would else cross the network for each prime.
    Buffer<Limb> limbs;
};

class Sweeps {
public:
    Sweeps(const Context& context, Home& home, const Tiling& tiling)
        : threads_(context.threads),
          home_(home),
          tiling_(tiling),
          kernel_(shared_kernel(home, context.instruction_set)) {}

    [[nodiscard]] Matrix new_matrix(bool is_held) const {
        if (is_held)
            return std::make_shared<HeldMatrix>(home_, tiling_.shape.length() * sizeof(double));
        return home_.create_matrix(tiling_.shape.length() * sizeof(double),
                                   tiling_.width * sizeof(double),
                                   tiling_.band_words(1) * sizeof(double));
    }

    /// The first sweep: from limbs through the column levels. A slot holds a strip, then its limbs.
    [[nodiscard]] Matrix columns(const ntt::Prime& prime, const Factor& factor, bool is_held,
                                 Reading& reading) const {
        const int chunk_bits = tiling_.shape.chunk_bits;
        const std::int64_t shift = factor.shift_bits + chunk_bits / 2 + limb_bits;
        const std::size_t filled_rows =
            std::min(tiling_.rows(), ceil_div(bits_in_limbs(factor.limbs.size() + 1) + shift,
                                              tiling_.row_length() * chunk_bits));
        const std::size_t limb_stride = tiling_.limbs_of(tiling_.stride());
        const std::size_t strip_limbs = filled_rows * limb_stride;
        const Share share(home_, tiling_.strips());
        const bool is_first = !reading.residue.has_value();
        const bool keeps = home_.ranks() > 1;
        if (keeps && is_first) reading.limbs = Buffer<Limb>(share.most * strip_limbs);
        const auto limbs_in = [&](std::size_t strip, MutableLimbs slot) {
            return keeps ? reading.limbs.span().subspan((strip - share.begin) * strip_limbs,
                                                        strip_limbs)
                         : slot.subspan(strip_words(), strip_limbs);
        };
        const auto excerpt = [&](std::size_t strip, MutableLimbs slot, std::size_t row) {
            const std::size_t chunk = row * tiling_.row_length() + strip * tiling_.width;
            return Excerpt{static_cast<std::int64_t>(tiling_.limbs_of(chunk)) + (-shift >> 6),
                           limbs_in(strip, slot)
                               .subspan(row * limb_stride, tiling_.limbs_of(tiling_.width) + 1)};
        };
        Matrix matrix = new_matrix(is_held);
        std::vector<Limb> residues(is_first ? share.most * filled_rows : 0);
        sweep(
            home_, threads_, tiling_.strips(), keeps ? strip_words() : tiling_.forward_words(),
            [&](std::size_t strip, MutableLimbs slot) {
                if (keeps && !is_first) return;
                std::vector<Excerpt> excerpts;
                for (std::size_t row = 0; row < filled_rows; ++row) {
                    excerpts.push_back(excerpt(strip, slot, row));
                }
                read_excerpts(factor.limbs, excerpts);
            },
            [&](std::size_t strip, MutableLimbs slot) {
                parallel_for(threads_, is_first ? filled_rows : 0, [&](std::size_t row) {
                    const auto [first, limbs] = excerpt(strip, slot, row);
                    residues[(strip - share.begin) * filled_rows + row] =
                        cyclic_residue(limbs.first(limbs.size() - 1), first * limb_bits + shift);
                });
                const ntt::Source source{
                    reinterpret_cast<const unsigned char*>(limbs_in(strip, slot).data()),
                    static_cast<std::int64_t>(limbs_in(strip, slot).size_bytes()), -(-shift & 63),
                    chunk_bits};
                over_columns(own_band(*matrix, strip),
                             [&](const ntt::Layout& layout, double* buffer, std::size_t begin,
                                 std::size_t end) {
                                 kernel_.forward_columns(prime, layout, source, doubles(slot),
                                                         buffer, begin, end);
                             });
            },
            [&](std::size_t strip, MutableLimbs slot) {
                matrix->write(tiles<const std::byte>(strip, slot));
            });
        if (is_first) reading.residue = total_residue(home_, residues);
        return matrix;
    }

    /// The second sweep: the rows forward, the pointwise sums, and the rows back. Returns the sums,
    /// which take the places of the factors that are not held. A rank works on its band in place.
    [[nodiscard]] std::vector<Matrix> rows(const ntt::Prime& prime,
                                           const std::vector<Matrix>& matrices,
                                           std::span<const ntt::RowWork::Output> sums) const {
        const std::size_t factors = matrices.size();
        std::vector<Matrix> results;
        for (std::size_t i = 0; i < sums.size(); ++i) {
            results.push_back(i + tiling_.held_matrices < factors ? matrices[i]
                                                                  : new_matrix(false));
        }
        const auto first_row = [&](std::size_t band) { return band * tiling_.band_rows; };
        const auto rows_of = [&](std::size_t band) {
            return std::min(tiling_.band_rows, tiling_.rows() - first_row(band));
        };
        const auto band_of = [&](std::size_t band, const Matrix& matrix) {
            return Span<Limb>(*matrix, first_row(band) * tiling_.row_length(),
                              rows_of(band) * tiling_.row_length());
        };
        const auto words = [&](MutableLimbs slot, std::size_t i) {
            return slot.subspan(tiling_.band_words(i));
        };
        const bool is_in_place = home_.ranks() > 1;
        const auto values = [&](std::size_t band, MutableLimbs slot, std::size_t i, Array& matrix) {
            return is_in_place ? reinterpret_cast<double*>(matrix.own_extent(band))
                               : doubles(words(slot, i));
        };
        sweep(
            home_, threads_, ceil_div(tiling_.rows(), tiling_.band_rows),
            is_in_place ? 0 : tiling_.band_words(std::max(factors, sums.size())),
            [&](std::size_t band, MutableLimbs slot) {
                for (std::size_t i = 0; i < factors && !is_in_place; ++i) {
                    band_of(band, matrices[i]).copy_to(words(slot, i).data());
                }
            },
            [&](std::size_t band, MutableLimbs slot) {
                ntt::RowWork work{{}, factors, {}, sums.size(), first_row(band)};
                for (std::size_t i = 0; i < factors; ++i) {
                    work.factors[i] = values(band, slot, i, *matrices[i]);
                }
                for (std::size_t i = 0; i < sums.size(); ++i) {
                    work.sums[i] = sums[i];
                    work.sums[i].values = values(band, slot, i, *results[i]);
                }
                parallel_for(threads_, rows_of(band), [&](std::size_t i) {
                    const ntt::NearestRounding rounding;
                    const std::size_t row = work.first_row + i;
                    kernel_.rows(prime, tiling_.band_layout(), work, row, row + 1);
                });
            },
            [&](std::size_t band, MutableLimbs slot) {
                for (std::size_t i = 0; i < sums.size() && !is_in_place; ++i) {
                    band_of(band, results[i]).copy_from(words(slot, i).data());
                }
            });
        return results;
    }

    /// The third sweep: the column levels back, for all primes, and on to limbs. A slot holds those
    /// limbs, then a strip for each prime. The reply gets a number that ends with the window.
    /// Returns the residue of the whole cyclic sum.
    [[nodiscard]] Limb limbs(std::span<const Matrix> matrices, const Window& window,
                             Message& reply) const {
        const ntt::Shape& shape = tiling_.shape;
        const std::size_t piece_limbs = tiling_.limbs_of(tiling_.width);
        const std::size_t first = window.first_limb + lead_limbs;
        const std::size_t grid = tiling_.limbs_of(
            std::max(tiling_.width, home_.ranks() > 1 ? 0 : extent_chunks(home_.budget())));
        const std::size_t base = (first - std::min(first, guard_limbs)) / grid * grid;
        const std::size_t end = first + window.size;
        const auto position = [&](std::size_t strip, std::size_t row) {
            return tiling_.limbs_of(shape.length() - row * tiling_.row_length() -
                                    (strip + 1) * tiling_.width);
        };
        const auto piece = [&](MutableLimbs slot, std::size_t row) {
            return slot.subspan(row * tiling_.limb_stride(), piece_limbs + Carry::limbs);
        };
        const auto strip_of = [&](MutableLimbs slot, std::size_t prime) {
            return slot.subspan(tiling_.rows() * tiling_.limb_stride() + prime * strip_words());
        };

        const Number number = create_number(home_, end - base);
        const Share share(home_, tiling_.strips());
        std::vector<Carry> carries(share.most * tiling_.rows());
        std::vector<Limb> residues(carries.size());
        const auto recombine = [&](std::size_t strip, MutableLimbs slot, std::size_t row) {
            const MutableLimbs out = piece(slot, row);
            ntt::Recombination job = ntt::recombination_for(shape);
            for (std::size_t i = 0; i < matrices.size(); ++i) {
                const ntt::Band band = own_band(*matrices[i], strip);
                job.residues[i] =
                    (is_own(row) ? band.values + (row - band.first_row) * band.row_length
                                 : doubles(strip_of(slot, i)) + row * tiling_.stride()) -
                    1;
            }
            job.length = tiling_.width;
            job.out = out.data();
            job.end_limb = out.size();
            const ntt::NearestRounding rounding;
            kernel_.recombine(job, 0, ceil_div(out.size(), shape.chunk_bits / 2));

            const std::size_t index = (strip - share.begin) * tiling_.rows() + row;
            Carry carry{position(strip, row) + piece_limbs - base};
            std::ranges::copy(out.last(Carry::limbs), carry.value.begin());
            residues[index] = cyclic_residue(out, 0) + (carry.is_negative() ? cyclic_prime - 1 : 0);
            if (position(strip, row) >= base) carries[index] = carry;
        };
        sweep(
            home_, threads_, tiling_.strips(), tiling_.inverse_words(),
            [&](std::size_t strip, MutableLimbs slot) {
                for (std::size_t i = 0; i < matrices.size(); ++i) {
                    matrices[i]->read(tiles<std::byte>(strip, strip_of(slot, i)));
                }
            },
            [&](std::size_t strip, MutableLimbs slot) {
                for (int i = 0; i < shape.primes; ++i) {
                    over_columns(own_band(*matrices[i], strip),
                                 [&](const ntt::Layout& layout, double* buffer, std::size_t begin,
                                     std::size_t stop) {
                                     kernel_.inverse_columns(ntt::prime(shape, i), layout,
                                                             doubles(strip_of(slot, i)), buffer,
                                                             begin, stop);
                                 });
                }
                parallel_for(threads_, tiling_.rows(),
                             [&](std::size_t row) { recombine(strip, slot, row); });
            },
            [&](std::size_t strip, MutableLimbs slot) {
                std::vector<WritePiece> pieces;
                for (std::size_t row = 0; row < tiling_.rows(); ++row) {
                    const std::size_t at = position(strip, row);
                    if (at < base || at >= end) continue;
                    pieces.push_back(
                        {(at - base) * sizeof(Limb),
                         std::as_bytes(piece(slot, row).first(std::min(piece_limbs, end - at)))});
                }
                number.array->write(pieces);
            });
        put_unstitched(reply, number, std::move(carries));
        return multiply_mod(total_residue(home_, residues),
                            power_mod(2, shape.chunk_bits, cyclic_prime), cyclic_prime);
    }

private:
    [[nodiscard]] std::size_t strip_words() const { return tiling_.rows() * tiling_.stride(); }

    [[nodiscard]] bool is_own(std::size_t row) const {
        return home_.ranks() > 1 &&
               row / tiling_.band_rows == static_cast<std::size_t>(home_.rank());
    }

    /// The rows of a strip that this rank holds. They are worked on in their matrix.
    [[nodiscard]] ntt::Band own_band(Array& matrix, std::size_t strip) const {
        const std::size_t first = home_.rank() * tiling_.band_rows;
        if (home_.ranks() == 1 || first >= tiling_.rows()) return {};
        return {reinterpret_cast<double*>(matrix.own_extent(home_.rank())) + strip * tiling_.width,
                first, std::min(tiling_.band_rows, tiling_.rows() - first), tiling_.row_length()};
    }

    /// The places of its other rows, in the matrix and in memory.
    template <class Byte>
    [[nodiscard]] std::vector<Piece<Byte>> tiles(std::size_t strip, MutableLimbs words) const {
        std::vector<Piece<Byte>> pieces;
        for (std::size_t row = 0; row < tiling_.rows(); ++row) {
            if (is_own(row)) continue;
            pieces.push_back(
                {(row * tiling_.row_length() + strip * tiling_.width) * sizeof(double),
                 std::as_writable_bytes(words.subspan(row * tiling_.stride(), tiling_.width))});
        }
        return pieces;
    }

    /// Covers a strip with the kernel's own, much narrower strips.
    template <class Body>
    void over_columns(const ntt::Band& own, const Body& body) const {
        ntt::Layout layout = tiling_.strip_layout();
        layout.elsewhere = own;
        parallel_ranges(threads_, tiling_.width / layout.strip_width, 1,
                        [&](std::size_t begin, std::size_t end) {
                            const ntt::NearestRounding rounding;
                            const AlignedBuffer<double> buffer(tiling_.rows() * layout.strip_width);
                            body(layout, buffer.data(), begin, end);
                        });
    }

    int threads_;
    Home& home_;
    const Tiling& tiling_;
    const ntt::Kernel& kernel_;
};

Message sweep_thrice(const Context& context, Home& home, Message& order) {
    const auto tiling = order.take<Tiling>();
    std::vector<Factor> factors(order.take<std::size_t>());
    for (Factor& factor : factors) factor = {order.take_limbs(), order.take<std::int64_t>()};
    std::vector<Window> windows(order.take<std::size_t>());
    std::vector<ntt::RowWork::Output> outputs;
    for (Window& window : windows) {
        window = {order.take<std::size_t>(), order.take<std::size_t>(), order.take_all<Term>()};
        outputs.push_back(
            {nullptr, {window.terms.front(), window.terms.back()}, window.terms.size()});
    }

    // One prime at a time: the factors are split again for each, but only one prime's are stored.
    const Sweeps sweeps(context, home, tiling);
    std::vector<Reading> readings(factors.size());
    std::vector<std::vector<Matrix>> sums(windows.size());
    for (int index = 0; index < tiling.shape.primes; ++index) {
        const ntt::Prime& prime = ntt::prime(tiling.shape, index);
        std::vector<Matrix> matrices;
        for (std::size_t i = 0; i < factors.size(); ++i) {
            const bool is_held = i + tiling.held_matrices >= factors.size();
            matrices.push_back(sweeps.columns(prime, factors[i], is_held, readings[i]));
            if (index + 1 == tiling.shape.primes) readings[i].limbs = {};
        }
        const std::vector<Matrix> made = sweeps.rows(prime, matrices, outputs);
        for (std::size_t i = 0; i < windows.size(); ++i) sums[i].push_back(made[i]);
    }

    Message reply;
    for (std::size_t i = 0; i < windows.size(); ++i) {
        const Limb found = sweeps.limbs(std::exchange(sums[i], {}), windows[i], reply);
        Limb expected = 0;
        for (const Term& term : windows[i].terms) {
            const Limb product = multiply_mod(*readings[term.left].residue,
                                              *readings[term.right].residue, cyclic_prime);
            expected += term.negative ? cyclic_prime - product : product;
        }
        if (found != expected % cyclic_prime) {
            throw VerificationError("a long product fails its check by residues");
        }
    }
    return reply;
}

Tiling tiling_for(const Context& context, const Home& home, const ntt::Demand& demand) {
    if (home.ranks() > 1) return tiling_for_ranks(context, home.ranks(), demand);
    return choose_tiling(home.budget(), choose_far_shape(home.budget(), demand), demand.factors,
                         demand.sums, context.threads);
}

/// On ranks, shared transforms take memory, and so keep to the same limit as in one process.
bool fits(const Context& context, const Home& home, const ntt::Demand& demand) {
    if (home.ranks() == 1) return true;
    const ntt::Shape shape = tiling_for(context, home, demand).shape;
    return ntt::array_count(shape, demand.factors, demand.sums, 1) * shape.length() *
               sizeof(double) <=
           context.scratch_bytes;
}

/// The traffic of windows that share their transforms, but for a constant factor.
double traffic(std::span<const Factor> factors, std::span<const Window> windows) {
    const ntt::Demand demand = demand_of(factors, windows);
    return static_cast<double>(demand.reach_bits) * (demand.factors + demand.sums);
}

}  // namespace

const Routine convolve_routine{"convolve", sweep_thrice};

ntt::Demand demand_of(std::span<const Factor> factors, std::span<const Window> windows) {
    ntt::Demand demand{.factors = static_cast<int>(factors_of(windows).size()),
                       .sums = static_cast<int>(windows.size())};
    for (const Window& window : windows) {
        std::int64_t overlap_bits = 0;
        for (const Term& term : window.terms) {
            const Factor& a = factors[term.left];
            const Factor& b = factors[term.right];
            // No factor is cut short, which would change its residue.
            demand.reach_bits = std::max(
                {demand.reach_bits, a.bits() + limb_bits, b.bits() + limb_bits,
                 ntt::reach_bits(window.first_limb, window.size, a.bits() + b.bits() + 1)});
            overlap_bits +=
                bits_in_limbs(std::min(a.limbs.size(), b.limbs.size())) + 2 * ntt::max_chunk_bits;
        }
        demand.overlap_bits = std::max(demand.overlap_bits, overlap_bits);
    }
    demand.reach_bits += bits_in_limbs(lead_limbs + 1);
    return demand;
}

std::vector<Number> convolve(const Context& context, Home& home, const Tiling& tiling,
                             std::span<const Factor> factors, std::span<const Window> windows) {
    const std::set<std::size_t> used = factors_of(windows);
    const auto renumbered = [&](std::size_t i) {
        return static_cast<std::size_t>(std::distance(used.begin(), used.find(i)));
    };
    Message order;
    order.put(tiling).put(used.size());
    for (const std::size_t i : used) order.put_limbs(factors[i].limbs).put(factors[i].shift_bits);
    order.put(windows.size());
    for (Window window : windows) {
        for (Term& term : window.terms) {
            term = {renumbered(term.left), renumbered(term.right), term.negative};
        }
        order.put(window.first_limb).put(window.size).put_all(window.terms);
    }
    Message reply = home.run(context, convolve_routine, std::move(order));
    std::vector<Number> results;
    for (const Window& window : windows) {
        results.emplace_back(take_stitched(reply).limbs.last(window.size));
    }
    return results;
}

std::vector<Number> convolve(const Context& context, Home& home, std::span<const Factor> factors,
                             std::span<const Window> windows) {
    struct Group {
        std::vector<Window> windows;
        std::vector<std::size_t> indices;
    };
    std::vector<Group> groups;
    for (std::size_t i = 0; i < windows.size(); ++i) {
        if (windows[i].terms.empty()) continue;
        const auto partner = std::ranges::find_if(groups, [&](const Group& group) {
            std::vector<Window> both = group.windows;
            both.push_back(windows[i]);
            return traffic(factors, both) <
                       traffic(factors, group.windows) + traffic(factors, windows.subspan(i, 1)) &&
                   fits(context, home, demand_of(factors, both));
        });
        Group& group = partner == groups.end() ? groups.emplace_back() : *partner;
        group.windows.push_back(windows[i]);
        group.indices.push_back(i);
    }
    std::vector<Number> results(windows.size());
    for (const Group& group : groups) {
        const Tiling tiling = tiling_for(context, home, demand_of(factors, group.windows));
        const std::vector<Number> numbers = convolve(context, home, tiling, factors, group.windows);
        for (std::size_t i = 0; i < numbers.size(); ++i) results[group.indices[i]] = numbers[i];
    }
    return results;
}

}  // namespace dcompute::detail::far
