// Aberth's iteration moves guesses at all roots above the axis at once, and nothing rests on it.
// Each is repelled by the others, by their conjugates and by the real roots. The proof is that some
// root lies within n |f(z) / f'(z)| of any z, and that the discs are as many as the roots and far
// apart.
#include "mpverify/solve/roots/complex_roots.hpp"

#include <atomic>
#include <cmath>

#include "dcompute/error.hpp"
#include "engine/runtime/parallel.hpp"
#include "mpverify/solve/roots/starting_points.hpp"

namespace dcompute::detail {
namespace {

/// The sum over the other roots only steers, so a few bits will do.
constexpr std::int64_t steering_bits = 48;
constexpr std::int64_t step_accuracy_bits = 16;

/// (re + i im) 2^twos.
struct Rough {
    explicit Rough(const ComplexBall& z)
        : twos(z.upper_bound().top_bits()),
          re(scaled(z.re, -twos).to_double()),
          im(scaled(z.im, -twos).to_double()) {}

    std::int64_t twos;
    double re;
    double im;
};

/// 2^bits, as far as that matters beside 1.
double capped_power(std::int64_t bits) {
    return std::bit_cast<double>((std::clamp<std::int64_t>(bits, -200, 200) + 1023) << 52);
}

class Aberth {
public:
    Aberth(const Context& context, const ZPoly& f, std::vector<RealRoot> real)
        : context_(context),
          rough_{context.with_threads(1), steering_bits},
          f_(std::make_shared<const RootPolynomial>(f)),
          real_(std::move(real)),
          real_balls_(real_.size()),
          is_blurred_(real_.size()) {
        parallel_for(context.threads, real_.size(), [&](std::size_t i) {
            real_balls_[i] = real_[i].enclose_relative(rough_.context, steering_bits);
        });
        for (ComplexBall& z : starting_points(context.unmonitored(), f, real_balls_))
            estimates_.push_back({std::move(z)});
    }

    std::vector<ComplexRoot> run() {
        for (;; context_.advance(0)) {
            place_nodes();
            parallel_for(context_.threads, estimates_.size(), [&](std::size_t i) {
                if (!estimates_[i].is_settled) improve(estimates_[i], i);
            });
            if (!std::ranges::all_of(estimates_, &Estimate::is_settled)) continue;
            if (are_isolated()) break;
            strictness_bits_ *= 2;
            for (Estimate& estimate : estimates_) estimate.is_settled = false;
        }
        std::vector<ComplexRoot> roots;
        roots.reserve(estimates_.size());
        for (const Estimate& estimate : estimates_) {
            roots.emplace_back(f_, estimate.z, estimate.radius, estimate.precision_bits);
        }
        return roots;
    }

private:
    struct Estimate {
        ComplexBall z;
        std::int64_t precision_bits = limb_bits;
        Magnitude radius = Magnitude::infinity();
        /// Its disc is small beside the distance to the other estimates, so it rests.
        bool is_settled = false;
    };

    /// The sum of 1 / (z - node) over the other nodes, and about the distance to the nearest.
    struct Repulsion {
        ComplexBall sum;
        Magnitude nearest;
    };

    /// The estimates as they were before this round, and then the real roots.
    void place_nodes() {
        nodes_.clear();
        for (const Estimate& estimate : estimates_) nodes_.push_back(estimate.z);
        for (std::size_t i = 0; i < real_.size(); ++i) {
            if (is_blurred_[i].exchange(false)) {
                real_balls_[i] =
                    real_[i].enclose_relative(context_, 2 * real_balls_[i].accuracy_bits());
            }
            nodes_.push_back({real_balls_[i].midpoint(), 0});
        }
        rough_nodes_.clear();
        for (const ComplexBall& node : nodes_) rough_nodes_.emplace_back(node);
    }

    [[nodiscard]] Repulsion repulsion(std::size_t index) const {
        // Doubles cannot tell the distance of nearer nodes.
        constexpr double least_square = 0x1p-60;
        const Rough z = rough_nodes_[index];
        Repulsion near{{}, nodes_[index].upper_bound()};
        double re = 0;
        double im = 0;
        double nearest_square = 1;
        const auto add = [&](std::size_t j, double side) {
            const Rough& node = rough_nodes_[j];
            const double scale = capped_power(node.twos - z.twos);
            const double dx = z.re - node.re * scale;
            const double dy = z.im - side * node.im * scale;
            const double square = dx * dx + dy * dy;
            if (square < least_square) return add_near(near, index, j, side < 0);
            const double inverse = 1 / square;
            re += dx * inverse;
            im -= dy * inverse;
            nearest_square = std::min(nearest_square, square);
        };
        for (std::size_t j = 0; j < nodes_.size(); ++j) {
            if (j != index) add(j, 1);
            if (j < estimates_.size()) add(j, -1);
        }
        const auto ball = [&](double x) { return scaled(Ball::from_double(x), -z.twos); };
        return {
            subtract(rough_, near.sum, {ball(-re), ball(-im)}).midpoint(),
            std::min(near.nearest,
                     Ball::from_double(std::sqrt(nearest_square)).upper_bound().scaled(z.twos))};
    }

