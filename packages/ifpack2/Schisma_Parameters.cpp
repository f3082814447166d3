#include "Schisma_Parameters.hpp"

#include <Ifpack2_Preconditioner.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "Schisma_ParameterTable.hpp"

namespace Schisma {
namespace {

using Solvers = ParameterTable::Choices<InnerSolver>;

void declareGamma(ParameterTable& table, Settings& settings) {
  table.number("hss: gamma", settings.gamma, {},
               "The shift that is added to H and to S, the Hermitian and skew parts of A, after scaling. With 0, "
               "set-up chooses it.");
  table.choice(
      "hss: gamma rule", settings.gammaRule,
      {{"Auto", GammaRule::Auto}, {"Optimal Bound", GammaRule::OptimalBound}, {"Smoothing", GammaRule::Smoothing}},
      "How set-up chooses gamma. \"Optimal Bound\" takes the estimate of sqrt(l1 lN), where l1 and lN are H's smallest "
      "and largest eigenvalues. \"Auto\" also allows for the size of S and for how fast smooth error dies away. "
      "\"Smoothing\" takes lN / 2, for multigrid.");
  table.choice("hss: gamma estimator", settings.estimator.method,
               {{"Steepest Descent", EstimatorMethod::SteepestDescent},
                {"Minimal Gradient", EstimatorMethod::MinimalGradient},
                {"Lanczos", EstimatorMethod::Lanczos}},
               "The iteration on H that estimates sqrt(l1 lN).");
  table.integer("hss: estimator iterations", settings.estimator.iterations, 0,
                "The steps of that iteration, which Zou and Magoules call eta. With 0 there are 50 for \"Optimal "
                "Bound\", and otherwise 5.");
  table.number("hss: estimator tolerance", settings.estimator.tolerance, {},
               "The estimator stops early once two steps in a row each change the estimate by less than this share of "
               "it. With 0, never.");
  table.number("hss: estimator shift", settings.estimator.shift, {},
               "The estimator iterates on shift * I + H (Zou and Magoules, Theorems 5 and 7), or with 0 on H itself "
               "(Theorems 4 and 6).");
  table.choice(
      "hss: estimator start", settings.estimatorStart,
      {{"Random", EstimatorStart::Random}, {"Ones", EstimatorStart::Ones}, {"Previous", EstimatorStart::Previous}},
      "The estimator's start vector. \"Random\" is the same on any number of ranks. With \"Previous\", each compute() "
      "after the first goes on from where the last one ended, for half as many steps.");
}

void declareHalf(ParameterTable& table, const std::string& name, const std::string& krylov, Solvers solvers,
                 const Solvers& outside, HalfSettings& half, ExternalChoice& external) {
  const std::string key = "hss: " + name;
  solvers.insert(solvers.end(), outside.begin(), outside.end());
  table.choice(key + " solver", half.solver, solvers,
               "The inner solver for the shifted " + name +
                   " part. With a Krylov or gradient method the preconditioner is not a fixed linear operator, and "
                   "needs a flexible outer solver.");
  table.number(key + " tolerance", half.tolerance, {0, 1},
               "The relative residual of that solve; for Chebyshev it fixes the degree. With 0, set-up chooses.");
  table.integer(key + " max iterations", half.maxIterations, 1, "The cap on its iterations or its degree.");
  table.number(key + " bound", half.bound, {},
               "A known bound on the 2-norm of the scaled " + name + " part. With 0, set-up measures one.");
  Solvers preconditioners{{"None", InnerSolver::None}};
  preconditioners.insert(preconditioners.end(), outside.begin(), outside.end());
  table.choice(key + " preconditioner", half.preconditioner, preconditioners,
               "Preconditions that inner solver, which must then be \"" + krylov + "\".");
  table.text(key + " ifpack2 type", external.ifpack2Name,
             "If that solver or preconditioner is \"Ifpack2\", its type: any name of Ifpack2::Factory. \"AMESOS2\" "
             "solves directly.");
  table.sublist(key + " parameters", external.list, "The list of that Ifpack2 preconditioner, or of MueLu.");
}

void declareSweeps(ParameterTable& table, Settings& settings) {
  table.choice("hss: splitting", settings.splitting,
               {{"HSS", SplittingKind::HSS}, {"MHSS", SplittingKind::MHSS}, {"PMHSS", SplittingKind::PMHSS}},
               "\"MHSS\" and \"PMHSS\" are variants for a complex symmetric W + iT. The hermitian keys then apply to "
               "W, and the skew keys to T.");
  table.choice(
      "hss: scaling", settings.scaling,
      {{"Diagonal", Scaling::Diagonal}, {"None", Scaling::None}, {"Column Norm", Scaling::ColumnNorm}},
      "The diagonal D in the shift gamma * D: the diagonal of H (or of \"hss: metric\", if given), the identity, or "
      "the 2-norms of H's columns. If H is indefinite, \"Diagonal\" also tries to make it definite, by rescaling the "
      "equations or by multiplying A by a complex number. A matrix-free operator is not scaled.");
  table.choice("hss: precision", settings.precision, {{"Mixed", Precision::Mixed}, {"Full", Precision::Full}},
               "\"Mixed\" stores H and S in single precision. \"Full\" keeps all in the matrix's own type.");
  table.integer("hss: sweeps", settings.sweeps, 0,
                "The HSS iterations, called sweeps, in one apply() of the preconditioner.");
  table.number("hss: damping factor", settings.dampingFactor, Interval::positive(),
               "Multiplies the correction of each sweep in apply().");
  table.flag("hss: zero starting solution", settings.zeroStartingSolution,
             "If false, apply() starts from the Y that it is given.");
}

void checkHalf(const std::string& name, const HalfSettings& half, bool hasOperator) {
  const std::string key = "\"hss: " + name;
  const bool isPreconditioned = half.solver == InnerSolver::CG || half.solver == InnerSolver::MinimalResidual;
  if (half.preconditioner != InnerSolver::None && !isPreconditioned) {
    throw std::invalid_argument("Ifpack2::HSS: " + key + " preconditioner\" needs " + key + " solver\" to be " +
                                (name == "skew" ? "\"Minimal Residual\"." : "\"CG\"."));
  }
  if (half.external() == InnerSolver::Operator && !hasOperator) {
    throw std::invalid_argument("Ifpack2::HSS: the choice \"Operator\" needs " + key + " operator\" in the list.");
  }
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
ParameterTable Parameters<Scalar, LO, GO, Node>::table() {
  ParameterTable table("Ifpack2::HSS");
  const auto declareOperator = [&](const std::string& key, auto& field, const std::string& help) {
    table.object<Tpetra::CrsMatrix<Scalar, LO, GO, Node>, Tpetra::RowMatrix<Scalar, LO, GO, Node>,
                 Ifpack2::Preconditioner<Scalar, LO, GO, Node>>(key, field, "an RCP to a Tpetra::Operator", help);
  };
  declareGamma(table, settings);
  declareSweeps(table, settings);
  declareHalf(table, "hermitian", "CG",
              {{"Chebyshev", InnerSolver::Chebyshev},
               {"CG", InnerSolver::CG},
               {"BB", InnerSolver::BB},
               {"BB2", InnerSolver::BB2},
               {"Steepest Descent", InnerSolver::SteepestDescent},
               {"Minimal Gradient", InnerSolver::MinimalGradient}},
              {{"Ifpack2", InnerSolver::Ifpack2}, {"MueLu", InnerSolver::MueLu}, {"Operator", InnerSolver::Operator}},
              settings.hermitian, external.hermitian);
  declareOperator("hss: hermitian operator", operands.inverses.hermitian,
                  "Your own approximate inverse of gamma * D + H, for the choice \"Operator\".");
  declareHalf(table, "skew", "Minimal Residual",
              {{"Chebyshev", InnerSolver::Chebyshev},
               {"CGNE", InnerSolver::CGNE},
               {"Minimal Residual", InnerSolver::MinimalResidual},
               {"CG", InnerSolver::CG}},
              {{"Ifpack2", InnerSolver::Ifpack2}, {"MueLu", InnerSolver::MueLu}, {"Operator", InnerSolver::Operator}},
              settings.skew, external.skew);
  declareOperator("hss: skew operator", operands.inverses.skew,
                  "Your own approximate inverse of gamma * D + S, for the choice \"Operator\".");
  declareOperator("hss: metric", operands.metric,
                  "A Hermitian positive definite P, such as a mass matrix. The shift becomes gamma * P.");
  declareOperator("hss: hermitian part", operands.hermitianPart,
                  "H = (A + A^H) / 2, for a matrix-free A. Give it together with \"hss: skew part\".");
  declareOperator("hss: skew part", operands.skewPart,
                  "S = (A - A^H) / 2. Give it together with \"hss: hermitian part\".");
  return table;
}

template <class Scalar, class LO, class GO, class Node>
Parameters<Scalar, LO, GO, Node> Parameters<Scalar, LO, GO, Node>::with(const Teuchos::ParameterList& list) const {
  Parameters result = *this;
  result.table().read(list);
  Settings& changed = result.settings;
  if (const auto* entry = list.getEntryPtr("hss: scaling")) {
    // A list that was printed in full names every default, and asks for nothing by that.
    changed.scalingWasChosen = !entry->isDefault() && list.numParams() < result.table().toList().numParams();
  }
  checkHalf("hermitian", changed.hermitian, !result.operands.inverses.hermitian.is_null());
  checkHalf("skew", changed.skew, !result.operands.inverses.skew.is_null());
  if (changed.splitting == SplittingKind::HSS &&
      (changed.skew.solver == InnerSolver::CG || changed.skew.external() == InnerSolver::MueLu)) {
    throw std::invalid_argument(
        "Ifpack2::HSS: \"CG\" and \"MueLu\" serve as \"hss: skew solver\" only in MHSS and PMHSS, where that half "
        "is Hermitian.");
  }
  return result;
}

#define SCHISMA_INSTANTIATE(Scalar) template struct Parameters<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
