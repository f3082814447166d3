#ifndef SCHISMA_TRIANGLE_HPP
#define SCHISMA_TRIANGLE_HPP

#include <climits>
#include <tuple>

#include "Schisma_HostFactors.hpp"
#include "Schisma_PackKernels.hpp"
#include "Schisma_TransferKernels.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {

/// Solves with I + T in place, for a strict triangle T whose rows are packed level by level.
///
/// A CPU takes the packs one after another, and a device needs a launch for each level. Where the entries of the
/// inverse die away fast, as in a time step, a device makes a few Jacobi sweeps x = b - T x instead (Anzt, Chow and
/// Dongarra, Euro-Par 2015). Along a steady flow they do not, and sweeps that are cut short diverge.
///
/// Kokkos Kernels has a solve by levels, but without an adjoint, and only for vectors of the triangle's own type.
template <class Value, int Planes, class Device>
class Triangle {
 public:
  using Rows = typename HostFactors<Value, Planes>::Triangle;

  void takePattern(const Rows& given, int rows, bool isUpper) {
    // Enough to sort rows of like length together, and few enough for what they read to stay in the first cache.
    constexpr int rowsInALevelOfACpu = 64;
    rows_ = rows;
    isUpper_ = isUpper;
    const bool isDevice = actsAsDevice<Device>();
    const int* const start = given.start.data();
    HostVector<int> lengths(rows);
    int reach = 0;
    for (int i = 0; i < rows; ++i) {
      lengths[i] = start[i + 1] - start[i];
      if (lengths[i] > 0) reach = std::max(reach, std::abs(given.columns(isUpper ? start[i + 1] - 1 : start[i]) - i));
    }
    Packing packing(
        lengths.data(),
        levelsOfTriangle(rows, start, given.columns.data(), isUpper, isDevice ? INT_MAX : rowsInALevelOfACpu),
        !isDevice);
    storage_.layOut(packing, reach <= std::numeric_limits<NearIndex>::max());
    firstPack_ = std::move(packing.firstPack);
    copy<true>(given);
    storage_.columns().copyToDevice();
    sweeps_ = isDevice ? sweepsToSettle() : 0;
  }

  /// Those of the same pattern.
  void takeValues(const Rows& given) { copy<false>(given); }

  /// Of one solve.
  double cost(int columns = 1) const {
    const double launches = sweeps_ > 0 ? 2.0 * sweeps_ : actsAsDevice<Device>() ? levels() : 0;
    return Cost<Device>::launching(launches) + std::max(1, sweeps_) * costOfPacks<Device>(storage_, Planes, columns);
  }
  int levels() const { return static_cast<int>(firstPack_.size()) - 1; }

  template <class T>
  using Column = Interleaved<T, Planes, 1>;

  template <class T>
  void solve(Column<T> x, bool adjoint) {
    if (sweeps_ > 0) {
      const Column<T> b = scratch<T>(0), last = scratch<T>(1);
      copy(x, b);
      for (int k = 0; k < sweeps_; ++k) {
        copy(x, last);
        copy(b, x);
        subtractProduct({0, storage_.packs()}, last, x, adjoint);
      }
    } else if (actsAsDevice<Device>()) {
      for (int k = 0; k < levels(); ++k) {
        const int level = adjoint ? levels() - 1 - k : k;
        subtractProduct({firstPack_[level], firstPack_[level + 1]}, x, x, adjoint);
      }
    } else if (adjoint) {
      storage_.onDevice([&](const auto& rows) { runBackwards(adjointPackProduct(rows, T(-1), x, x, false)); });
    } else {
      solve<T, 1>(x, false);
    }
  }

  /// On a CPU, and not for the adjoint, it takes several columns too.
  template <class T, int Columns>
  void solve(Interleaved<T, Planes, Columns> x, bool /*adjoint*/) {
    static const std::string label = "Schisma::triangle";
    storage_.onDevice([&](const auto& rows) {
      forRowsInOrder<Device>(label, rows.packs * packLanes, packProduct(rows, T(-1), x, x));
    });
  }

  // These are public because CUDA takes no lambda in a private function.

  template <class Product>
  static void runBackwards(const Product& passOn) {
    static const std::string label = "Schisma::adjointTriangle";
    forItems<Device>(
        label, 0, 1, KOKKOS_LAMBDA(int /*only*/) {
          for (int lane = passOn.matrix.packs * packLanes - 1; lane >= 0; --lane) passOn(lane);
        });
  }

