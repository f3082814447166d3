#ifndef DRAW_HPP
#define DRAW_HPP

#include <numeric>
#include <random>

#include "Script.hpp"

namespace Sequences {

/// The random sequence of a seed.
inline Steps draw(unsigned seed, bool isComplex) {
  std::mt19937 random(seed);
  const auto chance = [&](unsigned percent) { return random() % 100 < percent; };
  const auto pick = [&](const char* key, const Steps& from) {
    return string(" ") + key + '=' + from[random() % from.size()];
  };
  Steps steps;
  const auto add = [&](const Steps& parts) { steps.push_back(std::accumulate(parts.begin(), parts.end(), string())); };
  string family;
  const auto coefficients = [&] {
    const bool isSymmetric = family == " family=pairs" || chance(isComplex ? 50 : 15);
    const Steps parts{
        isSymmetric ? " pe=0" : pick("pe", {"0.1", "1", "3", "10", "40"}),
        pick("angle", {"0", "0.6", "1.57", "3"}),
        pick("mass", {"0", "0", "0.01", "1", "30", chance(25) ? "-0.02" : "0.1"}),
        pick("damp", {"0.01", "0.3", "3", "-1"}),
        chance(80) ? " scale=1" : pick("scale", {"-1", "1e-12", "1e15", "1e-45", "1e45", "1e-120", "1e120"}),
        chance(88) ? " rows=0" : pick("rows", {"1", "4"}),
        chance(92) ? " defect=none" : " defect=penalty"};
    return std::accumulate(parts.begin(), parts.end(), string());
  };
  const auto how = [&] { return pick("how", {"refill", "refill", "in-place", "in-place", "new-matrix", "new-graph"}); };
  const auto method = [&] {
    return pick("method", {"Auto", "Auto", "Auto", "Auto", "HSS", "Incomplete_LU", "Multigrid", "Direct", "Direct",
                           isComplex || family == " family=pairs" || chance(15) ? "PMHSS" : "Multigrid",
                           isComplex ? "PMHSS" : "HSS_Multigrid"});
  };
  const auto system = [&](bool mayMove) {
    family = pick("family", {"grid2", "grid2", "grid3", "grid3", "nine", "rolled", isComplex ? "grid2" : "pairs",
                             "flow", "wave"});
    const string kind = family.substr(8);
    const Steps sizes = kind == "grid3"                       ? Steps{"20", "23"}
                        : kind == "grid2" || kind == "rolled" ? Steps{"102", "110"}
                        : kind == "nine"                      ? Steps{"76", "102"}
                                                              : Steps{"56", "60"};
    add({"system", family, pick("m", chance(85) ? sizes : Steps{"1", "2", "3", "12"}), coefficients(),
         chance(40) ? " map=even"
                    : pick("map", {"cyclic", "chunks", "first-empty", "last-only", "shuffled", "gaps", "other-rows",
                                   "other-domain"}),
         mayMove ? pick("comm", {"world", "world", "halves", "most", "reversed", "self"}) : ""});
  };
  const auto solve = [&] {
    add({"solve", pick("rhs", {"smooth", "smooth", "random"}), chance(80) ? "" : pick("columns", {"2", "3", "9"}),
         chance(75) ? "" : pick("mode", {"T", "H"}), pick("guess", {"zero", "zero", "last", "random"}),
         chance(70) ? ""
                    : pick("via", {"problem", "set-up", "view", "view", "problem", chance(30) ? "operator" : "set-up"}),
         chance(5) ? " fresh=1" : ""});
    if (chance(20)) add({"prec"});
  };
  system(chance(40));
  add({"set its=400", method(), pick("limit", {"-1", "-1", "1"}), chance(20) ? " reuse=1" : "",
       chance(15) ? " near=1" : ""});
  solve();
  for (int round = 0; round < 12; ++round) {
    const unsigned kind = random() % 100;
    if (kind < 14) {
      const string mode = chance(25) ? " mode=T" : "", drift = pick("drift", {"0.002", "0.03", "0.3"});
      add({"repeat 6"}), add({"values", drift, how()}), add({"solve guess=last", mode}), add({"end"});
    } else if (kind < 22)
      add({"values drift=0.05", chance(40) ? " defect=one-entry" : "", how()});
    else if (kind < 42)
      add({"values", coefficients(), how()}), add({chance(80) ? "near" : ""});
    else if (kind < 54)
      system(chance(20));
    else if (kind < 66) {
      const string rhs = pick("rhs", {"zero", "tiny", "huge", "nan", "mixed", "smooth guess=nan"});
      add({"solve", chance(30) ? " guess=random" : "", rhs,
           rhs == " rhs=mixed" ? " columns=5"
           : chance(25)        ? " columns=3"
                               : "",
           chance(20) ? " mode=T" : ""});
    } else if (kind < 77) {
      add({"values", pick("defect", {"free", "free", "row", "zero", "nan", "inf"}), how()});
      add({"solve", chance(30) ? " rhs=outside" : ""}), add({chance(40) ? "prec" : ""}),
          add({"values defect=none", how()});
    } else if (kind < 88)
      add({"set", method(), " acceleration=Auto"});
    else {
      const Steps changes{pick("limit", {"-1", "0", "1", "8"}),
                          pick("reuse", {"0", "1"}),
                          pick("tol", {"1e-4", "1e-8", "1e-10"}),
                          pick("its", {"0", "3", "400", "1000"}),
                          pick("block", {"0", "1", "2"}),
                          pick("restart", {"0", "5", "60"}),
                          pick("precision", {"Mixed", "Full"}),
                          pick("near", {"0", "1"}),
                          pick("labels", {"0", "1"}),
                          " method=Auto" + pick("acceleration", {"Auto", "GMRES", "Minimal_Residual"})};
      const string& change = changes[random() % changes.size()];
      add({"set", change});
      if (change == " its=0" || change == " its=3" || change.find("accel") != string::npos)
        solve(), add({"set its=400 acceleration=Auto"});
    }
    solve();
  }
  return steps;
}

}  // namespace Sequences

#endif
