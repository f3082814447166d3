#include "Schisma_StockKeys.hpp"

#include <algorithm>

namespace Schisma {

const std::vector<std::string>& inertStockKeys() {
  static const std::vector<std::string> keys{"Adaptive Block Size",
                                             "Add Roots",
                                             "Assert Positive Definiteness",
                                             "Condition Limit",
                                             "Damp Poly",
                                             "Damped Poly",
                                             "Deflation Quorum",
                                             "Estimate Condition Number",
                                             "Explicit Residual Test",
                                             "Flexible Gmres",
                                             "Fold Convergence Detection Into Allreduce",
                                             "Implicit Tolerance Scale Factor",
                                             "Keep Hessenberg",
                                             "Max Size For Condest",
                                             "Maximum Degree",
                                             "Num Deflated Blocks",
                                             "Num Recycled Blocks",
                                             "Num Saved Blocks",
                                             "Orthogonalization",
                                             "Orthogonalization Constant",
                                             "Orthogonalization Parameters",
                                             "Outer Solver",
                                             "Outer Solver Params",
                                             "Polynomial Tolerance",
                                             "Polynomial Type",
                                             "Random RHS",
                                             "Recycle Method",
                                             "Rel Mat Err",
                                             "Term Iter Max",
                                             "Use Single Reduction"};
  return keys;
}

std::vector<std::string> readTolerantly(const ParameterTable& table, const Teuchos::ParameterList& list) {
  Teuchos::ParameterList own;
  std::vector<std::string> foreign;
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& key = list.name(item);
    const Teuchos::ParameterEntry& entry = list.entry(item);
    const bool isInert =
        std::find(inertStockKeys().begin(), inertStockKeys().end(), key) != inertStockKeys().end() ||
        (key == "Residual Norm" && entry.isType<std::string>() && Teuchos::getValue<std::string>(entry) == "TwoNorm");
    if (isInert) continue;
    if (table.has(key) || table.isNearMiss(key)) {
      own.setEntry(key, entry);
    } else {
      foreign.push_back(key);
    }
  }
  table.read(own);
  return foreign;
}

}  // namespace Schisma
