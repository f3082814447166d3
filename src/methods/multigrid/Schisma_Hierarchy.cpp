#include "Schisma_Hierarchy.hpp"

#include "Schisma_DirectMethod.hpp"
#include "Schisma_InPrecision.hpp"
#include "Schisma_MemoryLimit.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

/// Two visits to each level stay a small part of the work only if the levels shrink by this much.
constexpr double leastShrinkageToAccelerate = 2.4;
/// Of the two steps of a W-cycle. Plain aggregates correct too little, which the second makes up for.
constexpr std::array<double, 2> weightsOfWCycle{1, 1.5};

}  // namespace

template <class Scalar, class LO, class GO, class Node>
std::string Hierarchy<Scalar, LO, GO, Node>::obstacle(const MatrixRows<Scalar, LO, GO, Node>& rows) {
  const auto& A = rows.crs();
  return A.getRowMap()->isSameAs(*A.getDomainMap()) && A.getRowMap()->isSameAs(*A.getRangeMap())
             ? ""
             : "needs a matrix whose row, domain and range maps are the same";
}

template <class Scalar, class LO, class GO, class Node>
void Hierarchy<Scalar, LO, GO, Node>::prepare(std::size_t depth, System& system, bool isLast) {
  using Direct = DirectMethod<Scalar, LO, GO, Node>;
  std::shared_ptr<LevelMethod>& method = levels_[depth].method;
  if (method && isLast == (dynamic_cast<const Direct*>(method.get()) != nullptr)) {
    try {
      return method->renew();
    } catch (const MethodFailure&) {  // a new one may do
    }
  }
  method.reset();
  method = isLast ? std::make_shared<Direct>(system, parts_.megabytesOfLastLevel, Precision::Full)
                  : parts_.smoother(system, static_cast<int>(depth));
  if (isLast) method->setUp({});
}

template <class Scalar, class LO, class GO, class Node>
void Hierarchy<Scalar, LO, GO, Node>::setUp(System& finest, const std::shared_ptr<LevelMethod>& ready) {
  if (levels_.empty()) levels_.emplace_back();
  if (parts_.coarsening->isSmall(finest.globalRows())) {
    prepare(0, finest, true);
  } else {
    ready ? void(levels_[0].method = ready) : prepare(0, finest, false);
    SystemOptions coarseOptions = finest.options();
    coarseOptions.isCoarseLevel = true;
    coarseOptions.matchesRows = false;
    coarseOptions.hints = {};
    try {
      extend(0, coarseOptions);
    } catch (const NotFiniteError&) {
      throw MethodFailure("a coarse matrix holds NaN or infinity");
    }
  }
  levelCount_ = static_cast<int>(finest.ranks().largest(static_cast<double>(levels_.size())));
}

template <class Scalar, class LO, class GO, class Node>
auto Hierarchy<Scalar, LO, GO, Node>::methods() const -> std::vector<LevelMethod*> {
  std::vector<LevelMethod*> all;
  for (const Level& level : levels_) {
    if (level.method) all.push_back(level.method.get());
  }
  return all;
}

