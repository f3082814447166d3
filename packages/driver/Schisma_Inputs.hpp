#ifndef SCHISMA_INPUTS_HPP
#define SCHISMA_INPUTS_HPP

#include <optional>
#include <string>

#include "Schisma_Gallery.hpp"
#include "Schisma_Options.hpp"
#include "Schisma_OutOfMemory.hpp"
#include "Schisma_Partition.hpp"
#include "Schisma_Warning.hpp"

namespace Schisma::Driver {

/// The inputs, opened as far as is needed to know their shapes and whether they are complex.
struct Inputs {
  std::string name;
  bool isTriangular;  ///< whether the user has said that an upper triangle is the whole matrix
  Gallery::ModelProblem problem;
  std::optional<Gallery::InputFile> matrix, rightHandSide, guess;

  /// Collective.
  Inputs(const Options& options, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

  bool isComplex() const;
  /// The number of right-hand sides.
  long long columns() const;
  /// Collective.
  void requireGuessOfLength(long long rows) const;
};

/// Reads the files of --fields, --gradient, --coordinates and --nullspace into their keys of the solver's list.
/// Collective.
void addHints(const Options& options, long long unknowns, const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
              Teuchos::ParameterList& settings);

/// A x = b as the solvers get it: partitioned, and with the start in x.
template <class Scalar>
struct LoadedSystem {
  Teuchos::RCP<Gallery::Matrix<Scalar>> A;
  Teuchos::RCP<Gallery::Vectors<Scalar>> b, x;
  Teuchos::RCP<const Gallery::Map> inFileOrder;
};

/// Collective.
template <class Scalar>
LoadedSystem<Scalar> load(Inputs& inputs, const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  LoadedSystem<Scalar> loaded;
  if (inputs.matrix) {
    during(Stage::ReadingMatrix, [&] { loaded.A = Gallery::readMatrix<Scalar>(*inputs.matrix); });
    if (!inputs.isTriangular && inputs.matrix->mayLackTriangle()) {
      throw std::invalid_argument(
          inputs.name +
          " holds only an upper triangle, which is how PETSc writes a symmetric matrix. Give --mirror if it "
          "is one, --mirror-conjugate if it is Hermitian, or --no-mirror if the triangle is all of it.");
    }
  } else {
    during(Stage::BuildingMatrix, [&] { loaded.A = Gallery::buildMatrix<Scalar>(inputs.problem, comm); });
  }
  loaded.inFileOrder = loaded.A->getRowMap();
  inputs.requireGuessOfLength(static_cast<long long>(loaded.A->getGlobalNumRows()));
  during(Stage::ReadingVectors, [&] {
    loaded.b = inputs.rightHandSide ? Gallery::readVectors<Scalar>(*inputs.rightHandSide, loaded.inFileOrder)
                                    : Gallery::buildRightHandSide<Scalar>(inputs.problem, loaded.inFileOrder);
    if (inputs.guess) {
      loaded.x = Gallery::readVectors<Scalar>(*inputs.guess, loaded.inFileOrder);
    } else {
      loaded.x = Teuchos::rcp(new Gallery::Vectors<Scalar>(loaded.inFileOrder, loaded.b->getNumVectors()));
    }
  });
  if (!inputs.matrix) return loaded;
  during(Stage::Partitioning, [&] {
    const Teuchos::RCP<const Gallery::Map> map = partition(*loaded.A->getCrsGraph());
    loaded.A = movedTo<Scalar>(map, loaded.A);
    loaded.b = movedTo<Scalar>(map, loaded.b);
    loaded.x = movedTo<Scalar>(map, loaded.x);
  });
  return loaded;
}

}  // namespace Schisma::Driver

#endif
