#include "engine/product/ntt/convolve.hpp"

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "engine/product/linear.hpp"
#include "engine/product/ntt/kernel.hpp"
#include "engine/product/ntt/nearest_rounding.hpp"
#include "engine/runtime/parallel.hpp"

namespace dcompute::detail::ntt {
namespace {

/// Rows of all factors fit the second cache together.
constexpr int row_levels = 13;
constexpr std::size_t min_strip_width = 64;
constexpr std::size_t max_rows = 256;
/// The batches that are worth a task.
constexpr std::size_t task_batches = 64;
/// Between arrays: room for coefficient 0, and a stagger that keeps them out of each other's sets.
constexpr std::size_t array_gap = 72;

Layout layout_of(const Shape& shape, int threads) {
    const std::size_t row_length = std::size_t{1} << shape.levels;
    const bool is_shared =
        threads > 1 && shape.length() >= strip_length && !threads_take_primes(shape, threads);
    if (shape.length() <= max_plain_length && !is_shared) {
        return {shape.odd, 0, row_length,
                shape.odd == 1 ? row_length : std::min<std::size_t>(row_length, 512)};
    }
    const int most = static_cast<int>(std::bit_width(max_rows / shape.odd)) - 1;
    // Four rows for each thread, as long as a row fills a block, and two strips.
    const int shared = std::min(static_cast<int>(std::bit_width((4U * threads - 1) / shape.odd)),
                                shape.levels - block_levels);
    const int levels = std::clamp(std::max(shape.levels - row_levels, shared), 1, most);
    const std::size_t rows = static_cast<std::size_t>(shape.odd) << levels;
    const std::size_t columns = row_length >> levels;
    const std::size_t share = std::max(columns / threads / 2, min_strip_width);
    return {shape.odd, levels, columns,
            std::bit_floor(std::min({strip_length / rows, share, columns}))};
}

/// The batches before it add up to less than one unit of the limb below the window.
std::size_t first_batch(const Sum& sum, std::size_t batch_limbs) {
    constexpr std::size_t guard_limbs = 5;
    return sum.first_limb > guard_limbs ? (sum.first_limb - guard_limbs) / batch_limbs : 0;
}

/// The transforms of one shape, prime by prime.
class Transforms {
public:
    Transforms(const Context& context, const Shape& shape)
        : context_(context),
          kernel_(kernel_of(context.instruction_set)),
          shape_(shape),
          layout_(layout_of(shape, context.threads)),
          prime_threads_(threads_take_primes(shape, context.threads) ? context.threads : 1),
          threads_(layout_.column_levels == 0 ? 1 : context.threads) {}

    [[nodiscard]] std::size_t array_stride() const { return shape_.length() + array_gap; }
    [[nodiscard]] bool primes_at_once() const { return prime_threads_ > 1; }

    /// `work_for` says where the factors and sums of a prime go.
    void run(std::span<const Factor> factors, FunctionRef<RowWork(std::size_t)> work_for) const {
        parallel_for(prime_threads_, shape_.primes, [&](std::size_t index) {
            const Prime& p = prime(shape_, static_cast<int>(index));
            const RowWork work = work_for(index);
            over_strips(factors.size(), [&](std::size_t i, double* buffer, std::size_t begin,
                                            std::size_t end) {
                const Source source{reinterpret_cast<const unsigned char*>(factors[i].limbs.data()),
                                    static_cast<std::int64_t>(factors[i].limbs.size_bytes()),
                                    factors[i].shift_bits, shape_.chunk_bits};
                kernel_.forward_columns(p, layout_, source, work.factors[i], buffer, begin, end);
            });
            parallel_ranges(threads_, rows(), 1, [&](std::size_t begin, std::size_t end) {
                context_.check_stop();
                const NearestRounding rounding;
                kernel_.rows(p, layout_, work, begin, end);
            });
            over_strips(rows() == 1 ? 0 : work.sum_count, [&](std::size_t i, double* buffer,
                                                              std::size_t begin, std::size_t end) {
                kernel_.inverse_columns(p, layout_, work.sums[i].values, buffer, begin, end);
            });
            for (const RowWork::Output& sum : std::span(work.sums, work.sum_count)) {
                sum.values[shape_.length()] = sum.values[0];
            }
        });
    }

private:
    [[nodiscard]] std::size_t rows() const { return shape_.length() / layout_.row_length; }

    /// Calls body(array, buffer, begin, end) to cover the strips of several arrays.
    template <class Body>
    void over_strips(std::size_t arrays, const Body& body) const {
        const std::size_t strips = layout_.row_length / layout_.strip_width;
        parallel_ranges(threads_, arrays * strips, 1, [&](std::size_t begin, std::size_t end) {
            context_.check_stop();
            const NearestRounding rounding;
            const AlignedBuffer<double> buffer(
                layout_.column_levels == 0 ? 0 : rows() * layout_.strip_width);
            for (std::size_t i = begin / strips; i * strips < end; ++i) {
                body(i, buffer.data(), std::max(begin, i * strips) - i * strips,
                     std::min(end - i * strips, strips));
            }
        });
    }

