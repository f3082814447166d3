#ifndef SCHISMA_EXCHANGE_HPP
#define SCHISMA_EXCHANGE_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <memory>
#include <vector>

#include "Schisma_Block.hpp"
#include "Schisma_Compat.hpp"
#include "Schisma_TransferKernels.hpp"

namespace Schisma {

/// A fixed pattern of messages between neighbouring ranks.
///
/// Tpetra::Import is not used here: it allocates in every call, and it cannot carry float where Trilinos was
/// built for double alone.
class Exchange {
 public:
  struct Message {
    int rank;
    int items;
  };

  Exchange();
  /// Items lie in the buffers in the order of their messages. Collective.
  Exchange(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, std::vector<Message> sends,
           std::vector<Message> receives);

  /// The same messages the other way.
  Exchange reversed() const;

  /// The same messages with a run of items in the place of each one. It fills in where the runs that arrive start.
  /// Collective.
  Exchange ofRuns(const HostVector<int>& sentStart, HostVector<int>& receivedStart) const;
  int receivedItems() const;
  /// The rank that each of those comes from.
  std::vector<int> senders() const;
  void start(const void* out, void* in, std::size_t itemBytes) const;
  void finish() const;

 private:
  struct Requests;
  std::vector<Message> sends_;
  std::vector<Message> receives_;
  std::shared_ptr<Requests> requests_;
};

/// One message for each run of equal ranks.
template <class Items, class RankOf>
std::vector<Exchange::Message> messagesFor(const Items& items, const RankOf& rankOf) {
  std::vector<Exchange::Message> messages;
  for (const auto& item : items) {
    if (messages.empty() || messages.back().rank != rankOf(item)) messages.push_back({rankOf(item), 0});
    ++messages.back().items;
  }
  return messages;
}

/// Sends chosen items of a device array through an Exchange. It allocates only for wider items than before.
template <class T, class Device>
class Halo {
 public:
  /// A staged halo passes through the host, for an MPI that cannot read the device's memory.
  Halo(Exchange exchange, Array<int, Device> sentItems,
       bool isStaged = !isInHostMemory<Device> && !Compat::mpiReadsDeviceMemory())
      : exchange_(std::move(exchange)),
        sentItems_(std::move(sentItems)),
        isStaged_(isStaged),
        out_{sentItems_.size()},
        in_{static_cast<std::size_t>(exchange_.receivedItems())} {
    setWidth(2);
  }

  /// The same pattern with buffers of its own.
  Halo twin() const { return {exchange_, sentItems_, isStaged_}; }

  /// Number k of item i is from[i * itemStride + k * planeStride].
  void start(const T* from, std::ptrdiff_t itemStride, std::ptrdiff_t planeStride, int width) {
    if (isIdle()) return;
    setWidth(width);
    packItems<Device>(sentItems_, from, itemStride, planeStride, width, out_.onDevice.data());
    post(exchange_, out_, in_);
  }

  /// What arrived, item by item. It stays valid until the next start().
  const T* finish() { return isIdle() ? nullptr : await(exchange_, in_); }

  /// For the adjoint of an exchange: zeros in the shape of what finish() returns, to add to.
  T* clearedGhosts(int width) {
    setWidth(width);
    Kokkos::deep_copy(executionSpace<Device>(), used(in_.onDevice, in_), T(0));
    return in_.onDevice.data();
  }

  /// Sends those back, and adds each to the item that it stands for. The strides are as in start().
  void addToOwners(T* into, std::ptrdiff_t itemStride, std::ptrdiff_t planeStride) {
    if (isIdle()) return;
    const Exchange back = exchange_.reversed();
    post(back, in_, out_);
    addItems<Device>(sentItems_, await(back, out_), width_, itemStride, planeStride, into);
  }

 private:
  struct Buffer {
    std::size_t items = 0;
    Array<T, Device> onDevice{};
    Array<T, PinnedDevice> staged{};
  };

  bool isIdle() const { return out_.items == 0 && in_.items == 0; }

  void setWidth(int width) {
    width_ = width;
    for (Buffer* buffer : {&out_, &in_}) {
      reserve(buffer->onDevice, "halo", buffer->items * width);
      if (isStaged_) reserve(buffer->staged, "halo", buffer->items * width);
    }
  }

  template <class View>
  auto used(const View& numbers, const Buffer& buffer) const {
    return Kokkos::View<T*, typename View::device_type, Kokkos::MemoryUnmanaged>(numbers.data(), buffer.items * width_);
  }

  void post(const Exchange& exchange, Buffer& from, Buffer& to) {
    if (isStaged_) Kokkos::deep_copy(executionSpace<Device>(), used(from.staged, from), used(from.onDevice, from));
    // This also waits for the kernels that still read the last ghosts.
    if constexpr (!runsOnHost<Device>) executionSpace<Device>().fence();
    spend(priceOfAMessage);
    const auto address = [&](Buffer& buffer) { return isStaged_ ? buffer.staged.data() : buffer.onDevice.data(); };
    exchange.start(address(from), address(to), width_ * sizeof(T));
  }

  const T* await(const Exchange& exchange, Buffer& to) {
    exchange.finish();
    if (isStaged_) Kokkos::deep_copy(executionSpace<Device>(), used(to.onDevice, to), used(to.staged, to));
    return to.onDevice.data();
  }

  Exchange exchange_;
  Array<int, Device> sentItems_;
  bool isStaged_;
  int width_ = 0;
  Buffer out_, in_;
};

}  // namespace Schisma

#endif
