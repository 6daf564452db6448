#include "tools/program/batch/sha256.hpp"

#include <fcntl.h>
#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <nettle/version.h>
#include <sys/stat.h>

#include <array>
#include <cstdint>

#include "engine/system/descriptor.hpp"

namespace dcompute::detail::cli {
namespace {

class Sha256 {
public:
    Sha256() { sha256_init(&state_); }

    void add(std::string_view bytes) {
        sha256_update(&state_, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
    }

    std::string finish() {
        std::array<std::uint8_t, SHA256_DIGEST_SIZE> digest{};
#if NETTLE_VERSION_MAJOR >= 4
        sha256_digest(&state_, digest.data());
#else
        sha256_digest(&state_, digest.size(), digest.data());
#endif
        std::string text(BASE16_ENCODE_LENGTH(digest.size()), '\0');
        base16_encode_update(text.data(), digest.size(), digest.data());
        return text;
    }

private:
    sha256_ctx state_{};
};

}  // namespace

std::string sha256_of(std::string_view bytes) {
    Sha256 hash;
    hash.add(bytes);
    return hash.finish();
}

std::optional<std::string> sha256_of_files(std::span<const std::filesystem::path> paths) {
    Sha256 hash;
    std::array<char, 1 << 16> buffer;
    for (const std::filesystem::path& path : paths) {
        // Opening a FIFO would take its writer away from the job.
        struct stat facts {};
        if (stat(path.c_str(), &facts) != 0 || !S_ISREG(facts.st_mode)) return std::nullopt;
        const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
        for (ssize_t count = 0; (count = read(file.get(), buffer.data(), buffer.size())) != 0;) {
            if (count < 0) return std::nullopt;
            hash.add({buffer.data(), static_cast<std::size_t>(count)});
        }
    }
    return hash.finish();
}

}  // namespace dcompute::detail::cli
