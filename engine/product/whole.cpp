#include "engine/product/whole.hpp"

#include "engine/product/cost.hpp"
#include "engine/product/fftw/multiply.hpp"
#include "engine/product/linear.hpp"
#include "engine/product/transform.hpp"
#include "engine/runtime/parallel.hpp"

namespace dcompute::detail {
namespace {

/// A direct product with a short factor is threaded from this many steps on, in pieces that stay in
/// the first cache. Otherwise it would be slower than the transforms for a longer factor.
constexpr std::size_t min_threaded_steps = std::size_t{1} << 16;
constexpr std::size_t direct_piece_limbs = ifma::max_longer_limbs;

bool pieces_pay(const Context& context, std::size_t longer, std::size_t shorter) {
    return shorter > cost::piece_ratio && longer > cost::piece_ratio * shorter &&
           cost::pieces(context, longer, shorter) < cost::direct(context, longer, shorter);
}

/// Cuts the longer factor into pieces of `step` limbs, for multiply(product, piece). A task adds up
/// its own pieces in place. The tasks' products overlap, and their upper parts are added last.
void add_up_pieces(int threads, MutableLimbs out, Limbs longer, std::size_t step,
                   FunctionRef<void(MutableLimbs, Limbs)> multiply) {
    const std::size_t overlap = out.size() - longer.size();
    const std::size_t count = ceil_div(longer.size(), step);
    const std::size_t tasks = threads == 1 ? 1 : std::min<std::size_t>(count, 16 * threads);
    const auto boundary = [&](std::size_t i) {
        return std::min(count * i / tasks * step, longer.size());
    };
    const Buffer<Limb> uppers(tasks * overlap);
    parallel_for(threads, tasks, [&](std::size_t i) {
        const Buffer<Limb> buffer(step + overlap);
        const MutableLimbs upper = uppers.span().subspan(i * overlap, overlap);
        std::ranges::fill(upper, 0);
        for (std::size_t at = boundary(i); at < boundary(i + 1); at += step) {
            const Limbs piece = longer.subspan(at, std::min(step, longer.size() - at));
            const MutableLimbs product = buffer.span().first(piece.size() + overlap);
            multiply(product, piece);
            // With what the pieces below pass up, it is still below B^product.size().
            mpn_add(product.data(), product.data(), length(product), upper.data(), length(upper));
            std::copy_n(product.data(), piece.size(), &out[at]);
            std::ranges::copy(product.last(overlap), upper.begin());
        }
    });
    std::ranges::fill(out.last(overlap), 0);
    for (std::size_t i = 0; i < tasks; ++i) {
        add_shifted(out, uppers.span().subspan(i * overlap, overlap),
                    bits_in_limbs(boundary(i + 1)), false);
    }
}

/// The short factor is transformed once.
void transform_in_pieces(const Context& context, MutableLimbs out, Limbs longer, Limbs shorter) {
    const std::size_t wanted =
        ceil_div(longer.size(), ceil_div(longer.size(), cost::piece_limbs(shorter.size())));
    const Spectrum kept(context, shorter, bits_in_limbs(wanted + shorter.size()));
    const std::size_t step = kept.capacity_bits() / limb_bits - shorter.size();
    // A short piece has no work for a second thread, however few the pieces are.
    const bool side_by_side =
        longer.size() >= 4096 &&
        (step < 4096 || longer.size() >= 4 * static_cast<std::size_t>(context.threads) * step);
    const Context inner = context.with_threads(side_by_side ? 1 : context.threads);
    add_up_pieces(side_by_side ? context.threads : 1, out, longer, step,
                  [&](MutableLimbs product, Limbs piece) {
                      kept.multiply_window(inner, product, 0, {piece});
                  });
}

/// The threads for a direct product in pieces, or 0 if it is better done at once.
int direct_piece_threads(const Context& context, std::size_t longer, std::size_t shorter) {
    if (longer <= direct_piece_limbs) return 0;
    const int threads = longer * shorter >= min_threaded_steps ? context.threads : 1;
    const bool is_shared = threads > 1 && cost::piece_ratio * shorter < direct_piece_limbs;
    return is_shared || ifma::pays(context, longer, shorter) ? threads : 0;
}

void direct_product(const Context& context, MutableLimbs out, Limbs a, Limbs b) {
    if (a.size() < b.size()) std::swap(a, b);
    if (a.size() <= ifma::max_longer_limbs && ifma::pays(context, a.size(), b.size())) {
        ifma::multiply(out.data(), a.data(), a.size(), b.data(), b.size());
    } else if (a.data() == b.data() && a.size() == b.size()) {
        mpn_sqr(out.data(), a.data(), length(a));
    } else {
        mpn_mul(out.data(), a.data(), length(a), b.data(), length(b));
    }
}

}  // namespace

void whole_product(const Context& context, MutableLimbs out, Limbs a, Limbs b) {
    if (a.size() < b.size()) std::swap(a, b);
    const Multiplier multiplier = context.large_multiplier();
    if (multiplier == Multiplier::fftw && b.size() >= fftw::min_limbs) {
        context.check_stop();
        fftw::multiply(context, out, a, b);
    } else if (multiplier == Multiplier::ntt && pieces_pay(context, a.size(), b.size())) {
        transform_in_pieces(context, out, a, b);
    } else if (const int threads = direct_piece_threads(context, a.size(), b.size())) {
        add_up_pieces(threads, out, a, direct_piece_limbs, [&](MutableLimbs product, Limbs piece) {
            direct_product(context, product, piece, b);
        });
    } else {
        direct_product(context, out, a, b);
    }
}

double whole_product_cost(const Context& context, std::size_t a_limbs, std::size_t b_limbs) {
    const auto [shorter, longer] = std::minmax(a_limbs, b_limbs);
    return pieces_pay(context, longer, shorter) ? cost::pieces(context, longer, shorter)
                                                : cost::direct(context, longer, shorter);
}

}  // namespace dcompute::detail
