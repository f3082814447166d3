#include "Schisma_MueLuLists.hpp"

#include <Teuchos_XMLParameterListHelpers.hpp>
#include <set>
#include <stdexcept>

#include "Schisma_ParameterTable.hpp"
#include "Schisma_Ranks.hpp"

namespace Schisma::MueLuLists {
namespace {

constexpr const char* typeKeys[] = {"smoother: type", "smoother: pre type", "smoother: post type", "coarse: type"};
constexpr const char* sidesKey = "smoother: pre or post";
/// MueLu's default smoother, which it takes as a coarse solver too.
constexpr const char* standIn = "RELAXATION";

bool startsWith(const std::string& text, const std::string& prefix) { return text.rfind(prefix, 0) == 0; }

bool hasSmootherKeys(const Teuchos::ParameterList& scope) {
  for (auto entry = scope.begin(); entry != scope.end(); ++entry) {
    if (startsWith(scope.name(entry), "smoother: ")) return true;
  }
  return false;
}

bool scopeNamesHSS(const Teuchos::ParameterList& scope) {
  for (const char* key : typeKeys) {
    if (says(scope, key, "HSS")) return true;
  }
  return false;
}

/// In MueLu's spelling. For any other word MueLu would build no smoother, and not say so.
std::string sidesOf(const Teuchos::ParameterList& scope) {
  if (!scope.isParameter(sidesKey)) return "both";
  for (const char* word : {"both", "pre", "post", "none"}) {
    if (says(scope, sidesKey, word)) return word;
  }
  throw std::invalid_argument("\"smoother: pre or post\" must be \"both\", \"pre\", \"post\" or \"none\".");
}

void putStandIns(Teuchos::ParameterList& scope) {
  for (const char* key : typeKeys) {
    if (says(scope, key, "HSS")) scope.set(key, std::string(standIn));
  }
  if (scope.isParameter(sidesKey)) scope.set(sidesKey, sidesOf(scope));
}

/// The type and the parameters are each looked up on their own: under `own` in the scope, then under `shared` in the
/// scope, then under `shared` at the top.
Request lookUp(const Teuchos::ParameterList& scope, const Teuchos::ParameterList& top, const std::string& own,
               const std::string& shared) {
  Request request;
  request.type = standIn;
  const auto take = [&request](const Teuchos::ParameterList& from, const std::string& prefix) {
    if (from.isType<std::string>(prefix + "type")) request.type = from.get<std::string>(prefix + "type");
    if (from.isSublist(prefix + "params")) request.params = from.sublist(prefix + "params");
  };
  take(top, shared);
  take(scope, shared);
  take(scope, own);
  request.params.setName("params");  // Teuchos may compare the names of lists too
  if (request.isHSS()) refuseOverlapAndSweeps(scope, own);
  return request;
}

Request asMueLuSeesIt(Request request) {
  if (request.isHSS()) request.type = standIn;
  return request;
}

}  // namespace

bool Request::isHSS() const { return sameName(type, "HSS"); }

bool Request::isSameAs(const Request& other) const {
  return type == other.type && params.numParams() == other.params.numParams() &&
         Teuchos::haveSameValues(params, other.params);
}

bool says(const Teuchos::ParameterList& list, const std::string& key, const std::string& value) {
  return list.isType<std::string>(key) && sameName(list.get<std::string>(key), value);
}

Teuchos::ParameterList sublistOf(const Teuchos::ParameterList& list, const std::string& name) {
  return list.isSublist(name) ? list.sublist(name) : Teuchos::ParameterList();
}

std::vector<std::string> levelNames(const Teuchos::ParameterList& list) {
  std::vector<std::string> names;
  for (auto entry = list.begin(); entry != list.end(); ++entry) {
    const std::string& name = list.name(entry);
    if (startsWith(name, "level ") && list.isSublist(name)) names.push_back(name);
  }
  return names;
}

Format formatOf(const Teuchos::ParameterList& list) {
  if (says(list, "parameterlist: syntax", "ml")) return Format::ML;
  if (list.isSublist("Hierarchy")) return Format::Factories;
  return list.isParameter("MueLu preconditioner") ? Format::Facade : Format::Simple;
}

Teuchos::ParameterList withFileRead(Teuchos::ParameterList list, const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  const std::string key = "xml parameter file";
  std::set<std::string> seen;  // a file may name another, or itself
  while (list.isParameter(key)) {
    const std::string file = list.get<std::string>(key);
    list.remove(key);
    if (file.empty() || !seen.insert(file).second) break;
    // Teuchos reads on the first rank alone, and a bad file would leave the others waiting.
    const Ranks ranks(comm);
    ranks.together([&] {
      if (ranks.isRoot()) Teuchos::getParametersFromXmlFile(file);
    });
    Teuchos::updateParametersFromXmlFileAndBroadcast(file, Teuchos::ptrFromRef(list), *comm);
  }
  return list;
}

bool namesHSS(const Teuchos::ParameterList& list) {
  for (const std::string& name : levelNames(list)) {
    if (scopeNamesHSS(list.sublist(name))) return true;
  }
  return scopeNamesHSS(list);
}

Teuchos::ParameterList withStandIns(Teuchos::ParameterList list) {
  for (const std::string& name : levelNames(list)) putStandIns(list.sublist(name));
  putStandIns(list);
  return list;
}

LevelRequests requestsOf(const Teuchos::ParameterList& list, int level) {
  const Teuchos::ParameterList own = sublistOf(list, "level " + std::to_string(level));
  const Teuchos::ParameterList& scope = hasSmootherKeys(own) ? own : list;
  const std::string sides = sidesOf(scope.isParameter(sidesKey) ? scope : list);
  LevelRequests requests;
  if (sides == "both" || sides == "pre") requests.before = lookUp(scope, list, "smoother: pre ", "smoother: ");
  if (sides == "both" || sides == "post") requests.after = lookUp(scope, list, "smoother: post ", "smoother: ");
  // A key for both sides has a use if one of them is not HSS.
  const auto isStock = [](const Request& request) { return !request.type.empty() && !request.isHSS(); };
  if (sides != "none" && !isStock(requests.before) && !isStock(requests.after)) {
    refuseOverlapAndSweeps(scope, "smoother: ");
  }
  requests.hasOwnSingleSmoother =
      hasSmootherKeys(own) && asMueLuSeesIt(requests.before).isSameAs(asMueLuSeesIt(requests.after));
  const bool hasOwnCoarse = own.isParameter("coarse: type") || own.isParameter("coarse: params");
  requests.coarse = lookUp(hasOwnCoarse ? own : list, list, "coarse: ", "coarse: ");
  return requests;
}

void refuseOverlapAndSweeps(const Teuchos::ParameterList& list, const std::string& prefix) {
  if (list.isType<int>(prefix + "overlap") && list.get<int>(prefix + "overlap") != 0) {
    throw std::invalid_argument("HSS works on the whole matrix, so it cannot honour \"" + prefix + "overlap\".");
  }
  if (list.isParameter(prefix + "sweeps")) {
    throw std::invalid_argument("HSS does not take \"" + prefix + "sweeps\". Put \"hss: sweeps\" in its own list.");
  }
}

}  // namespace Schisma::MueLuLists
