// The search for points where a formula is undefined.
#pragma once

#include "mpverify/range/task.hpp"

namespace dcompute::detail {

/// A node that is undefined on part of the box, or could not be shown to be defined on all of it.
struct DomainReport {
    const Node* node = nullptr;
    bool is_certain = false;
    bool is_everywhere = false;
};

template <class T>
DomainReport search_domain(const Forms<T>& forms, const FuzzyBox<T>& box, std::uint64_t max_boxes);

}  // namespace dcompute::detail
