#include "Schisma_Inputs.hpp"

#include <sstream>
#include "Schisma_OutputFile.hpp"

namespace Schisma::Driver {

Inputs::Inputs(const Options& options, const Teuchos::RCP<const Teuchos::Comm<int>>& comm)
    : name(options.matrix), isTriangular(options.isTriangular) {
  if (options.matrix.empty()) {
    const Gallery::ModelInfo& model = Gallery::findModel(options.problem);
    const int size = options.size.value_or(model.size);
    const double theta = options.theta.value_or(model.theta);
    during(Stage::BuildingMatrix, [&] { problem = Gallery::modelProblem(model.name, size, theta); });
    std::ostringstream text;
    text << model.name << ", m = " << size;
    if (model.theta != 0) text << ", theta = " << theta;
    name = text.str();
  } else {
    during(Stage::ReadingMatrix, [&] { matrix.emplace(options.matrix, comm, options.petscScalar); });
    if (const auto shape = matrix->shape(); shape.rows != shape.columns) {
      matrix->fail("the matrix is " + std::to_string(shape.rows) + " x " + std::to_string(shape.columns) +
                   ", but it must be square");
    }
    if (options.mirrors) matrix->mirrorAs(Gallery::FileSymmetry::Symmetric);
    if (options.mirrorsConjugate) matrix->mirrorAs(Gallery::FileSymmetry::Hermitian);
  }
  during(Stage::ReadingVectors, [&] {
    if (!options.rightHandSide.empty()) rightHandSide.emplace(options.rightHandSide, comm, options.petscScalar);
    if (!options.guess.empty()) guess.emplace(options.guess, comm, options.petscScalar);
    // Until then, a file of a whole system has the shape of its matrix.
    if (rightHandSide) rightHandSide->turnToVectors();
    if (guess) guess->turnToVectors();
  });
  if (matrix && rightHandSide && !rightHandSide->shape().isOneOfSeveral &&
      isSameFile(options.matrix, options.rightHandSide))
    rightHandSide->fail("it is named for --rhs too, but holds only a matrix");
  if (guess && guess->shape().isOneOfSeveral) {
    guess->fail("--guess needs a file of its own, but this one also holds a matrix or another vector");
  }
  for (const auto* vectors : {&rightHandSide, &guess}) {
    const int ofMatrix = matrix ? matrix->shape().scalarBytes : 0;
    const int ofVectors = *vectors ? (*vectors)->shape().scalarBytes : 0;
    if (ofMatrix == 0 || ofVectors == 0 || ofMatrix == ofVectors) continue;
    (*vectors)->fail("a value takes " + std::to_string(ofVectors) + " bytes here, but " + std::to_string(ofMatrix) +
                     " in the matrix, so one file is cut short or they come from different builds of PETSc");
  }
  if (guess && guess->shape().columns != columns()) {
    guess->fail("the guess needs one column for each right-hand side, which makes " + std::to_string(columns()) +
                ", but it has " + std::to_string(guess->shape().columns));
  }
}

bool Inputs::isComplex() const {
  const auto isComplexFile = [](const auto& file) { return file && file->shape().isComplex; };
  return problem.isComplex || isComplexFile(matrix) || isComplexFile(rightHandSide) || isComplexFile(guess);
}

long long Inputs::columns() const { return rightHandSide ? rightHandSide->shape().columns : 1; }

void Inputs::requireGuessOfLength(long long rows) const {
  if (!guess || guess->shape().rows == rows) return;
  guess->fail("the guess has length " + std::to_string(guess->shape().rows) + ", but the matrix has " +
              std::to_string(rows) + " rows");
}

void addHints(const Options& options, long long unknowns, const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
              Teuchos::ParameterList& settings) {
  const auto requireRows = [](Gallery::InputFile& file, long long rows, const char* what) {
    if (file.shape().isComplex) file.fail("it must be real");
    if (file.shape().rows != rows)
      file.fail("it has " + std::to_string(file.shape().rows) + " rows, but there are " + std::to_string(rows) + what);
  };
  const auto readColumns = [&](const std::string& path, long long rows, const char* what) {
    Gallery::InputFile file(path, comm, options.petscScalar);
    file.turnToVectors();
    requireRows(file, rows, what);
    return Gallery::readVectors<double>(file, Teuchos::rcp(new const Gallery::Map(rows, 0, comm)));
  };
  during(Stage::ReadingVectors, [&] {
    if (!options.fields.empty()) settings.set("Field Labels", readColumns(options.fields, unknowns, " unknowns"));
    if (!options.nullspace.empty()) settings.set("Nullspace", readColumns(options.nullspace, unknowns, " unknowns"));
    if (options.gradient.empty() && !options.coordinates.empty()) {
      Gallery::InputFile nodes(options.coordinates, comm, options.petscScalar);
      nodes.turnToVectors();
      const long long axes = nodes.shape().columns;
      if (axes < 2 || axes > 3 || axes * nodes.shape().rows != unknowns)
        nodes.fail("without --gradient, it needs 2 or 3 columns, and one number for each of the " +
                   std::to_string(unknowns) + " unknowns");
      settings.set("Coordinates", readColumns(options.coordinates, unknowns / axes, " nodes"));
    }
    if (options.gradient.empty()) return;
    Gallery::InputFile file(options.gradient, comm, options.petscScalar);
    requireRows(file, unknowns, " unknowns");
    settings.set("Discrete Gradient", Gallery::readMatrix<double>(file));
    if (!options.coordinates.empty())
      settings.set("Coordinates", readColumns(options.coordinates, file.shape().columns, " vertices"));
  });
}

}  // namespace Schisma::Driver
