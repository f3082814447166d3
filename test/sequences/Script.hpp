#ifndef SCRIPT_HPP
#define SCRIPT_HPP

#include <Tpetra_Core.hpp>
#include <cstdio>
#include <map>
#include <sstream>
#include <string>
#include <vector>

namespace Sequences {

using std::string;
using Teuchos::RCP;
using Teuchos::rcp;
using Keys = std::map<string, string>;
using Steps = std::vector<string>;

inline bool isVerbose = false;
inline string place;  // the seed and the step
inline std::map<string, long> counts;

template <class... Items>
string words(const Items&... items) {
  std::ostringstream out;
  out.precision(3);
  (out << ... << items);
  return out.str();
}

/// The keys as the steps so far have set them, and the report of what goes wrong under them.
struct Script {
  const Keys defaults{{"family", "grid2"},
                      {"m", "110"},
                      {"comm", "world"},
                      {"map", "even"},
                      {"pe", "0"},
                      {"angle", "0"},
                      {"mass", "0"},
                      {"damp", "0"},
                      {"scale", "1"},
                      {"rows", "0"},
                      {"how", "refill"},
                      {"defect", "none"},
                      {"drift", "0"},
                      {"method", "Auto"},
                      {"limit", "-1"},
                      {"reuse", "0"},
                      {"tol", "1e-8"},
                      {"its", "1000"},
                      {"block", "0"},
                      {"restart", "0"},
                      {"precision", "Mixed"},
                      {"acceleration", "Auto"},
                      {"labels", "0"},
                      {"near", "0"},
                      {"rhs", "smooth"},
                      {"columns", "1"},
                      {"mode", "N"},
                      {"guess", "zero"},
                      {"via", "call"},
                      {"fresh", "0"},
                      {"room", "0"}};
  Keys keys = defaults;
  RCP<const Teuchos::Comm<int>> comm = Tpetra::getDefaultComm();

  double number(const char* key) const { return std::stod(keys.at(key)); }
  bool is(const char* key, const char* value) const { return keys.at(key) == value; }
  bool isFinite() const { return !is("defect", "nan") && !is("defect", "inf"); }
  bool isRegular() const {
    return isFinite() && !is("defect", "free") && !is("defect", "row") && !is("defect", "zero");
  }
  MPI_Comm raw() const { return Teuchos::getRawMpiComm(*comm); }

  void say(const string& kind, const string& text) const {
    if (comm->getRank() == 0) std::printf("%s%s %s\n", kind.c_str(), place.c_str(), text.c_str()), std::fflush(stdout);
  }
  void report(const char* kind, const char* count, const string& text) const {
    string state;
    for (const auto& [key, value] : keys) state += value == defaults.at(key) ? "" : " " + key + '=' + value;
    counts[count] += comm->getRank() == 0;
    say(kind, text + " {" + state + " }");
  }
  void require(bool holds, const string& text) const { holds ? void() : report("FAULT ", "faults", text); }
  void note(const string& text) const { report("note ", "notes", text); }
  bool ranksAgree(const string& text) const {
    long hash[2] = {static_cast<long>(std::hash<string>()(text) >> 1), 0};
    hash[1] = -hash[0];
    MPI_Allreduce(MPI_IN_PLACE, hash, 2, MPI_LONG, MPI_MAX, raw());
    return hash[0] == -hash[1];
  }
};

}  // namespace Sequences

#endif
