#include "Schisma_EntrySplitter.hpp"

#include "Schisma_SplitKernels.hpp"
#include "Schisma_TwoSets.hpp"

namespace Schisma {
namespace {

/// Beside a diagonal of 1, an entry this small is the rounding of the assembly, and far below that of single precision.
constexpr double assemblyNoise = 1e-10;

/// Scaling bounds the entries of a definite H, but not those of every matrix.
constexpr double largestSingleRowSum = 1e15;

template <class T, class Device>
std::shared_ptr<StepBuffers<T, Device>> buffersFor(const PairedGraph<Device>& graph) {
  return std::make_shared<StepBuffers<T, Device>>(StepBuffers<T, Device>{{graph.vectorExchange, graph.sentRows}});
}

struct LocalIndices {
  KOKKOS_INLINE_FUNCTION static int getGlobalElement(int i) { return i; }
};

}  // namespace

template <class Real, class Device>
EntrySplitter<Real, Device>::EntrySplitter(const LocalGraph& local, const StripRequest& request)
    : graph_(pairGraph(local, request)),
      globalRows_(static_cast<double>(local.rowMap()->getGlobalNumElements())),
      scaler_(graph_.rows, graph_.order, graph_.diagonalColumn),
      buffers_(buffersFor<Real>(graph_)),
      singleBuffers_(buffersFor<float>(graph_)) {
  const double rows = graph_.rows;
  std::array<double, 2> counts{1.0 * graph_.entries, graph_.inStrips ? rows : 0};
  Ranks(local.rowMap()->getComm()).sum(counts.data(), counts.size());
  shape_ = {counts[0] / globalRows_, 2 * counts[1] > globalRows_};
  allInStrips_ = counts[1] == globalRows_;
}

template <class Real, class Device>
template <class Work>
auto EntrySplitter<Real, Device>::withReader(const RowValues<Real>& matrix, const Work& work) const {
  return graph_.inStrips ? work(StripReader<Real, Device>{graph_.strips, matrix})
                         : work(CellReader<Real, Device>{graph_.slices, matrix});
}

template <class Real, class Device>
template <class T, class Value>
Halves<T> EntrySplitter<Real, Device>::operators(const Storage<Value>& storage,
                                                 const std::shared_ptr<StepBuffers<T, Device>>& buffers) const {
  Halves<T> halves = graph_.inStrips ? operatorsOf(storage.strips, buffers) : operatorsOf(storage.slices, buffers);
  // A rank with slices makes two exchanges for a sum, so its neighbours must too.
  if (!allInStrips_) halves.sum = halves.adjointOfSum = nullptr;
  halves.sets = sets_;
  return halves;
}

template <class Real, class Device>
template <class Value>
void EntrySplitter<Real, Device>::store(const RowValues<Real>& matrix, const CellSplitter<Real>& splitter,
                                        Space<Real, Device>& space, Storage<Value>& storage,
                                        SplitMatrix<Real, Device>& split) {
  const auto ofH = space.borrow();
  const auto ofS = space.borrow();
  const auto fillInto = [&](const auto& reader, auto& halves) {
    fillHalves(reader, splitter, split.isComplex || splitter.rotateSkew, halves.hermitian, halves.skew,
               RowSums<Real>{ofH.data, ofS.data});
    split.bytesRead = {halves.hermitian.bytesRead, halves.skew.bytesRead};
  };
  graph_.inStrips ? fillInto(StripReader<Real, Device>{graph_.strips, matrix}, storage.strips)
                  : fillInto(CellReader<Real, Device>{graph_.slices, matrix}, storage.slices);
  std::array radii{largestIn<Device>(ofH.data, ofH.rows), largestIn<Device>(ofS.data, ofS.rows)};
  std::array totals{sumOf<Device>(ofH.data, ofH.rows), sumOf<Device>(ofS.data, ofS.rows),
                    static_cast<double>(split.bytesRead.hermitian), static_cast<double>(split.bytesRead.skew),
                    sumOf<Device>(scaler_.isWeak().data(), graph_.rows)};
  space.ranks().sumAndLargest(totals, radii);
  const auto [sumOfH, sumOfS, bytesOfH, bytesOfS, weakRows] = totals;
  split.shape = shape_;
  split.shape.hasSparseSkew = 2 * bytesOfS < bytesOfH;
  split.shape.isSaddlePoint = 100 * weakRows > globalRows_;
  split.hasWeakRows = weakRows > 0;
  split.hermitianDisc = {splitter.diagonal, radii[0]};
  split.skewDisc = {0, radii[1]};
  split.meanRadii = {sumOfH / globalRows_, sumOfS / globalRows_};
  split.halves = operators(storage, buffers_);
}

template <class Real, class Device>
bool EntrySplitter<Real, Device>::lookForSets(const RowValues<Real>& matrix, CellSplitter<Real> splitter,
                                              const std::function<LocalGraph()>& graph, const Ranks& ranks) {
  splitter.noise = assemblyNoise;
  const int seen = withReader(matrix, [&](const auto& reader) { return couplingsInSample(reader, splitter); });
  const auto saw = [&](Coupling kind) { return ranks.any((seen >> static_cast<int>(kind) & 1) != 0); };
  if (saw(Coupling::Both) || !saw(Coupling::Skew)) return false;
  const auto kinds =
      toHost(withReader(matrix, [&](const auto& reader) { return couplings(reader, splitter, graph_.entries); }));
  const LocalGraph local = graph();
  const auto sets = findTwoSets(local, kinds.data());
  if (!sets) return false;

  // Bands are worth more than the sets, so slices keep their order and need each set in one run.
  const bool isRising = graph_.inStrips || std::is_sorted(sets->begin(), sets->end());
  if (ranks.any(!isRising && !std::is_sorted(sets->rbegin(), sets->rend()))) return false;
  const bool renumbers = ranks.any(graph_.inStrips);
  if (renumbers) *this = EntrySplitter(local, {false, sets->data()});
  const int rows = graph_.rows;
  const int inFirst = static_cast<int>(std::count(sets->begin(), sets->end(), 0));
  sets_ = isRising ? std::array<RowRange, 2>{{{0, inFirst}, {inFirst, rows}}}
                   : std::array<RowRange, 2>{{{rows - inFirst, rows}, {0, rows - inFirst}}};
  lookedForSets_ = true;
  return renumbers;
}

// On a vector that is zero outside one set, S must give zero within it.
template <class Real, class Device>
bool EntrySplitter<Real, Device>::setsStillHold(const LinearOperator<Real>& skew, Space<Real, Device>& space) const {
  const auto x = space.borrow();
  const auto y = space.borrow();
  double squared = 0;
  for (const int set : {0, 1}) {
    for (int k = 0; k < x.planes; ++k) fillHashed<Device>(LocalIndices(), x.rows, k, x.plane(k));
    space.updateRows(x, 0, x, 0, (*sets_)[1 - set]);
    skew.stepRows(Terms::Mx, x, x, y, (*sets_)[set]);
    space.updateRows(x, 1, y, 0, (*sets_)[set]);
    squared += space.dot(x, x);
  }
  return squared <= globalRows_ * shape_.entriesPerRow * assemblyNoise * assemblyNoise;
}

template <class Real, class Device>
SplitMatrix<Real, Device> EntrySplitter<Real, Device>::fill(const Input& input, const SystemSettings& settings,
                                                            Space<Real, Device>& space) {
  RowValues<Real> matrix = input.matrix;
  const std::complex<double> rotation = settings.rescaling.rotation();
  Array<Real, Device> turned;
  if (rotation != 1.0) {
    turned = turnedValues<Device>(matrix.values, graph_.entries, rotation.real(), rotation.imag());
    matrix.values = turned.data();
  }
  Halo<Real, Device> mirrors(graph_.mirrorExchange, graph_.sentEntries);
  mirrors.start(matrix.values, matrix.planes, 1, matrix.planes);
  matrix.received = mirrors.finish();

  SplitMatrix<Real, Device> split;
  const auto scaled = withReader(matrix, [&](const auto& reader) {
    return scaler_.scale(reader, settings, input.weights, space, buffers_->halo);
  });
  split.scaling = scaled.scaling;
  split.isFixed = scaler_.isFixed();
  split.hasNegativeDiagonal = scaled.hasNegativeDiagonal;
  split.isComplex = matrix.planes == 2 && space.ranks().any(hasImaginaryPart<Device>(matrix, graph_.entries));

  Halo<Real, Device> leftHalo = buffers_->halo.twin();
  CellSplitter<Real> splitter{withGhosts(split.scaling.left.data(), leftHalo),
                              withGhosts(split.scaling.right.data(), buffers_->halo), split.scaling.sign,
                              scaled.diagonal, settings.isModified()};
  const bool hasUnitDiagonal = settings.scaling == Scaling::Diagonal && input.weights == nullptr;
  if (hasUnitDiagonal && !settings.isModified() && !std::exchange(lookedForSets_, true) &&
      lookForSets(matrix, splitter, input.graph, space.ranks())) {
    return fill(input, settings, space);
  }

  if (settings.precision == Precision::Mixed) {
    splitter.noise = hasUnitDiagonal ? assemblyNoise : 0;
    store(matrix, splitter, space, single_, split);
  }
  if (settings.precision == Precision::Mixed &&
      split.hermitianDisc.radius + split.skewDisc.radius < largestSingleRowSum) {
    full_ = {};
    split.singleHalves = operators(single_, singleBuffers_);
  } else {
    single_ = {};
    splitter.noise = 0;
    store(matrix, splitter, space, full_, split);
  }
  split.shape.hasTwoSets =
      sets_ && hasUnitDiagonal && !settings.isModified() && setsStillHold(*split.halves.skew, space);
  return split;
}

#define SCHISMA_INSTANTIATE(Real) template class EntrySplitter<Real, DefaultDevice>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