template <class Scalar, class LO, class GO, class Node>
void Hierarchy<Scalar, LO, GO, Node>::extend(std::size_t depth, const SystemOptions& options) {
  LevelMethod& smoother = *levels_[depth].method;
  System& fine = smoother.system();
  fine.checkpoint();
  // Where the smoother has put the equations in other units, the coarse levels come from those.
  MatrixRows<Scalar, LO, GO, Node> rows = fine.rows();
  if (const auto factors = smoother.matrix().rowFactors(); !factors.is_null()) {
    const auto copy = Teuchos::rcp(new Tpetra::CrsMatrix<Scalar, LO, GO, Node>(rows.crs(), Teuchos::Copy));
    copy->leftScale(*factors);
    rows.read(copy);
  }
  // Tpetra's products of matrices, and MueLu's factories, take several times the matrix.
  constexpr double copiesToCoarsen = 4;
  requireRoomFor(copiesToCoarsen * (sizeof(Scalar) + sizeof(LO)) * Compat::localEntries(rows.crs()), fine.ranks());
  std::optional<typename Coarsening<Scalar, LO, GO, Node>::Coarse> coarse;
  const auto coarsen = [&] {
    const Phase phase("coarsen");
    // Only the Galerkin product is repeated, and the coarse levels together are about as large as the finest.
    const double visits =
        levels_[depth].prolongator.is_null() ? parts_.coarsening->traits().visitsPerEntry / 2 : visitsToPair / 8;
    spend(Cost<Device>::visitingOnHost(visits * fine.entriesPerRank(), Cost<Device>::threads()));
    coarse = parts_.coarsening->coarsen(
        {static_cast<int>(depth), rows, smoother.smoothing().steps, smoother.matrix().layout().scaling().order});
  };
  fine.ranks().template together<MethodFailure>([&] { fine.ranks().orAbort(coarsen); });
  if (!coarse || coarse->matrix->getGlobalNumRows() == 0) return levels_.resize(depth + 1);
  levels_[depth].prolongator = coarse->prolongator;
  const std::size_t next = depth + 1;
  if (levels_.size() == next) levels_.emplace_back();
  levels_[next].isAccelerated =
      parts_.cycle != CycleKind::V && !coarse->isLast &&
      leastShrinkageToAccelerate * static_cast<double>(coarse->matrix->getGlobalNumEntries()) <=
          static_cast<double>(rows.crs().getGlobalNumEntries());
  const auto map = coarse->matrix->getRowMap();
  if (!Agglomeration::pays(*map)) return setUpLevel(next, *coarse, options);

  const Agglomeration* move = nullptr;
  {
    const Phase phase("move a level");
    const auto [found, isNew] = moves_.try_emplace(next, map);
    move = &found->second;
    if (isNew) parts_.coarsening->follow(static_cast<int>(next), *move);
    coarse->matrix = move->moved(coarse->matrix);
  }
  SystemOptions onFewer = options;
  onFewer.checkpoint = {};  // it needs all ranks
  fine.ranks().template together<MethodFailure>([&] {
    if (move->isMember())
      Ranks(coarse->matrix->getComm()).orAbortWithoutMemory([&] { setUpLevel(next, *coarse, onFewer); });
  });
}

template <class Scalar, class LO, class GO, class Node>
void Hierarchy<Scalar, LO, GO, Node>::setUpLevel(std::size_t depth,
                                                 const typename Coarsening<Scalar, LO, GO, Node>::Coarse& coarse,
                                                 const SystemOptions& options) {
  Level& level = levels_[depth];
  auto operands = finest().system().operands();
  operands.matrix = coarse.matrix;
  // The method must not outlive its system.
  const std::shared_ptr<System> old = level.system;
  try {
    System::update(level.system, operands, options);
  } catch (...) {
    level.method.reset();
    throw;
  }
  if (level.system != old) level.method.reset();
  prepare(depth, *level.system, coarse.isLast);
  coarse.isLast ? levels_.resize(depth + 1) : extend(depth, options);
}

template <class Scalar, class LO, class GO, class Node>
template <class T>
void Hierarchy<Scalar, LO, GO, Node>::cycleFrom(std::size_t depth, Block<T> r, Block<T> z, bool adjoint) {
  const InPrecision<T, LevelMethod> level{*levels_[depth].method};
  const auto smoothing = level.method.smoothing();
  auto& space = level.space();
  const auto residual = space.borrow(r.columns);
  const auto change = space.borrow(r.columns);
  bool isZero = true;
  // z += weight * improve(r - A z)
  const auto add = [&](double weight, const auto& improve) {
    if (std::exchange(isZero, false)) {
      improve(r, z);
      if (weight != 1) space.assign(z, weight, z);
      return;
    }
    level.matrix(adjoint).step(Terms::r - Terms::Mx, z, r, residual);
    improve(residual, change);
    space.update(z, weight, change);
  };
  const auto smooth = [&] {
    for (int sweep = 0; sweep < smoothing.sweeps; ++sweep)
      add(smoothing.weight, [&](Block<T> from, Block<T> to) { level.precondition(from, to, adjoint); });
  };
  const bool hasCoarse = depth + 1 < levels_.size();
  if (!hasCoarse || smoothing.comesFirstToo || adjoint) smooth();
  if (hasCoarse) add(1, [&](Block<T> from, Block<T> to) { correct(depth, from, to, adjoint); });
  if (hasCoarse && (smoothing.comesFirstToo || !adjoint)) smooth();
  if (isZero) space.fill(z, 0);
}

