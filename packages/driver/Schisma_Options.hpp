#ifndef SCHISMA_OPTIONS_HPP
#define SCHISMA_OPTIONS_HPP

#include <optional>
#include <string>
#include <vector>

#include "Schisma_PetscScalar.hpp"

namespace Schisma::Driver {

/// The command line of hss-solve.
struct Options {
  std::string matrix, rightHandSide, guess, problem, list, solution, report, plot;
  std::string fields, gradient, coordinates, nullspace;
  std::optional<int> size;
  std::optional<double> theta, tolerance, timeCap;
  bool isComplex = false;
  bool mirrors = false;
  bool mirrorsConjugate = false;
  bool isTriangular = false;
  const Gallery::PetscScalar* petscScalar = nullptr;
  bool compares = false;
  bool printsParameters = false;
  bool printsReference = false;
  bool printsHelp = false;
};

/// Takes --name=value and --name value. Throws std::invalid_argument.
Options parseOptions(const std::vector<std::string>& arguments);

std::string usage();

}  // namespace Schisma::Driver

#endif