    const Context& context_;
    const Kernel& kernel_;
    Shape shape_;
    Layout layout_;
    int prime_threads_;
    int threads_;
};

}  // namespace

/// Ranges of batches are done side by side, and their carries added afterwards.
void write_window(int threads, const Sum& sum, std::size_t batch_limbs,
                  FunctionRef<std::int64_t(std::size_t, std::size_t)> write_batches) {
    const std::size_t first = first_batch(sum, batch_limbs);
    const std::size_t count = ceil_div(sum.first_limb + sum.out.size(), batch_limbs) - first;
    const auto batches = [&](std::size_t begin, std::size_t end) {
        const NearestRounding rounding;
        return write_batches(first + begin, first + end);
    };
    const std::size_t tasks = std::min<std::size_t>(count / task_batches, 8 * threads);
    if (threads == 1 || tasks < 2) {
        batches(0, count);
        return;
    }
    const auto boundary = [&](std::size_t i) { return count * i / tasks; };
    std::vector<std::int64_t> carries(tasks);
    parallel_for(threads, tasks,
                 [&](std::size_t i) { carries[i] = batches(boundary(i), boundary(i + 1)); });
    for (std::size_t i = tasks - 1; i > 0; --i) {
        const Limb size = std::abs(carries[i - 1]);
        add_shifted(sum.out, {&size, 1},
                    bits_in_limbs((first + boundary(i)) * batch_limbs - sum.first_limb),
                    carries[i - 1] < 0);
    }
}

RowWork row_work(double* arrays, std::size_t stride, std::size_t factors, std::span<const Sum> sums,
                 double* kept) {
    RowWork work{{}, factors, {}, sums.size()};
    for (std::size_t i = 0; i < factors; ++i) work.factors[i] = arrays + i * stride;
    if (kept != nullptr) work.factors[factors] = kept;
    for (std::size_t i = 0; i < sums.size(); ++i) {
        work.sums[i] = {arrays + i * stride,
                        {sums[i].terms.front(), sums[i].terms.back()},
                        sums[i].terms.size()};
    }
    return work;
}

const Kernel& kernel_of([[maybe_unused]] InstructionSet set) {
#if defined(__x86_64__)
    if (set == InstructionSet::ifma) return ifma_kernel;
    if (set == InstructionSet::avx512) return avx512_kernel;
    if (set == InstructionSet::avx2) return avx2_kernel;
#elif defined(__aarch64__)
    if (set == InstructionSet::neon) return neon_kernel;
#endif
    return portable_kernel;
}

Recombination recombination_for(const Shape& shape) {
    Recombination job{};
    for (int index = 0; index < shape.primes; ++index) job.primes[index] = &prime(shape, index);
    job.prime_count = shape.primes;
    job.length = shape.length();
    job.chunk_bits = shape.chunk_bits;
    job.follows_odd_step = shape.odd != 1;
    job.basis = basis_for(shape);
    job.pack = pack_batch_for(shape.chunk_bits);
    return job;
}

Spectrum transform(const Context& context, const Shape& shape, Limbs x) {
    const Transforms transforms(context, shape);
    AlignedBuffer<double> values(shape.primes * transforms.array_stride());
    const Factor factor{x};
    transforms.run({&factor, 1}, [&](std::size_t index) {
        return RowWork{{values.data() + index * transforms.array_stride()}, 1, {}, 0};
    });
    return {shape, context.instruction_set, std::move(values)};
}

std::int64_t reach_bits(std::size_t first_limb, std::size_t limbs, std::int64_t product_bits) {
    const std::int64_t top = bits_in_limbs(first_limb + limbs);
    const std::int64_t may_wrap = bits_in_limbs(first_limb == 0 ? 0 : first_limb - 1);
    return std::max(std::min(top, product_bits), product_bits - may_wrap);
}

void convolve(const Context& context, const Shape& shape, std::span<const Factor> factors,
              std::span<const Sum> sums, const Spectrum* kept) {
    const Transforms transforms(context, shape);
    const std::size_t stride = transforms.array_stride();
    // From one prime's arrays to the next one's. The last of a prime's sums needs room only for
    // the coefficients from its window on, which stand first.
    const std::size_t at_once = std::max(factors.size(), sums.size()) * stride;
    const std::size_t batch = first_batch(sums.back(), shape.chunk_bits / 2);
    const std::size_t unused =
        std::min(shape.length(), batch == 0 ? 0 : (batch - 1) * batch_length);
    const std::size_t step = transforms.primes_at_once() ? at_once : sums.size() * stride - unused;
    const AlignedBuffer<double> arrays(at_once + (shape.primes - 1) * step);
    const auto array = [&](std::size_t prime_index, std::size_t i) {
        return arrays.data() + prime_index * step + i * stride;
    };
    transforms.run(factors, [&](std::size_t index) {
        return row_work(array(index, 0), stride, factors.size(), sums,
                        kept != nullptr ? kept->values.data() + index * stride : nullptr);
    });

    Recombination job = recombination_for(shape);
    for (std::size_t i = 0; i < sums.size(); ++i) {
        for (int index = 0; index < shape.primes; ++index) job.residues[index] = array(index, i);
        job.out = sums[i].out.data();
        job.first_limb = sums[i].first_limb;
        job.end_limb = job.first_limb + sums[i].out.size();
        write_window(context.threads, sums[i], shape.chunk_bits / 2,
                     [&](std::size_t begin, std::size_t end) {
                         return kernel_of(context.instruction_set).recombine(job, begin, end);
                     });
    }
}

}  // namespace dcompute::detail::ntt
