#ifndef SCHISMA_PACKEDOPERATOR_HPP
#define SCHISMA_PACKEDOPERATOR_HPP

#include <array>
#include <memory>

#include "Schisma_Exchange.hpp"
#include "Schisma_LinearOperator.hpp"
#include "Schisma_PackKernels.hpp"
#include "Schisma_PackedMatrix.hpp"

namespace Schisma {

/// A PackedMatrix or its adjoint, applied to distributed vectors of type `T`. The matrix must outlive this.
template <class Value, int Planes, class T, class Device>
class PackedOperator : public LinearOperator<T> {
 public:
  PackedOperator(const PackedMatrix<Value, Planes, Device>& matrix, Halo<T, Device> halo, bool isAdjoint)
      : matrix_(matrix), halo_(std::move(halo)), isAdjoint_(isAdjoint) {}

  void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const override {
    for (int k = 0; k < y.width(); ++k) {
      const std::array terms{x.plane(k), step.r != 0 ? r.plane(k) : x.plane(k)};
      step.x == 0 && step.r == 0 && step.y == 0
          ? fillPlane<Device>(y.rows, T(0), y.plane(k))
          : combinePlanes<Device>(
                y.rows, 2, [&](int term) { return terms[term]; }, [&](int term) { return term == 0 ? step.x : step.r; },
                step.y, y.plane(k));
    }
    forColumnGroups<Device>(x.columns, !isAdjoint_, [&](int first, int count, auto width) {
      using Rows = Interleaved<T, Planes, decltype(width)::value>;
      const Block<T> given = x.someColumns(first, count), sum = y.someColumns(first, count);
      const Rows from = Rows::beside(given, interleaved_[0]), to = Rows::beside(sum, interleaved_[1]);
      from.template take<Device>(given);
      to.template take<Device>(sum);
      if constexpr (width == 1) {
        if (isAdjoint_) addAdjointProduct(static_cast<T>(step.m), from, to);
      }
      if (!isAdjoint_) addProduct(static_cast<T>(step.m), from, to, count);
      to.template giveTo<Device>(sum);
    });
  }

 private:
  template <int Columns>
  void addProduct(T factor, Interleaved<T, Planes, Columns> x, Interleaved<T, Planes, Columns> y, int columns) const {
    static const std::string label = "Schisma::packedProduct";
    const auto addPart = [&](const auto& part, auto from) {
      spend(costOfPacks<Device>(part, Planes, columns));
      part.onDevice([&](const auto& rows) {
        forRows<Device>(label, 0, rows.packs * packLanes, packProduct(rows, factor, from, y));
      });
    };
    // The ghosts travel while the rank's own columns are worked on, and arrive interleaved.
    halo_.start(x.data, x.width, 1, x.width);
    addPart(matrix_.own(), x);
    T* const ghosts = const_cast<T*>(halo_.finish());
    if (matrix_.ofGhosts().packs() > 0) addPart(matrix_.ofGhosts(), decltype(x){ghosts});
  }

  void addAdjointProduct(T factor, Interleaved<T, Planes, 1> x, Interleaved<T, Planes, 1> y) const {
    static const std::string label = "Schisma::adjointPackedProduct";
    const bool isShared = executionSpace<Device>().concurrency() > 1;
    const auto addPart = [&](const auto& part, auto to) {
      spend(Cost<Device>::visiting(static_cast<double>(part.size()) * Planes) / 2);
      part.onDevice([&](const auto& rows) {
        forItems<Device>(label, 0, rows.packs * packLanes, adjointPackProduct(rows, factor, x, to, isShared));
      });
    };
    addPart(matrix_.own(), y);
    addPart(matrix_.ofGhosts(), decltype(y){halo_.clearedGhosts(Planes)});
    halo_.addToOwners(y.data, Planes, 1);
  }

  const PackedMatrix<Value, Planes, Device>& matrix_;
  mutable Halo<T, Device> halo_;
  bool isAdjoint_;
  mutable std::array<Array<T, Device>, 2> interleaved_;
};

}  // namespace Schisma

#endif
