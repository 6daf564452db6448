// Ranks that are threads of the test, with so small a budget that numbers of a few kilobytes take
// every far path, and a long run of bytes several exchanges.
#pragma once

#include <condition_variable>
#include <deque>
#include <thread>

#include "engine/far/ranks.hpp"
#include "tests/support/far_home.hpp"

namespace dcompute::detail {

class ThreadRanks {
public:
    static constexpr std::size_t exchange_bytes = 30'000;

    /// `others` is the context of the other ranks.
    explicit ThreadRanks(int count, std::vector<const far::Routine*> routines = {},
                         const Context& others = {})
        : routines_(std::move(routines)), pipes_(std::size_t{2} * count * count) {
        for (int rank = 0; rank < count; ++rank) {
            homes_.emplace_back(links_.emplace_back(*this, rank, count), budget, exchange_bytes);
        }
        for (int rank = 1; rank < count; ++rank) {
            threads_.emplace_back([this, rank, others] { homes_[rank].serve(others, routines_); });
        }
        context.threads = 2;
        context.home = &home();
    }
    ThreadRanks(const ThreadRanks&) = delete;
    ThreadRanks& operator=(const ThreadRanks&) = delete;
    ~ThreadRanks() {
        for (int rank = 1; rank < links_[0].size(); ++rank) links_[0].request(rank, Request::quit);
        for (std::thread& thread : threads_) thread.join();
    }

    far::Ranks& home() { return homes_[0]; }

    Context context;

private:
    static constexpr far::Budget budget{tiny_budget.near_limbs, 100'000, 128};

    /// The messages from one rank to another.
    struct Pipe {
        void put(std::string message) {
            const std::lock_guard lock(mutex);
            messages.push_back(std::move(message));
            filled.notify_one();
        }
        std::string take(std::size_t bytes) {
            std::unique_lock lock(mutex);
            filled.wait(lock, [&] { return !messages.empty(); });
            std::string message = std::move(messages.front());
            messages.pop_front();
            if (message.size() != bytes) throw std::logic_error("the ranks are out of step");
            return message;
        }

        std::mutex mutex;
        std::condition_variable filled;
        std::deque<std::string> messages;
    };

    class PipeLink final : public Link {
    public:
        PipeLink(ThreadRanks& all, int rank, int size) : all_(all), rank_(rank), size_(size) {}

        [[nodiscard]] int rank() const override { return rank_; }
        [[nodiscard]] int size() const override { return size_; }
        void request(int to, Request what) override {
            pipe(rank_, to).put({static_cast<char>(what)});
        }
        Request next_request() override { return static_cast<Request>(pipe(0, rank_).take(1)[0]); }
        void send(int to, std::span<const char> bytes) override {
            if (!bytes.empty()) pipe(rank_, to).put({bytes.data(), bytes.size()});
        }
        void receive(int from, std::span<char> bytes) override {
            if (!bytes.empty())
                pipe(from, rank_).take(bytes.size()).copy(bytes.data(), bytes.size());
        }

        void exchange(std::span<const Parcel<const std::byte>> sent,
                      std::span<const Parcel<std::byte>> received, bool /*may_wait*/) override {
            std::vector<std::size_t> totals(size_);
            for (const auto& [to, bytes] : sent) {
                totals[to] += bytes.size();
                if (totals[to] > exchange_bytes) throw std::logic_error("a run is too long");
                pipe(rank_, to, 1).put({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
            }
            // Every rank takes part, also one that has nothing to send.
            for (int to = 0; to < size_; ++to) pipe(rank_, to, 1).put({});
            for (const auto& [from, bytes] : received) {
                pipe(from, rank_, 1)
                    .take(bytes.size())
                    .copy(reinterpret_cast<char*>(bytes.data()), bytes.size());
            }
            for (int from = 0; from < size_; ++from) pipe(from, rank_, 1).take(0);
        }

    private:
        /// Exchanges have a channel of their own.
        Pipe& pipe(int from, int to, int channel = 0) {
            return all_.pipes_[(channel * size_ + from) * size_ + to];
        }

        ThreadRanks& all_;
        int rank_;
        int size_;
    };

    std::vector<const far::Routine*> routines_;
    std::vector<Pipe> pipes_;
    std::deque<PipeLink> links_;
    std::deque<far::Ranks> homes_;
    std::vector<std::thread> threads_;
};

/// Calls `test` with a context whose home is on disk, and then with those of so many ranks.
inline void in_each_home(std::initializer_list<int> rank_counts,
                         FunctionRef<void(const Context&)> test,
                         const std::vector<const far::Routine*>& routines = {}) {
    {
        const TinyHome home(tiny_budget, 2);
        test(home.context);
    }
    for (const int count : rank_counts) test(ThreadRanks(count, routines).context);
}

}  // namespace dcompute::detail
