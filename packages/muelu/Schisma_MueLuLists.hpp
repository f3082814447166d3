#ifndef SCHISMA_MUELULISTS_HPP
#define SCHISMA_MUELULISTS_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

/// Reads MueLu's parameter lists by MueLu's rules, to find where they ask for HSS.
namespace Schisma::MueLuLists {

enum class Format { Simple, Factories, Facade, ML };

/// What a list asks for in one place. The type is empty where it asks for no smoother.
struct Request {
  std::string type;
  Teuchos::ParameterList params;

  bool isHSS() const;
  bool isSameAs(const Request& other) const;
};

struct LevelRequests {
  Request before, after, coarse;
  /// The level has smoother keys of its own, from which MueLu makes one factory for both sides, or none.
  bool hasOwnSingleSmoother = false;
};

bool says(const Teuchos::ParameterList& list, const std::string& key, const std::string& value);
/// Empty if there is none.
Teuchos::ParameterList sublistOf(const Teuchos::ParameterList& list, const std::string& name);
/// The names of the sublists "level N".
std::vector<std::string> levelNames(const Teuchos::ParameterList& list);
Format formatOf(const Teuchos::ParameterList& list);

/// With the entries of its "xml parameter file" in place of that key. The file's entries win. Collective.
Teuchos::ParameterList withFileRead(Teuchos::ParameterList list, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

/// Whether a key of the simple format names HSS, at the top or for a level.
bool namesHSS(const Teuchos::ParameterList& list);
/// With a smoother that MueLu knows wherever the list names HSS.
Teuchos::ParameterList withStandIns(Teuchos::ParameterList list);
/// For a list in the simple format. Throws if HSS is given a key that it cannot honour.
LevelRequests requestsOf(const Teuchos::ParameterList& list, int level);
/// Throws if `prefix` + "overlap" or `prefix` + "sweeps" asks something of HSS.
void refuseOverlapAndSweeps(const Teuchos::ParameterList& list, const std::string& prefix);

}  // namespace Schisma::MueLuLists

#endif
