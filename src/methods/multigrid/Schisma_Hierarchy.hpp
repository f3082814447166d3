#ifndef SCHISMA_HIERARCHY_HPP
#define SCHISMA_HIERARCHY_HPP

#include <deque>
#include <map>
#include <vector>

#include "Schisma_Coarsening.hpp"
#include "Schisma_Method.hpp"

namespace Schisma {

/// Multigrid, whose coarsening, smoother and cycle are parts. Each level is a system with a method of its own, and
/// works in that method's form. With M the method, w its weight, and C the cycle of the next level:
///
///     z = w M r;  z += P C P^T (r - A z);  z += w M (r - A z)
///
/// The first smoothing is left out where the method does not ask for it. Small levels move to fewer ranks.
/// Every call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class Hierarchy {
 public:
  using Real = RealOf<Scalar>;
  using System = MeasuredSystem<Scalar, LO, GO, Node>;
  using LevelMethod = Method<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  struct Parts {
    std::unique_ptr<Coarsening<Scalar, LO, GO, Node>> coarsening;
    /// Returns a smoother that is set up on a level.
    std::function<std::shared_ptr<LevelMethod>(System& level, int depth)> smoother;
    CycleKind cycle = CycleKind::V;
    double megabytesOfLastLevel = -1;  ///< as for DirectMethod
  };

  /// Why a hierarchy cannot be built on these rows; empty if it can.
  static std::string obstacle(const MatrixRows<Scalar, LO, GO, Node>& rows);

  explicit Hierarchy(Parts parts) : parts_(std::move(parts)) {}

  /// Sets all levels up for the values that `finest` has now, or renews those that it has. The system must outlive
  /// this. A `ready` method for those values becomes the finest smoother. Any failure of a coarse level is a
  /// MethodFailure.
  void setUp(System& finest, const std::shared_ptr<LevelMethod>& ready = nullptr);

  int levels() const { return levelCount_; }
  /// Those of the levels that this rank takes part in, from the finest. The first rank has all.
  std::vector<LevelMethod*> methods() const;
  LevelMethod& finest() const { return *levels_[0].method; }

  /// z = one cycle on r, or its adjoint, in the form of the finest method. Single precision needs one that allows it.
  void cycle(Block<Real> r, Block<Real> z, bool adjoint);
  void cycleSingle(Block<float> r, Block<float> z, bool adjoint);

 private:
  using Device = typename Node::device_type;

  struct Level {
    std::shared_ptr<System> system;       ///< null on the finest
    std::shared_ptr<LevelMethod> method;  ///< null if the level has moved to other ranks
    Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>> prolongator;  ///< from the next level; null on the last
    bool isAccelerated = false;
    Teuchos::RCP<MultiVector> onRows, restricted, gathered;
  };

  /// Renews the method of a level, or makes one.
  void prepare(std::size_t depth, System& system, bool isLast);
  /// Sets up the levels below this one.
  void extend(std::size_t depth, const SystemOptions& options);
  void setUpLevel(std::size_t depth, const typename Coarsening<Scalar, LO, GO, Node>::Coarse& coarse,
                  const SystemOptions& options);
  template <class T>
  void cycleFrom(std::size_t depth, Block<T> r, Block<T> z, bool adjoint);
  /// z = P C P^T r. z may be r.
  template <class T>
  void correct(std::size_t depth, Block<T> r, Block<T> z, bool adjoint);
  /// Overwrites a residual of the level with its correction.
  template <class T>
  void solveLevel(std::size_t depth, MultiVector& vectors, bool adjoint);

  Parts parts_;
  std::map<std::size_t, Agglomeration> moves_;  ///< by the depth of the level that moves
  std::deque<Level> levels_;
  int levelCount_ = 0;
};

}  // namespace Schisma

#endif
