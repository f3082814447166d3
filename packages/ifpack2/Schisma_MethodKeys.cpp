#include "Schisma_MethodKeys.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include "Schisma_Array.hpp"
#include "Schisma_CoarseningRegistry.hpp"
#include "Schisma_MethodRegistry.hpp"
#include "Schisma_ParameterTable.hpp"

namespace Schisma {
namespace {

template <class Number>
double realOf(const Number& number) {
  return Kokkos::complex<double>(number).real();
}

template <class Number>
Teuchos::RCP<const MeshHints::Vectors> realCopyOf(const Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Number)>& given) {
  const auto copy = Teuchos::rcp(new MeshHints::Vectors(given.getMap(), given.getNumVectors()));
  const auto to = copy->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (std::size_t j = 0; j < given.getNumVectors(); ++j) {
    const auto from = given.getVector(j)->getLocalViewHost(Tpetra::Access::ReadOnly);
    for (std::size_t i = 0; i < given.getLocalLength(); ++i) to(i, j) = realOf(from(i, 0));
  }
  return copy;
}

template <class Number>
Teuchos::RCP<const MeshHints::Matrix> realCopyOf(const Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Number)>& given) {
  if (!given.isFillComplete())
    throw std::invalid_argument("The \"Discrete Gradient\" needs a call of its fillComplete() first.");
  const auto copy = Teuchos::rcp(new MeshHints::Matrix(given.getCrsGraph()));
  copy->fillComplete(given.getDomainMap(), given.getRangeMap());
  const auto from = toHost(given.getLocalMatrixDevice().values);
  const auto values = copy->getLocalMatrixDevice().values;
  const auto to = Kokkos::create_mirror_view(values);
  for (std::size_t k = 0; k < to.size(); ++k) to(k) = realOf(from(k));
  Kokkos::deep_copy(values, to);
  return copy;
}

/// Takes an RCP to a `Kind`, const or not.
template <class Kind, class Object>
bool readHint(const ParameterTable::Entry& entry, Teuchos::RCP<const Object>& field) {
  Teuchos::RCP<const Kind> given;
  if (!ParameterTable::readPointer<Kind>(entry, given)) return false;
  if constexpr (std::is_base_of_v<Object, Kind>) {
    field = given;
  } else {
    // A second copy of the same object would pass for a new hint, and void the set-up.
    using Pointer = Teuchos::RCP<const Kind>;
    const auto original =
        field.is_null() ? Teuchos::null : Teuchos::get_optional_extra_data<Pointer>(field, "original");
    if (!original.is_null() && *original == given) return true;
    field = given.is_null() ? Teuchos::null : realCopyOf(*given);
    if (!field.is_null()) Teuchos::set_extra_data(given, "original", Teuchos::inOutArg(field));
  }
  return true;
}

template <class... Numbers>
bool readVectorsOf(const ParameterTable::Entry& entry, Teuchos::RCP<const MeshHints::Vectors>& field) {
  return (readHint<Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Numbers)>>(entry, field) || ...) ||
         (readHint<Tpetra::Vector<SCHISMA_TPETRA_TYPES(Numbers)>>(entry, field) || ...);
}

ParameterTable::Choices<std::string> autoOr(const std::vector<std::string>& names) {
  ParameterTable::Choices<std::string> choices{{"Auto", "Auto"}};
  for (const std::string& name : names) choices.emplace_back(name, name);
  return choices;
}

}  // namespace

#ifndef SCHISMA_COMPILING_COMPLEX
ParameterTable tableOf(IluSettings& settings) {
  using Order = EliminationOrder;
  ParameterTable table("The sublist \"Incomplete LU\"");
  table.number("Drop Tolerance", settings.tolerance, {-1, 1},
               "An entry of the factors is dropped below this share of the largest in its row of the scaled A. With 0 "
               "the factors are complete. With -1, the solver finds the tolerance that takes the least work.");
  table.choice<std::optional<Order>>(
      "Order", settings.order,
      {{"Auto", {}},
       {"RCM", Order::ReverseCuthillMcKee},
       {"Minimum Degree", Order::MinimumDegree},
       {"Given", Order::Given}},
      "Of the elimination. \"Minimum Degree\" suits small tolerances, and \"RCM\" (reverse Cuthill-McKee) large ones.");
  return table;
}
#endif

