// Shooting takes and frees megabytes of factors for every orbit. Left alone, the C library would hand them
// back to the system each time, and every page would have to be cleared and mapped again.

#include <malloc.h>

namespace morphorod::program {
namespace {

[[gnu::constructor]] void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int largest_from_heap = 32 << 20, most_kept = 128 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_from_heap);
  mallopt(M_TRIM_THRESHOLD, most_kept);
#endif
}

}  // namespace
}  // namespace morphorod::program
