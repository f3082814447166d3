#ifndef SCHISMA_MIRRORED_HPP
#define SCHISMA_MIRRORED_HPP

#include "Schisma_Array.hpp"

namespace Schisma {

/// An array that both the host and a device work on. Where they share their memory, it is stored once.
template <class T, class Device>
class Mirrored {
 public:
  /// Keeps none of the old items.
  void resize(std::size_t size) {
    size_ = size;
    reserve(onHost_, "mirrored", size);
    if constexpr (!isInHostMemory<Device>) reserve(onDevice_, "mirrored", size);
  }
  template <class Items>
  void assign(const Items& items) {
    resize(items.size());
    std::copy(items.begin(), items.end(), host());
    copyToDevice();
  }

  std::size_t size() const { return size_; }
  T* host() const { return onHost_.data(); }
  T* device() const { return isInHostMemory<Device> ? onHost_.data() : onDevice_.data(); }

  void copyToDevice() const {
    if constexpr (!isInHostMemory<Device>) Kokkos::deep_copy(used(onDevice_), used(onHost_));
  }
  void copyToHost() const {
    if constexpr (!isInHostMemory<Device>) Kokkos::deep_copy(used(onHost_), used(onDevice_));
  }

 private:
  template <class Where>
  auto used(const Array<T, Where>& items) const {
    return Kokkos::View<T*, Where, Kokkos::MemoryUnmanaged>(items.data(), size_);
  }

  std::size_t size_ = 0;
  Array<T, HostDevice> onHost_;
  Array<T, Device> onDevice_;
};

}  // namespace Schisma

#endif
