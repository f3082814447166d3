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

/// The message of a Teuchos exception without the source file and the test that lead it.
std::string withoutThrowSite(const std::string& message);

}  // namespace Schisma::Gallery

#endif