template <class Scalar, class LO, class GO, class Node>
template <class T>
void Hierarchy<Scalar, LO, GO, Node>::correct(std::size_t depth, Block<T> r, Block<T> z, bool adjoint) {
  Level& level = levels_[depth];
  const auto& layout = level.method->matrix().layout();
  // The row factors times the inverse of the left ones are the inverse of the right ones.
  Transfer out{layout.scaling().weighsRows ? Side::Solution : Side::Residual, true, false, true};
  Transfer back{Side::Solution, true, false, true};
  if (adjoint) std::swap(out, back);
  MultiVector& onRows = shaped(level.onRows, layout.rowMap(), r.columns);
  MultiVector& restricted = shaped(level.restricted, level.prolongator->getDomainMap(), r.columns);
  const std::complex<double> rotation = layout.scaling().rotation;
  layout.storeAll(r, out, onRows, adjoint ? rotation : std::conj(rotation));
  level.prolongator->apply(onRows, restricted, Teuchos::TRANS);
  const auto move = moves_.find(depth + 1);
  const Agglomeration::Import* const import = move == moves_.end() ? nullptr : &move->second.import();
  MultiVector& onNext = import != nullptr ? shaped(level.gathered, import->getTargetMap(), r.columns) : restricted;
  if (import != nullptr) onNext.doImport(restricted, *import, Tpetra::INSERT);
  if (const LevelMethod* const next = levels_[depth + 1].method.get()) {
    std::is_same_v<T, float> && next->allowsSingle() ? solveLevel<float>(depth + 1, onNext, adjoint)
                                                     : solveLevel<Real>(depth + 1, onNext, adjoint);
  }
  if (import != nullptr) restricted.doExport(onNext, *import, Tpetra::INSERT);
  level.prolongator->apply(restricted, onRows);
  const auto* const P = dynamic_cast<const Tpetra::RowMatrix<Scalar, LO, GO, Node>*>(level.prolongator.get());
  spend(2 * r.columns * (P != nullptr ? costOfApplying<Scalar, LO, GO, Node>(*P) : Cost<Device>::visiting(r.rows) / 2));
  layout.loadAll(onRows, back, z);
}

template <class Scalar, class LO, class GO, class Node>
template <class T>
void Hierarchy<Scalar, LO, GO, Node>::solveLevel(std::size_t depth, MultiVector& vectors, bool adjoint) {
  const InPrecision<T, LevelMethod> level{*levels_[depth].method};
  const auto& layout = level.method.matrix().layout();
  const auto columns = static_cast<int>(vectors.getNumVectors());
  const Direction direction{adjoint ? Teuchos::CONJ_TRANS : Teuchos::NO_TRANS};
  const std::complex<double> rotation = direction.factor(layout.scaling().rotation);
  auto& space = level.space();
  if (levels_[depth].isAccelerated && parts_.cycle == CycleKind::K) {
    Gmres<T, Device> gmres(space, space.basisStorage());
    layout.loadAll(vectors, direction.in(), gmres.firstVector(columns));
    gmres.begin();
    for (int step = 0; step < 2 && gmres.canGoOn(); ++step) {
      gmres.step([&](Block<T> v, Block<T> z, Block<T> product) {
        cycleFrom<T>(depth, v, z, adjoint);
        level.matrix(adjoint).multiply(z, product);
      });
    }
    return layout.storeAll(gmres.correction(), direction.out(), vectors, rotation);
  }
  const auto r = space.borrow(columns);
  const auto z = space.borrow(columns);
  layout.loadAll(vectors, direction.in(), r);
  cycleFrom<T>(depth, r, z, adjoint);
  if (levels_[depth].isAccelerated) {
    // z = w0 C r;  z += w1 C (r - A z)
    const auto second = space.borrow(columns);
    level.matrix(adjoint).multiply(z, r, -weightsOfWCycle[0], 1);
    cycleFrom<T>(depth, r, second, adjoint);
    space.update(z, weightsOfWCycle[1], second, weightsOfWCycle[0]);
  }
  layout.storeAll(z, direction.out(), vectors, rotation);
}

template <class Scalar, class LO, class GO, class Node>
void Hierarchy<Scalar, LO, GO, Node>::cycle(Block<Real> r, Block<Real> z, bool adjoint) {
  cycleFrom(0, r, z, adjoint);
}

template <class Scalar, class LO, class GO, class Node>
void Hierarchy<Scalar, LO, GO, Node>::cycleSingle(Block<float> r, Block<float> z, bool adjoint) {
  cycleFrom(0, r, z, adjoint);
}

#define SCHISMA_INSTANTIATE(Scalar) template class Hierarchy<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