template <class Scalar>
ParameterTable tableOf(MultigridSettings& settings) {
  ParameterTable table("The sublist \"Multigrid\"");
  table.choice("Coarsening", settings.coarsening, autoOr(CoarseningRegistry<Scalar>::names()),
               "How the coarse levels are made. \"Auto\" goes by what the matrix and the keys on the mesh show.");
  table.choice<std::optional<SmootherKind>>(
      "Smoother", settings.smoother,
      {{"Auto", {}}, {"Incomplete LU", SmootherKind::IncompleteLU}, {"HSS", SmootherKind::HSS}},
      "\"Auto\" takes incomplete LU on each level where that suits, and HSS on the others.");
  table.choice<std::optional<CycleKind>>(
      "Cycle", settings.cycle, {{"Auto", {}}, {"V", CycleKind::V}, {"W", CycleKind::W}, {"K", CycleKind::K}},
      "\"Auto\" is the K-cycle. That is not linear, so the preconditioner \"HSS Auto\" runs a W-cycle in its place.");
  return table;
}

template <class Scalar>
void declareMethodKeys(ParameterTable& table, MethodSettings& settings) {
  using Entry = ParameterTable::Entry;
  MeshHints& hints = settings.hints;
  table.choice(
      "Method", settings.method, autoOr(MethodRegistry<Scalar>::names()),
      "\"Auto\" starts with the method that should need the least work, and changes once another has shown or "
      "promises less. The solver always runs \"HSS\" if the list tunes that method, through \"Acceleration\" or "
      "most keys of the sublist \"HSS\".");
  table.integer(
      "Expected Solves", settings.expectedSolves, 0,
      "How many solves the run will have, so that a costly set-up that pays is made at once, and one that does "
      "not pay never. With 0, the run is taken to go on for three times its length so far.");
  table.flag(
      "Keep History", settings.keepsHistory,
      "With false, a solve depends only on its own input, bit for bit, so that a restarted run repeats. Each new "
      "matrix then costs a first set-up, and old solutions are not used.");
  table.integer("Direct Memory Limit", settings.directMegabytes, -1,
                "The megabytes that the method \"Direct\" may take on each rank. Past that, \"Auto\" passes it over. "
                "With -1, half of the memory that is left for the rank, and at most 4000.");
  table.nested("Incomplete LU", tableOf(settings.ilu), "The keys of that method.");
  table.nested("Multigrid", tableOf<Scalar>(settings.multigrid), "The keys of that method, also within \"PMHSS\".");
  table.add({"Field Labels",
             "an RCP to a Tpetra::Vector of integers or of scalars",
             "For each unknown of a flow, its field, from 0 to 63: one label for the pressure, and one for the "
             "velocity or for each of its components. Without it, multigrid finds the fields from the matrix.",
             [&hints](const Entry& entry) {
               return readVectorsOf<double, Scalar, DefaultLocal, DefaultGlobal>(entry, hints.labels);
             },
             {}});
  table.add({"Nullspace",
             "an RCP to a Tpetra::MultiVector",
             "Real vectors that A turns into zero or nearly so, as in MueLu. If there are several, multigrid keeps "
             "them on its coarse levels. "
             "Those that are null to rounding are projected out of b and x.",
             [&hints](const Entry& entry) { return readVectorsOf<double, Scalar>(entry, hints.nullspace); },
             {}});
  table.add({"Discrete Gradient",
             "an RCP to a Tpetra::CrsMatrix",
             "For edge elements: a row for each unknown, with -1 and 1 at the two vertices of its edge. Multigrid "
             "needs it for a curl-curl matrix.",
             [&hints](const Entry& entry) {
               return readHint<MeshHints::Matrix>(entry, hints.gradient) ||
                      readHint<Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>(entry, hints.gradient);
             },
             {}});
  table.add(
      {"Coordinates",
       "an RCP to a Tpetra::MultiVector",
       "With a column for each axis. Beside \"Discrete Gradient\", they are those of its vertices. For a solid whose "
       "nodes "
       "have one unknown after another for each axis, they give the rigid-body modes. Otherwise they are not used.",
       [&hints](const Entry& entry) { return readVectorsOf<double, Scalar>(entry, hints.coordinates); },
       {}});
}

#define SCHISMA_INSTANTIATE(Scalar)                                          \
  template void declareMethodKeys<Scalar>(ParameterTable&, MethodSettings&); \
  template ParameterTable tableOf<Scalar>(MultigridSettings&);
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
