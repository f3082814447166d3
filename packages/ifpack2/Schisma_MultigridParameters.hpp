#ifndef SCHISMA_MULTIGRIDPARAMETERS_HPP
#define SCHISMA_MULTIGRIDPARAMETERS_HPP

#include "Schisma_ParameterTable.hpp"

namespace Schisma {

/// The parameters of "HSS Multigrid". They are declared here so that the manual is whole without MueLu.
struct MultigridParameters {
  int coarseSize = 0;
  int maxLevels = 10;
  int equations = 0;
  bool reusesHierarchy = true;
  Teuchos::ParameterList smoother;

  ParameterTable table() {
    ParameterTable table("HSS Multigrid");
    table.integer("coarse: max size", coarseSize, 0,
                  "A level with at most this many rows is solved directly. With 0 that is 1000, or more where the "
                  "factorisation costs less than the smoothing that it saves.");
    table.integer("max levels", maxLevels, 1, "The cap on the levels, the finest included.");
    table.integer("number of equations", equations, 0,
                  "Unknowns at each node, numbered node by node. With 0, dense blocks in the graph tell.");
    table.flag("reuse hierarchy", reusesHierarchy,
               "Keep the prolongators in every compute() after the first. initialize() drops them.");
    table.sublist("smoother: params", smoother, "Parameters of Ifpack2::HSS, for the smoother on every level.");
    return table;
  }
};

}  // namespace Schisma

#endif
