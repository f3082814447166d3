#ifndef SCHISMA_ENTRYSPLITTER_HPP
#define SCHISMA_ENTRYSPLITTER_HPP

#include <functional>

#include "Schisma_CellSplitter.hpp"
#include "Schisma_PairedGraph.hpp"
#include "Schisma_RowScaler.hpp"
#include "Schisma_StoredOperators.hpp"

namespace Schisma {

/// Turns the values of A into a scaled H and S, in slices or in strips. Every call is collective.
template <class Real, class Device>
class EntrySplitter {
 public:
  EntrySplitter(const LocalGraph& local, const StripRequest& request);

  struct Input {
    RowValues<Real> matrix;
    std::function<LocalGraph()> graph;  ///< called only if the values suggest two sets
    const Real* weights = nullptr;      ///< on the device: they stand in for H's diagonal in the scaling
  };

  /// It overwrites the values behind every earlier result. The first call may renumber the rows.
  SplitMatrix<Real, Device> fill(const Input& input, const SystemSettings& settings, Space<Real, Device>& space);

  const Array<int, Device>& order() const { return graph_.order; }

 private:
  template <class Value>
  struct Storage {
    PerHalf<SlicedMatrix<Value, Device>> slices;
    PerHalf<StripMatrix<Value, Device>> strips;
  };

  /// Calls work(reader) with the reader of this rank's pattern.
  template <class Work>
  auto withReader(const RowValues<Real>& matrix, const Work& work) const;
  template <class T, class Value>
  Halves<T> operators(const Storage<Value>& storage, const std::shared_ptr<StepBuffers<T, Device>>& buffers) const;
  template <class Value>
  void store(const RowValues<Real>& matrix, const CellSplitter<Real>& splitter, Space<Real, Device>& space,
             Storage<Value>& storage, SplitMatrix<Real, Device>& split);

  /// Returns whether it renumbered the rows.
  bool lookForSets(const RowValues<Real>& matrix, CellSplitter<Real> splitter, const std::function<LocalGraph()>& graph,
                   const Ranks& ranks);
  bool setsStillHold(const LinearOperator<Real>& skew, Space<Real, Device>& space) const;

  PairedGraph<Device> graph_;
  MatrixShape shape_;
  double globalRows_;
  bool allInStrips_ = false;  ///< on every rank that has rows
  RowScaler<Real, Device> scaler_;
  std::shared_ptr<StepBuffers<Real, Device>> buffers_;
  std::shared_ptr<StepBuffers<float, Device>> singleBuffers_;
  Storage<float> single_;
  Storage<Real> full_;
  bool lookedForSets_ = false;
  std::optional<std::array<RowRange, 2>> sets_;
};

}  // namespace Schisma

#endif
