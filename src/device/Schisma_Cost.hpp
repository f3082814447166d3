#ifndef SCHISMA_COST_HPP
#define SCHISMA_COST_HPP

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

namespace Schisma {

template <class Device>
constexpr bool runsOnHost = Kokkos::SpaceAccessibility<typename Device::execution_space, Kokkos::HostSpace>::accessible;

/// Tests and counts set this, to run on the host the algorithms that a device gets.
inline bool& hostActsAsDevice() {
  static bool flag = false;
  return flag;
}

template <class Device>
bool actsAsDevice() {
  return !runsOnHost<Device> || hostActsAsDevice();
}

/// What a processor takes, in cycles of a 3 GHz core. Work is counted and priced, never timed, so that all ranks and
/// all runs decide alike.
struct Prices {
  double byte;    ///< that is streamed from memory or the last cache
  double gather;  ///< of one number by its index, in a vector kernel
  double visit;   ///< to one entry, by a loop that branches or scatters
  double flop;    ///< in a dense kernel of the BLAS
  double launch;
};

/// Measured on one core, with the kernels of this library.
constexpr Prices pricesOfACore{0.1, 0.55, 12, 0.1, 500};
/// From data sheets: memory a hundred times as fast as a core's, and five microseconds for a launch.
constexpr Prices pricesOfADevice{0.001, 0.005, 0.12, 0.1, 15000};
/// Two microseconds, as on a cluster's network.
constexpr double priceOfAMessage = 6000;

/// The work that a rank's `Device` takes for each kind of operation.
template <class Device>
struct Cost {
  static double streaming(double bytes) { return bytes * prices().byte / threads(); }
  static double gathering(double numbers) { return numbers * prices().gather / threads(); }
  static double visiting(double entries) { return entries * prices().visit / threads(); }
  /// By so many of the host's threads, whatever the device is.
  static double visitingOnHost(double entries, double threads = 1) { return entries * pricesOfACore.visit / threads; }
  static double dense(double flops) { return flops * pricesOfACore.flop; }
  static double launching(double count = 1) { return count * prices().launch; }
  /// A reduction waits for a message on each level of a tree.
  static double waiting(int ranks, double halos, double reductions) {
    return ranks == 1 ? 0 : priceOfAMessage * (halos + reductions * std::log2(ranks));
  }
  /// A device counts as one.
  static double threads() {
    static const double ofHost = runsOnHost<Device> ? typename Device::execution_space().concurrency() : 1;
    return actsAsDevice<Device>() ? 1 : ofHost;
  }

 private:
  static const Prices& prices() { return actsAsDevice<Device>() ? pricesOfADevice : pricesOfACore; }
};

namespace Details {
// Integers, so that a difference does not depend on what was counted before.
inline thread_local std::int64_t workSpent = 0;
inline thread_local std::int64_t workAllowed = std::numeric_limits<std::int64_t>::max();
}  // namespace Details

/// Every kernel and every stage of a set-up reports its work here, from the thread that launches it.
inline void spend(double work) { Details::workSpent += static_cast<std::int64_t>(work); }

/// Reads what this rank has spent since it was made.
class WorkMeter {
 public:
  double reading() const { return static_cast<double>(Details::workSpent - start_); }

 private:
  std::int64_t start_ = Details::workSpent;
};

/// Limits the work within its scope. Set-ups ask for what is left between their stages.
class WorkLimit {
 public:
  explicit WorkLimit(double work) : outer_(Details::workAllowed) {
    if (work < std::min(left(), 1e18)) Details::workAllowed = Details::workSpent + static_cast<std::int64_t>(work);
  }
  WorkLimit(const WorkLimit&) = delete;
  WorkLimit& operator=(const WorkLimit&) = delete;
  ~WorkLimit() { Details::workAllowed = outer_; }

  /// Infinite without a limit.
  static double left() {
    if (Details::workAllowed == std::numeric_limits<std::int64_t>::max()) return HUGE_VAL;
    return static_cast<double>(Details::workAllowed - Details::workSpent);
  }

 private:
  std::int64_t outer_;
};

}  // namespace Schisma

#endif
