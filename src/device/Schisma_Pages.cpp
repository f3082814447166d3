#include "Schisma_Pages.hpp"

#include "Schisma_Memory.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <mutex>
#include <new>

// GCC and Clang have different names for it.
#if defined(__SANITIZE_ADDRESS__)
#define SCHISMA_SANITIZES_ADDRESSES
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SCHISMA_SANITIZES_ADDRESSES
#endif
#endif

#if defined(__linux__) && !defined(SCHISMA_SANITIZES_ADDRESSES)
#include <sys/mman.h>
#include <cstdlib>
#include <string_view>
#define SCHISMA_HAVE_REGIONS
#endif

namespace Schisma {
namespace {

constexpr std::size_t cacheLine = 64;

#ifdef SCHISMA_HAVE_REGIONS
constexpr std::size_t hugePage = 2 << 20;
/// Address space only: a page takes memory once it is touched.
constexpr std::size_t usualRegion = 32 * hugePage;

constexpr std::size_t roundedUp(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

/// Hands out the first gap that fits, and gives the system back each huge page that falls empty.
class Regions {
 public:
  void* take(std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    const auto fits = [&](const auto& gap) { return gap.second.size >= bytes; };
    auto gap = std::find_if(gaps_.begin(), gaps_.end(), fits);
    if (gap == gaps_.end()) {
      // Under a tight `ulimit`, address space is not free.
      const std::size_t least = canAllocate(4 * usualRegion) ? usualRegion : 0;
      gap = addRegion(std::max(least, roundedUp(bytes, hugePage)));
    }
    char* const memory = gap->first;
    // Giving back may not fail, so each piece gets its entry now.
    taken_.emplace(memory, Piece{bytes, gap->second.region});
    auto rest = gaps_.extract(gap);
    rest.key() += bytes;
    rest.mapped().size -= bytes;
    if (rest.mapped().size > 0) gaps_.insert(std::move(rest));
    bytesInUse_ += bytes;
    return memory;
  }

  void giveBack(char* memory) {
    const std::lock_guard lock(mutex_);
    auto gap = gaps_.insert(taken_.extract(memory)).position;
    const std::size_t bytes = gap->second.size;
    bytesInUse_ -= bytes;
    joinWithNext(gap);
    if (gap != gaps_.begin()) {
      const auto before = std::prev(gap);
      if (joinWithNext(before)) gap = before;
    }
    const Region region = gap->second.region;
    if (gap->second.size == region.size) {
      munmap(region.mapping, region.size + hugePage);
      gaps_.erase(gap);
      return;
    }
    char* const from = std::max(pageAbove(gap->first), pageAbove(memory + 1) - hugePage);
    char* const to = std::min(pageAbove(gap->first + gap->second.size + 1) - hugePage, pageAbove(memory + bytes));
    if (from < to) madvise(from, to - from, MADV_DONTNEED);
  }

  std::size_t bytesInUse() {
    const std::lock_guard lock(mutex_);
    return bytesInUse_;
  }

 private:
  struct Region {
    void* mapping;  ///< a huge page longer, so that the region can start on one and touches no other region
    std::size_t size;
  };

  struct Piece {
    std::size_t size;
    Region region;
  };
  using Pieces = std::map<char*, Piece>;

  static char* pageAbove(char* address) {
    const auto number = reinterpret_cast<std::uintptr_t>(address);
    return address + (roundedUp(number, hugePage) - number);
  }

  Pieces::iterator addRegion(std::size_t size) {
    void* const mapping = mmap(nullptr, size + hugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) throw std::bad_alloc();
    char* const begin = pageAbove(static_cast<char*>(mapping));
    madvise(begin, size, MADV_HUGEPAGE);  // if that is refused, ordinary pages serve
    return gaps_.emplace(begin, Piece{size, {mapping, size}}).first;
  }

  bool joinWithNext(Pieces::iterator gap) {
    const auto next = std::next(gap);
    if (next == gaps_.end() || gap->first + gap->second.size != next->first) return false;
    gap->second.size += next->second.size;
    gaps_.erase(next);
    return true;
  }

  std::mutex mutex_;
  Pieces gaps_, taken_;
  std::size_t bytesInUse_ = 0;
};

/// Never destroyed, since a solver in a static variable may outlive it.
Regions& regions() {
  static auto* const all = new Regions;
  return *all;
}

/// The variable is read once, so that an array goes back to where it came from.
bool belongsInRegion(std::size_t bytes) {
  static const char* const setting = std::getenv("SCHISMA_HUGE_PAGES");
  static const bool isOn =
      setting == nullptr || (std::string_view(setting) != "0" && std::string_view(setting) != "OFF");
  return isOn && bytes >= fewestPagedBytes;
}
#endif

}  // namespace

void* takePages(std::size_t bytes) {
#ifdef SCHISMA_HAVE_REGIONS
  if (belongsInRegion(bytes)) {
    auto* const memory = static_cast<char*>(regions().take(roundedUp(bytes, cacheLine)));
    // Threads that came to a new page together would each clear one, and all but one in vain.
    if (bytes <= 2 * hugePage) memory[0] = memory[bytes / 2] = memory[bytes - 1] = 0;
    return memory;
  }
#endif
  return ::operator new (bytes, std::align_val_t{cacheLine});
}

void returnPages(void* memory, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef SCHISMA_HAVE_REGIONS
  if (belongsInRegion(bytes)) return regions().giveBack(static_cast<char*>(memory));
#endif
  ::operator delete (memory, std::align_val_t{cacheLine});
}

std::size_t pagedBytes() {
#ifdef SCHISMA_HAVE_REGIONS
  return regions().bytesInUse();
#else
  return 0;
#endif
}

}  // namespace Schisma
