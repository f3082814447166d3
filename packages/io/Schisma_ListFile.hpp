#ifndef SCHISMA_LISTFILE_HPP
#define SCHISMA_LISTFILE_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <string>

namespace Schisma::Gallery {

/// Reads a parameter list in XML or YAML, in any encoding that TextFile takes. Collective: rank 0 reads, and an
/// error is thrown on every rank.
Teuchos::RCP<Teuchos::ParameterList> readList(const std::string& path,
                                              const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

}  // namespace Schisma::Gallery

#endif
