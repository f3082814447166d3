#ifndef KNOWNSYSTEMS_HPP
#define KNOWNSYSTEMS_HPP

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "Problems.hpp"

/// Sparse systems that are given row by row, and solves whose answer is known.
namespace Test {

using RowRule = Schisma::Gallery::ModelProblem;
using RowEntries = Schisma::Gallery::Row;

/// A grid with this many points along each axis is too large for multigrid to solve directly.
constexpr int multilevelGrid = 36;

template <class Scalar>
RCP<Matrix<Scalar>> matrixOf(const RowRule& rule) {
  return Schisma::Gallery::buildMatrix<Scalar>(rule, world());
}

template <class Scalar>
RCP<Matrix<Scalar>> matrixOf(const RowRule& rule, const RCP<const Map>& map) {
  const auto even = matrixOf<Scalar>(rule);
  return Tpetra::importAndFillCompleteCrsMatrix<Matrix<Scalar>>(
      even, typename Matrix<Scalar>::import_type(even->getRowMap(), map), map, map);
}

/// What one face of a cell adds to the diagonal, and the entry for the cell beyond it.
struct FaceEntries {
  double own, beyond;
};

/// Five points on an m x m grid, from face(i, j, di, dj). The values outside the grid are zero, unless it wraps.
template <class Face>
RowRule fivePointRule(int m, Face face, bool wraps = false) {
  RowRule rule;
  rule.rows = m * m;
  rule.row = [=](long long index, RowEntries& row) {
    const int i = static_cast<int>(index / m);
    const int j = static_cast<int>(index % m);
    for (int side = 0; side < 4; ++side) {
      const int way = side % 2 == 0 ? -1 : 1;
      const int di = side < 2 ? way : 0;
      const int dj = side < 2 ? 0 : way;
      const FaceEntries entries = face(i, j, di, dj);
      row.emplace_back(index, entries.own);
      const bool isInside = i + di >= 0 && i + di < m && j + dj >= 0 && j + dj < m;
      if (isInside || wraps) row.emplace_back((i + di + m) % m * m + (j + dj + m) % m, entries.beyond);
    }
  };
  return rule;
}

/// The Laplacian, and central differences for a wind with this cell Peclet number along j and half of it along i.
inline RowRule centralTransport(int m, double peclet) {
  return fivePointRule(m, [=](int, int, int di, int dj) { return FaceEntries{1, peclet * (0.5 * di + dj) - 1}; });
}

/// The constants are the null space of A and of its transpose.
inline RowRule transportOnATorus(int m) {
  const auto face = [](int, int, int di, int dj) { return FaceEntries{1, 5.0 * (di + dj) - 1}; };
  return fivePointRule(m, face, true);
}

/// Its rows are scaled, so that no constant shows what lies outside its range.
inline RowRule unevenTorus(int m) {
  RowRule rule = transportOnATorus(m);
  rule.row = [given = rule.row](long long index, RowEntries& row) {
    given(index, row);
    for (auto& entry : row) entry.second *= 1 + 0.1 * static_cast<double>(index % 3);
  };
  return rule;
}

/// Adds shift(index) to the diagonal.
template <class Shift>
RowRule withDiagonalShift(RowRule rule, Shift shift) {
  rule.row = [shift, given = rule.row](long long index, RowEntries& row) {
    given(index, row);
    row.emplace_back(index, shift(static_cast<int>(index)));
  };
  return rule;
}

inline List methodList(const std::string& method) {
  List list;
  list.set("Method", method);
  return list;
}

/// One rung of the ladder, which the solver then cannot leave.
inline List iluList(double tolerance = 0.01) {
  List list = methodList("Incomplete LU");
  list.sublist("Incomplete LU").set("Drop Tolerance", tolerance);
  return list;
}

#if defined(SCHISMA_HAVE_AMESOS2) || defined(SCHISMA_HAVE_MUMPS)
constexpr bool hasDirect = true;
#else
constexpr bool hasDirect = false;
#endif

/// The values of "Method" that this build has for the scalar.
template <class Scalar>
std::vector<std::string> everyMethod() {
  std::vector<std::string> methods{"Auto", "HSS", "Incomplete LU", "Multigrid"};
  if (hasDirect) methods.emplace_back("Direct");
#ifdef SCHISMA_HAVE_MUELU
  if (Schisma::planesOf<Scalar> == 1) methods.emplace_back("HSS Multigrid");
#endif
  return methods;
}

inline bool holdsWords(const std::string& text, const std::string& words) {
  return text.find(words) != std::string::npos;
}

/// The problem whose solution is `x`.
template <class Scalar>
RCP<Problem<Scalar>> problemSolvedBy(const RCP<const Operator<Scalar>>& A, const Dense& x) {
  return problemOf<Scalar>(A, toVectors<Scalar>(applyTo<Scalar>(*A, x), A->getRangeMap()));
}

/// A solve of A y = A x, from zero.
template <class Scalar>
struct KnownSolve {
  KnownSolve(const RCP<const Operator<Scalar>>& A, const Dense& x, const List& list)
      : truth(x), problem(problemSolvedBy<Scalar>(A, x)), solver(solved<Scalar>(problem, list)) {}

  /// With a random x.
  KnownSolve(const RowRule& rule, const List& list)
      : KnownSolve(matrixOf<Scalar>(rule), randomDense<Scalar>(static_cast<int>(rule.rows), 1, 13), list) {}

  bool converged() const { return solver->getStopReason() == Schisma::StopReason::Converged; }
  /// Relative to x; infinity if the solver did not say that it converged.
  double error() const {
    return converged() ? relativeDistance(gather(*problem->getLHS()), truth) : std::numeric_limits<double>::infinity();
  }
  int iterations() const { return solver->getNumIters(); }
  Schisma::Spectrum spectrum() const { return solver->getPreconditioner()->getSpectrum(); }

  Dense truth;
  RCP<Problem<Scalar>> problem;
  RCP<Solver<Scalar>> solver;
};

}  // namespace Test

#endif