    void add_near(Repulsion& near, std::size_t index, std::size_t j, bool is_conjugate) const {
        const ComplexBall& node = nodes_[j];
        const ComplexBall gap = subtract(
            exact_arithmetic(), {node.re, is_conjugate ? -node.im : node.im}, nodes_[index]);
        near.nearest = std::min(near.nearest, gap.lower_bound());
        if (!gap.lower_bound().is_zero())
            near.sum = subtract(rough_, near.sum, divide(rough_, {1, 0}, gap));
        if (j < estimates_.size()) return;
        const std::size_t real = j - estimates_.size();
        if (real_balls_[real].radius().scaled(step_accuracy_bits) > gap.lower_bound())
            is_blurred_[real] = true;
    }

    /// f / f', with a few right bits unless the derivative vanishes.
    [[nodiscard]] ComplexBall newton_step(Estimate& estimate) const {
        const auto accurately = [&](const BallPolynomial& f) {
            for (;; estimate.precision_bits += estimate.precision_bits / 4 + limb_bits / 2) {
                context_.check_stop();
                ComplexBall value = f(rough_.with_precision(estimate.precision_bits), estimate.z);
                if (value.has_accuracy(step_accuracy_bits)) return value;
            }
        };
        const ComplexBall value = accurately(f_->value);
        return divide(rough_, value, accurately(f_->slope));
    }

    [[nodiscard]] Magnitude clearance(const Estimate& estimate) const {
        return estimate.radius * Magnitude::above(isolation_ratio * degree_of(f_->exact));
    }

    void improve(Estimate& estimate, std::size_t index) const {
        const ComplexBall step = newton_step(estimate);
        estimate.radius = disc_radius(*f_, step);
        const auto [sum, nearest] = repulsion(index);
        estimate.is_settled = clearance(estimate).scaled(strictness_bits_) < nearest;
        if (estimate.is_settled) return;
        ComplexBall move = divide(rough_, step.midpoint(),
                                  subtract(rough_, {1, 0}, multiply(rough_, step, sum)).midpoint());
        if (nearest.is_zero() || !step.upper_bound().is_finite() ||
            !move.upper_bound().is_finite()) {
            // It sits on another node, or on a root of the derivative.
            const Magnitude reach = std::min(step.upper_bound(), estimate.z.upper_bound());
            const Ball nudge =
                Ball::from_magnitude(reach.is_zero() ? estimate.z.upper_bound() : reach);
            move = {scaled(nudge, -4), rough_.divide(-nudge, 19 + index)};
        }
        const std::int64_t unit = move.upper_bound().top_bits() - steering_bits;
        estimate.z =
            cut_to_unit(subtract(exact_arithmetic(), estimate.z, cut_to_unit(move, unit)), unit);
        estimate.z.im = estimate.z.im.is_zero() ? scaled(1, unit) : abs(std::move(estimate.z.im));
    }

    /// Of two discs that are too near, the wider one reaches the other's centre with twice its
    /// clearance.
    [[nodiscard]] bool are_isolated() {
        std::ranges::sort(estimates_, [](const Estimate& a, const Estimate& b) {
            return is_below(a.z.re, b.z.re);
        });
        const Arithmetic& exactly = exact_arithmetic();
        for (std::ptrdiff_t i = 0; i < std::ssize(estimates_); ++i) {
            const ComplexBall& z = estimates_[i].z;
            const Magnitude reach = clearance(estimates_[i]).scaled(1);
            if (z.im.sign() <= 0 || z.im.lower_bound() <= reach) return false;
            for (const std::ptrdiff_t way : {-1, 1}) {
                for (std::ptrdiff_t j = i + way; j >= 0 && j < std::ssize(estimates_); j += way) {
                    if (exactly.subtract(z.re, estimates_[j].z.re).lower_bound() > reach) break;
                    if (exactly.subtract(z.im, estimates_[j].z.im).lower_bound() <= reach)
                        return false;
                }
            }
        }
        return true;
    }

    const Context& context_;
    Arithmetic rough_;
    std::shared_ptr<const RootPolynomial> f_;
    std::vector<RealRoot> real_;
    std::vector<Ball> real_balls_;
    /// An estimate has come too near for that ball.
    mutable std::vector<std::atomic<bool>> is_blurred_;
    std::vector<Estimate> estimates_;
    std::vector<ComplexBall> nodes_;
    std::vector<Rough> rough_nodes_;
    std::int64_t strictness_bits_ = 4;
};

}  // namespace

std::vector<ComplexRoot> isolate_upper_roots(const Context& context, const ZPoly& f,
                                             std::vector<RealRoot> real) {
    const std::size_t count = (degree_of(f) - real.size()) / 2;
    std::vector<ComplexRoot> roots =
        count == 0 ? std::vector<ComplexRoot>() : Aberth(context, f, std::move(real)).run();
    if (roots.size() != count)
        throw VerificationError("the complex roots are not as many as the degree asks");
    return roots;
}

}  // namespace dcompute::detail
