#ifndef SCHISMA_PARAMETERS_HPP
#define SCHISMA_PARAMETERS_HPP

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>

#include "Schisma_Operands.hpp"
#include "Schisma_Settings.hpp"

namespace Schisma {

class ParameterTable;

/// Which solver of another package serves a half-step, and its own list.
struct ExternalChoice {
  std::string ifpack2Name = "RILUK";
  Teuchos::ParameterList list;
};

/// The parameters of Ifpack2::HSS.
template <class Scalar, class LO, class GO, class Node>
struct Parameters {
  Settings settings;
  PerHalf<ExternalChoice> external;
  Operands<Scalar, LO, GO, Node> operands;

  /// Binds every key to this object.
  ParameterTable table();

  /// These parameters with the changes in `list`. Throws if the list is not valid.
  Parameters with(const Teuchos::ParameterList& list) const;
};

}  // namespace Schisma

#endif
