// The folder of --checkpoint. A signal waits for its writes, and says how to resume.
#pragma once

#include "dcompute/error.hpp"
#include "engine/system/wording.hpp"
#include "series/stored/folder/checkpoint_folder.hpp"
#include "tools/program/system/sudden_end.hpp"

namespace dcompute::detail::cli {

struct Checkpoints {
    Checkpoints(std::string_view path, std::function<void(std::string_view)> warn)
        : farewell("stopped; the finished work is in " + in_quotes(path) +
                   ", so run the same command again to resume"),
          folder(path.empty() ? throw InputError("--checkpoint needs the name of a folder") : path,
                 std::move(warn), farewell.writes) {}

    Farewell farewell;
    CheckpointFolder folder;
};

}  // namespace dcompute::detail::cli