  template <class T>
  void copy(Column<T> from, Column<T> to) const {
    static const std::string label = "Schisma::copy";
    forItems<Device>(
        label, 0, Planes * rows_, KOKKOS_LAMBDA(int i) { to.data[i] = from.data[i]; });
  }

  /// 0 if too many are needed.
  int sweepsToSettle() {
    // With this, the benchmark's 3-D steps take a quarter more iterations than with exact solves; with 0.3, 2.5 times.
    constexpr double mostResidual = 0.1;
    constexpr int mostSweeps = 30;
    const Column<Value> b = scratch<Value>(2);
    // It has a smooth part, since that travels farthest.
    forItems<Device>(
        "Schisma::probeTriangle", 0, Planes * rows_, KOKKOS_LAMBDA(int i) {
          b.data[i] = i % Planes == 0 ? static_cast<Value>(1 + 2 * hashedUniform(i / Planes, 1)) : 0;
        });
    const double allowed = mostResidual * mostResidual * sumOfSquares<Device>(b.data, Planes * rows_);
    Column<Value> x = b;
    // The change in a sweep is the residual before it.
    for (int sweeps = 1; sweeps <= mostSweeps; ++sweeps) {
      const Column<Value> next = scratch<Value>(sweeps % 2);
      copy(b, next);
      subtractProduct({0, storage_.packs()}, x, next, false);
      if (squaredDistance(next, std::exchange(x, next)) <= allowed) return sweeps;
    }
    return 0;
  }

  double squaredDistance(Column<Value> x, Column<Value> y) const {
    return sumOfTerms<Device, double>(
        "Schisma::sweepChange", Planes * rows_,
        KOKKOS_LAMBDA(std::size_t i) { return 1.0 * (x.data[i] - y.data[i]) * (x.data[i] - y.data[i]); });
  }

 private:
  template <class T>
  Column<T> scratch(int k) {
    return {std::get<BlockStorage<T, Device>>(scratch_).block(Planes * rows_, 3, 1).plane(k)};
  }

  /// y -= T x or T^H x, with the rows of these packs side by side.
  template <class T>
  void subtractProduct(RowRange packs, Column<T> x, Column<T> y, bool adjoint) const {
    static const std::string label = "Schisma::level";
    const int begin = packs.begin * packLanes, end = packs.end * packLanes;
    storage_.onDevice([&](const auto& rows) {
      adjoint ? forItems<Device>(label, begin, end, adjointPackProduct(rows, T(-1), x, y, true))
              : forRows<Device>(label, begin, end, packProduct(rows, T(-1), x, y));
    });
  }

  template <bool WithColumns>
  void copy(const Rows& given) {
    const int* const start = given.start.data();
    const int* const columns = given.columns.data();
    const auto* const values = given.values.data();
    storage_.onHost([&](const auto packs) {
      for (int pack = 0; pack < packs.packs; ++pack) {
        // The rows of a level lie far apart.
        for (int lane = (pack + 2) * packLanes; pack + 5 < packs.packs && lane < (pack + 3) * packLanes; ++lane) {
          prefetch(start + packs.rows[lane + 3 * packLanes]);
          for (const int at : {start[packs.rows[lane]], start[packs.rows[lane] + 1]}) {
            prefetch(values + at);
            if constexpr (WithColumns) prefetch(columns + at);
          }
        }
        if constexpr (WithColumns) packs.clear(pack);
        packs.forRowsOf(pack, [&](int row, int /*lane*/, auto cursor) {
          // The newest results come last, so that a pack can start before the one ahead has ended.
          for (int k = 0, length = start[row + 1] - start[row]; k < length; ++k) {
            const int from = isUpper_ ? start[row + 1] - 1 - k : start[row] + k;
            const std::ptrdiff_t at = cursor.next();
            if constexpr (WithColumns) packs.setColumn(at, row, columns[from]);
            packs.setValue(at, values[from]);
          }
        });
      }
    });
    storage_.values().copyToDevice();
  }

  PackStorage<Value, Planes, Device> storage_;
  HostVector<int> firstPack_{0};  ///< of each level
  int rows_ = 0;
  bool isUpper_ = false;
  int sweeps_ = 0;  ///< 0 for a solve by levels
  std::tuple<BlockStorage<float, Device>, BlockStorage<double, Device>> scratch_;
};

}  // namespace Schisma

#endif
