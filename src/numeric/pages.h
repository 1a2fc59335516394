// Fresh memory costs a fault for each page that is first touched. In a virtual machine that can take longer
// than to compute what goes into the page.
#pragma once

#include <cstddef>
#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace hiasim {

// Asks for large pages under an array that is about to be filled. It is only a hint.
template <class Value>
void use_large_pages([[maybe_unused]] Value* values, [[maybe_unused]] std::size_t count) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLargePage = std::size_t{1} << 21U;
  void* first = values;
  std::size_t bytes = count * sizeof(Value);
  if (std::align(kLargePage, kLargePage, first, bytes) != nullptr) {
    madvise(first, bytes - bytes % kLargePage, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace hiasim
