#ifndef SCHISMA_ROWRESCALING_HPP
#define SCHISMA_ROWRESCALING_HPP

#include <cmath>
#include <complex>
#include <string>

namespace Schisma {

/// Factors on the equations, which leave the solution as it is but can make H definite.
struct RowRescaling {
  /// The kinds of factor on single rows.
  enum class Factors {
    None,      ///< the rows are as they were given
    Signs,     ///< of the diagonal; a row without one gets the sign that makes its coupling skew
    Diagonal,  ///< each row is divided by its diagonal
    Balanced,  ///< and then rescaled, in `sweeps` passes, towards the size of its column
    Columns    ///< as if each column were divided by its diagonal; then any `sweeps` as above
  };

  Factors factors = Factors::None;  ///< the kind in use
  int sweeps = 0;                   ///< the passes of balancing
  double degrees = 0;               ///< by which the whole of a complex A is turned

  /// Whether A was left as it is.
  bool isNone() const { return factors == Factors::None && degrees == 0; }
  /// Whether the two do the same.
  bool operator==(const RowRescaling& other) const {
    return factors == other.factors && sweeps == other.sweeps && degrees == other.degrees;
  }
  /// The complex factor on the whole of A.
  std::complex<double> rotation() const { return std::polar(1.0, degrees * std::acos(-1.0) / 180); }

  /// The name that the report of hss-solve has for `factors`.
  const char* factorsName() const {
    return factors == Factors::None       ? "none"
           : factors == Factors::Signs    ? "signs"
           : factors == Factors::Diagonal ? "diagonal"
           : factors == Factors::Columns  ? "columns"
                                          : "balanced";
  }

  /// For the output; empty if there is none.
  std::string inWords() const {
    std::string rows = factors == Factors::None       ? ""
                       : factors == Factors::Signs    ? "some rows negated"
                       : factors == Factors::Diagonal ? "rows divided by their diagonal"
                       : factors == Factors::Columns  ? "columns divided by their diagonal"
                                                      : "rows balanced against their columns";
    if (degrees == 0) return rows;
    return rows + (rows.empty() ? "" : ", ") + "A turned by " + std::to_string(std::lround(degrees)) + " degrees";
  }
};

}  // namespace Schisma

#endif
