#include "Schisma_MethodKeys.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include "Schisma_Array.hpp"
#include "Schisma_ParameterTable.hpp"

namespace Schisma {
namespace {

template <class Number>
double realPartOf(const Number& number) {
  return Kokkos::complex<double>(number).real();
}

template <class Number>
Teuchos::RCP<const MeshHints::Vectors> realCopyOf(const Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Number)>& given) {
  const auto copy = Teuchos::rcp(new MeshHints::Vectors(given.getMap(), given.getNumVectors()));
  const auto to = copy->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (std::size_t j = 0; j < given.getNumVectors(); ++j) {
    const auto from = given.getVector(j)->getLocalViewHost(Tpetra::Access::ReadOnly);
    for (std::size_t i = 0; i < given.getLocalLength(); ++i) to(i, j) = realPartOf(from(i, 0));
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
  for (std::size_t k = 0; k < to.size(); ++k) to(k) = realPartOf(from(k));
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

}  // namespace

template <class Scalar>
void declareMethodKeys(ParameterTable& table, MethodKind& method, int& directMegabytes, MeshHints& hints) {
  using Entry = ParameterTable::Entry;
  ParameterTable::Choices<MethodKind> methods{{toString(MethodKind::Auto), MethodKind::Auto}};
  for (const MethodKind kind : allMethods) methods.emplace_back(toString(kind), kind);
  table.choice("Method", method, methods,
               "\"Auto\" starts with the method that should need the least work. The solver changes to another if that "
               "is slow or fails, but always runs \"HSS\" if the list tunes that method, through \"Acceleration\" or "
               "most keys of the sublist \"HSS\".");
  table.integer("Direct Memory Limit", directMegabytes, -1,
                "The megabytes that the method \"Direct\" may take on each rank. Past that, \"Auto\" passes it over. "
                "With -1, half of the memory that is left for the rank, and at most 4000.");
  table.add({"Field Labels",
             "an RCP to a Tpetra::Vector of integers or of scalars",
             "For each unknown of a flow, its field, from 0 to 63: one label for the pressure, and one for the "
             "velocity or for each of its components. Without it, multigrid finds the fields from the matrix.",
             [&hints](const Entry& entry) {
               return readVectorsOf<double, Scalar, DefaultLocal, DefaultGlobal>(entry, hints.labels);
             },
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
  table.add({"Coordinates",
             "an RCP to a Tpetra::MultiVector",
             "Of the vertices of \"Discrete Gradient\", with a column for each axis. With them the iterations hardly "
             "grow with the mesh. Without that key they are not used.",
             [&hints](const Entry& entry) { return readVectorsOf<double, Scalar>(entry, hints.coordinates); },
             {}});
}

#define SCHISMA_INSTANTIATE(Scalar) \
  template void declareMethodKeys<Scalar>(ParameterTable&, MethodKind&, int&, MeshHints&);
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
