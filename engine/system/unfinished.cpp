#include "engine/system/unfinished.hpp"

#include <unistd.h>

#include <array>

#include "dcompute/error.hpp"

namespace dcompute::detail {
namespace {

constinit std::array<std::atomic<const char*>, 1024> temporary_paths{};

}  // namespace

TemporaryPath::TemporaryPath(std::string path) : path_(std::move(path)) {
    for (auto& slot : temporary_paths) {
        const char* empty = nullptr;
        if (slot.compare_exchange_strong(empty, c_str())) {
            slot_ = &slot;
            return;
        }
    }
    throw LimitError("too many files are being written at once");
}

TemporaryPath::~TemporaryPath() {
    unlink(c_str());
    *slot_ = nullptr;
}

void remove_temporary_paths() noexcept {
    for (const auto& slot : temporary_paths) {
        if (const char* path = slot) unlink(path);
    }
}

}  // namespace dcompute::detail
