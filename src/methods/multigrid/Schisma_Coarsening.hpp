#ifndef SCHISMA_COARSENING_HPP
#define SCHISMA_COARSENING_HPP

#include <functional>
#include <memory>
#include <optional>

#include "Schisma_Agglomeration.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_MultigridSettings.hpp"

namespace Schisma {

/// To each entry of A, in building all coarse levels with plain aggregates, and with MueLu's smoothed ones.
constexpr double visitsToPair = 25, visitsToSmoothAggregates = 100;

/// Makes the coarse levels of a Hierarchy. It keeps its prolongators for as long as it lives, and a later call for the
/// same depth only forms the coarse matrix anew. Every call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class Coarsening {
 public:
  using Rows = MatrixRows<Scalar, LO, GO, Node>;

  struct Fine {
    int depth;
    const Rows& rows;                              ///< whose three maps are the same
    int smoothingSteps;                            ///< about how many products with it a smoothing takes
    Array<int, typename Node::device_type> order;  ///< in which neighbours are near each other; empty for its own
  };

  struct Coarse {
    Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>> prolongator;  ///< P, with a transposed apply
    Teuchos::RCP<const typename Rows::CrsMatrix> matrix;                     ///< P^T A P
    bool isLast;                                                             ///< and so solved directly
  };

  Coarsening() = default;
  Coarsening(const Coarsening&) = delete;
  Coarsening& operator=(const Coarsening&) = delete;
  virtual ~Coarsening() = default;

  /// What a method needs to know before it coarsens.
  struct Traits {
    std::string words;                     ///< for the attempts; may be empty
    std::optional<SmootherKind> smoother;  ///< that the finest level needs
    double visitsPerEntry;                 ///< of A, to build all coarse levels
    double smoothingsPerCycle;             ///< the work of all levels over that of the finest smoother
    bool holdsSmoothVectors;               ///< whatever they are; otherwise it holds the constants
  };
  virtual Traits traits() const = 0;

  /// Whether a matrix of this size is solved directly.
  virtual bool isSmall(double rows) const = 0;
  /// Nothing if the level cannot be coarsened, and is only smoothed.
  virtual std::optional<Coarse> coarsen(const Fine& fine) = 0;
  /// The level that coarsen() has just made for the first time moves to fewer ranks, and later calls for it and for
  /// those below come on these alone. What is kept for their rows must move along.
  virtual void follow(int /*depth*/, const Agglomeration& /*move*/) {}

 protected:
  /// Whether a coarse level of so many rows would give more than it costs.
  static bool shrinks(double rows, const Fine& fine) {
    constexpr double mostCoarseShare = 0.6;
    return rows > 0 && rows <= mostCoarseShare * static_cast<double>(fine.rows.crs().getGlobalNumRows());
  }
};

}  // namespace Schisma

#endif
