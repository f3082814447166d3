#ifndef SCHISMA_MODELPROBLEM_HPP
#define SCHISMA_MODELPROBLEM_HPP

#include <complex>
#include <functional>
#include <string>
#include <vector>

namespace Schisma::Gallery {

/// The entries of one row; those in the same column add up.
using Row = std::vector<std::pair<long long, std::complex<double>>>;

/// A matrix given by a rule for each row, so that every rank can make its own. docs/hss-solve.md defines them.
struct ModelProblem {
  long long rows = 0;      ///< on all ranks together
  bool isComplex = false;  ///< whether it needs a complex scalar
  /// Appends the entries of a row.
  std::function<void(long long index, Row& row)> row;
  /// Entry `index` of the right-hand side; empty unless the problem comes with one.
  std::function<std::complex<double>(long long index)> rightHandSide;
};

/// The seed of hashedUniform() for the first random vector. Set-up's own seeds lie below it.
constexpr unsigned firstRandomStream = 100;

/// One of the built-in problems.
struct ModelInfo {
  std::string name;                              ///< as for hss-solve --problem
  int size;                                      ///< the default m
  double theta;                                  ///< the default theta
  ModelProblem (*make)(int size, double theta);  ///< builds it
};

/// All the built-in problems.
const std::vector<ModelInfo>& models();

/// The problem of this name, in any letter case. Throws std::invalid_argument for an unknown name.
const ModelInfo& findModel(const std::string& name);

/// The problem `name` with m = `size` points along each axis.
ModelProblem modelProblem(const std::string& name, int size, double theta);

/// A Crank-Nicolson step of transport, with linear elements on an irregular triangulation.
ModelProblem finiteElementTransport(int size, double theta);

}  // namespace Schisma::Gallery

#endif
