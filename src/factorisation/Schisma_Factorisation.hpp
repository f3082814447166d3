#ifndef SCHISMA_FACTORISATION_HPP
#define SCHISMA_FACTORISATION_HPP

#include <cmath>
#include <complex>
#include <memory>
#include <string>

#include "Schisma_Pages.hpp"
#include "Schisma_RootGather.hpp"

namespace Schisma {

/// What the libraries compute in, for a matrix of this scalar.
template <class Scalar>
using EntryOf = std::conditional_t<std::is_floating_point_v<Scalar>, double, std::complex<double>>;

/// A rank's entries of a matrix whose rows and columns are numbered from 0, rank after rank. They come row by row.
struct Triplets {
  int size = 0;  ///< of the whole matrix
  HostVector<int> rows, columns;
  bool isLowerTriangle = false;  ///< of a symmetric matrix
};

/// What the analysis of a pattern foresees.
struct FactorCost {
  double cyclesToFactor = 0;  ///< of the busiest rank
  double cyclesToSolve = 0;
  double megabytes = 0;  ///< on the fullest rank
};

/// Of a multifrontal factorisation on `ranks`, from its real operations and its entries. A value takes `words` doubles.
inline FactorCost multifrontalCost(double rows, double flops, double entries, double words, int ranks) {
  constexpr double flopsPerCycle = 10;  // in double precision, with a tuned BLAS
  constexpr double factorPerEntry = 50;
  constexpr double factorPerRow = 4000;
  constexpr double solvePerEntry = 3;
  constexpr double solvePerRow = 800;
  constexpr double scaling = 0.7;  // the speed goes with about this power of the ranks
  const double speed = std::pow(ranks, scaling);
  return {(words * (flops / flopsPerCycle + factorPerEntry * entries) + factorPerRow * rows) / speed,
          (words * solvePerEntry * entries + solvePerRow * rows) / speed,
          words * sizeof(double) * entries / ranks / 1e6};
}

/// The least share of the largest entry in its column that a strict pivot has.
constexpr double strictPivotShare = 0.5;

/// A library's sparse LU. Its constructor analyses the pattern. Every call that is not const is collective, and throws
/// MethodFailure on all ranks or on none. `Entry` is double or std::complex<double>.
template <class Entry>
class Factorisation {
 public:
  Factorisation() = default;
  Factorisation(const Factorisation&) = delete;
  Factorisation& operator=(const Factorisation&) = delete;
  virtual ~Factorisation() = default;

  virtual std::string name() const = 0;
  virtual bool isSingle() const { return false; }
  virtual FactorCost cost() const = 0;
  /// From one value for each of the Triplets. Returns false if it meets a zero pivot.
  virtual bool factor(const HostVector<Entry>& values, double mostMegabytes) = 0;
  /// Later calls of factor() take only pivots near the largest of their columns. Returns false if they already do.
  virtual bool pivotStrictly() = 0;
  /// Overwrites the whole right-hand sides, which the first rank holds one after another, with the solutions.
  virtual void solve(HostVector<Entry>& onRoot, int columns, bool isTransposed) = 0;
};

/// Amesos2's KLU2, on the first rank. Null in a build without it.
template <class Entry>
std::unique_ptr<Factorisation<Entry>> analyseWithKlu(const Triplets& pattern, const Ranks& ranks);

struct MumpsChoices {
  bool isSingle;
  bool dissects;  ///< whether the fill is worth a nested dissection
};

/// Null in a build without it.
template <class Entry>
std::unique_ptr<Factorisation<Entry>> analyseWithMumps(const Triplets& pattern, const Ranks& ranks,
                                                       const MumpsChoices& choices);

}  // namespace Schisma

#endif
