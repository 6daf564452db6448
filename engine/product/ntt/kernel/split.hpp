// Cuts a number into chunks and reduces them, a vector at a time.
#pragma once

#include "engine/product/ntt/kernel.hpp"
#include "engine/product/ntt/kernel/integer_butterflies.hpp"
#include "engine/product/ntt/kernel/prefetcher.hpp"

namespace dcompute::detail::ntt {

/// The most that an `Isa::ChunkLoader` reads for one vector.
inline constexpr std::int64_t loaded_bytes = 128;

template <class Isa>
class Splitter {
public:
    /// It makes doubles, or else the values of the butterflies.
    Splitter(const Prime& prime, const Source& source, bool makes_values)
        : field_(prime),
          zero_(makes_values ? Steps<Isa>(prime).to_value(Vec{}) : Vec{}),
          low_bias_(Field<Isa>::all(0x1p52) - zero_),
          source_(source),
          loader_(source.chunk_bits, static_cast<int>(-source.shift_bits & 7)),
          high_mask_(Bits{} + ((Limb{1} << (source.chunk_bits - low_bits)) - 1)) {}

    /// Writes `count` chunks from `first` on, both multiples of the lanes.
    void operator()(double* out, std::size_t first, std::size_t count) const {
        const Splitter self = *this;
        const std::int64_t step = static_cast<std::int64_t>(Isa::lanes) * source_.chunk_bits / 8;
        std::int64_t byte = byte_of(first);
        const double* const end = out + count;
        const auto write_until = [&](std::int64_t last_byte, const auto& vector) {
            for (; out < end && byte <= last_byte; out += Isa::lanes, byte += step) {
                Field<Isa>::store(out, vector());
            }
        };
        const auto zero = [&] { return self.zero_; };
        const auto edge = [&] { return edge_chunks(byte); };
        write_until(-step - 1, zero);
        write_until(-1, edge);
        write_until(self.source_.size - loaded_bytes,
                    [&] { return self.chunks(self.source_.bytes + byte); });
        write_until(source_.size - 1, edge);
        write_until(INT64_MAX, zero);
    }

    /// For `count` chunks from `first` on in each of several rows, as far as the number reaches.
    [[nodiscard]] Prefetcher<Isa> prefetcher(std::size_t first, std::size_t count,
                                             std::size_t row_length, std::size_t rows) const {
        const std::int64_t stride = byte_of(row_length) - byte_of(0);
        std::int64_t byte = byte_of(first);
        for (; byte < 0 && rows > 0; --rows) byte += stride;
        if (rows == 0 || byte >= source_.size) return {};
        const std::size_t filled_rows = (source_.size - byte - 1) / stride + 1;
        return {source_.bytes + byte, count * source_.chunk_bits / 8 + loaded_bytes,
                static_cast<std::size_t>(stride), filled_rows < rows ? filled_rows : rows};
    }

private:
    using Vec = typename Isa::Vec;
    using Bits = typename Isa::Bits;

    static constexpr int low_bits = 46;

    [[nodiscard]] std::int64_t byte_of(std::size_t chunk) const {
        return (static_cast<std::int64_t>(chunk) * source_.chunk_bits - source_.shift_bits) >> 3;
    }

    /// (2^52 + field) * unit, by writing the field into the mantissa.
    static Vec biased(Bits field, double unit) {
        return reinterpret_cast<Vec>(field |
                                     reinterpret_cast<Bits>(Field<Isa>::all(0x1p52 * unit)));
    }

    [[nodiscard]] Vec chunks(const unsigned char* bytes) const {
        Bits first;
        Bits second;
        loader_.load(bytes, first, second);
        const Bits shift = loader_.shifts;
        const Bits low = (first >> shift) & ((Limb{1} << low_bits) - 1);
        const Bits high =
            (first >> (shift + low_bits) | second << (64 - low_bits - shift)) & high_mask_;
        constexpr double high_unit = Limb{1} << low_bits;
        return (biased(low, 1) - low_bias_) +
               field_.reduce(biased(high, high_unit) - 0x1p52 * high_unit);
    }

    [[nodiscard, gnu::noinline]] Vec edge_chunks(std::int64_t byte) const {
        unsigned char padded[loaded_bytes]{};
        const std::int64_t begin = byte < 0 ? 0 : byte;
        const std::int64_t end =
            byte + loaded_bytes < source_.size ? byte + loaded_bytes : source_.size;
        if (begin < end)
            __builtin_memcpy(padded + (begin - byte), source_.bytes + begin, end - begin);
        return chunks(padded);
    }

    Field<Isa> field_;
    /// What stands for zero: every chunk is shifted by it.
    Vec zero_;
    Vec low_bias_;
    Source source_;
    typename Isa::ChunkLoader loader_;
    Bits high_mask_;
};

}  // namespace dcompute::detail::ntt
