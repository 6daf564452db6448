#include "engine/runtime/context.hpp"

#include <omp.h>

#include <initializer_list>

#include "dcompute/error.hpp"

namespace dcompute::detail {

bool is_available(InstructionSet set) {
#if defined(__x86_64__)
    if (set == InstructionSet::avx2) {
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    }
    if (set == InstructionSet::avx512) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw");
    }
    if (set == InstructionSet::ifma) {
        return is_available(InstructionSet::avx512) && __builtin_cpu_supports("avx512ifma") &&
               __builtin_cpu_supports("avx512vbmi");
    }
#elif defined(__aarch64__)
    if (set == InstructionSet::neon) return true;
#endif
    return set == InstructionSet::portable;
}

bool splits_wide_vectors() {
#if defined(__x86_64__)
    return __builtin_cpu_is("amdfam19h");
#else
    return false;
#endif
}

InstructionSet best_instruction_set() {
    for (const auto set : {InstructionSet::ifma, InstructionSet::avx512, InstructionSet::avx2,
                           InstructionSet::neon}) {
        if (is_available(set)) return set;
    }
    return InstructionSet::portable;
}

void Context::check_stop() const {
    if (stop != nullptr && stop->stop_requested()) throw Cancelled();
}

int default_threads() {
    return omp_get_max_threads();
}

}  // namespace dcompute::detail
