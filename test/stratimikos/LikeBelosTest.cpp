// The same Thyra calls, made of the solver "Belos" and of ours.
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultMultipliedLinearOp.hpp>
#include <Thyra_DefaultScaledAdjointLinearOp.hpp>
#include <Thyra_DefaultZeroLinearOp.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_MultiVectorStdOps.hpp>
#include <Thyra_VectorStdOps.hpp>
#include <cstdio>
#include <fstream>
#include <sstream>

#include "Builders.hpp"
#include "Thyra_HSSLinearOpWithSolve.hpp"

namespace Test {
namespace {

using ThyraOp = RCP<const Thyra::LinearOpBase<double>>;
using ThyraVector = Thyra::VectorBase<double>;
using ThyraFactory = RCP<Thyra::LinearOpWithSolveFactoryBase<double>>;

/// `keys` go to the solver manager, and `verbose` is the sublist "VerboseObject".
ThyraFactory namedFactory(const std::string& solver, const std::string& preconditioner = "None",
                          const List& keys = List(), const List& verbose = List()) {
  const auto list = Teuchos::parameterList();
  list->set("Linear Solver Type", solver).set("Preconditioner Type", preconditioner);
  List& own = list->sublist("Linear Solver Types").sublist(solver);
  own.sublist("VerboseObject").setParameters(verbose);
  List& manager = solver == "Belos" ? own.sublist("Solver Types").sublist("Pseudo Block GMRES") : own;
  // Given a sublist without a tolerance, Trilinos 13.2's Thyra::BelosLinearOpWithSolve iterates towards -1.
  manager.set("Convergence Tolerance", 1e-8).setParameters(keys);
  return builderFor(list)->createLinearSolveStrategy("");
}

/// A random right-hand side, a zero guess, and a solve.
struct ThyraRun {
  ThyraRun(const ThyraFactory& factory, const ThyraOp& A, int columns = 1,
           const Thyra::SolveCriteria<double>* criteria = nullptr, Thyra::EOpTransp mode = Thyra::NOTRANS)
      : solver(Thyra::linearOpWithSolve<double>(*factory, A)),
        b(Thyra::createMembers<double>(A->range(), columns)),
        x(Thyra::createMembers<double>(A->domain(), columns)) {
    Thyra::randomize<double>(-1.0, 1.0, b.ptr());
    Thyra::assign<double>(x.ptr(), 0.0);
    status = Thyra::solve<double>(*solver, mode, *b, x.ptr(), Teuchos::ptr(criteria));
    r = b->clone_mv();
    A->apply(mode, *x, r.ptr(), -1.0, 1.0);
  }

  bool converged() const { return status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED; }
  int iterations() const { return status.extraParameters->get<int>("Belos/Iteration Count"); }
  /// Summed over the columns, so that NaN shows.
  double residual() const {
    double sum = 0;
    for (int j = 0; j < b->domain()->dim(); ++j)
      sum += Thyra::norm<double>(*r->col(j)) / Thyra::norm<double>(*b->col(j));
    return sum;
  }

  RCP<Thyra::LinearOpWithSolveBase<double>> solver;
  RCP<Thyra::MultiVectorBase<double>> b, x, r;
  Thyra::SolveStatus<double> status;
};

class WeightedMaximum : public Thyra::ReductionFunctional<double> {
 public:
  explicit WeightedMaximum(double weight) : weight_(weight) {}

 private:
  double reduceImpl(const ThyraVector& v) const override { return weight_ * Thyra::norm_inf<double>(v); }
  bool isCompatibleImpl(const ThyraVector& /*v*/) const override { return true; }

  double weight_;
};

/// Either functional alone makes the measure a thousand times stricter than the tolerance suggests.
Thyra::SolveCriteria<double> strictCriteria(Thyra::ESolveMeasureNormType denominator, double tolerance) {
  Thyra::SolveCriteria<double> criteria(Thyra::SolveMeasureType(Thyra::SOLVE_MEASURE_NORM_RESIDUAL, denominator),
                                        tolerance);
  criteria.numeratorReductionFunc = rcp(new WeightedMaximum(1e3));
  criteria.denominatorReductionFunc = rcp(new WeightedMaximum(1e-3));
  return criteria;
}

double strictMeasure(const ThyraRun& run, const Thyra::MultiVectorBase<double>& denominator) {
  double largest = 0;
  for (int j = 0; j < denominator.domain()->dim(); ++j) {
    largest =
        std::max(largest, 1e6 * Thyra::norm_inf<double>(*run.r->col(j)) / Thyra::norm_inf<double>(*denominator.col(j)));
  }
  return largest;
}

TEUCHOS_UNIT_TEST(LikeBelos, ReductionFunctionals) {
  const ThyraOp A = asThyra(toMatrix<double>(randomDefinite<double>(60, 4)));
  for (const char* name : {"Belos", "HSS"}) {
    const auto criteria = strictCriteria(Thyra::SOLVE_MEASURE_NORM_SOLUTION, 1e-2);
    const ThyraRun run(namedFactory(name), A, 1, &criteria);
    TEST_ASSERT(run.converged());
    TEST_BELOW(strictMeasure(run, *run.x), 1e-2);
    TEST_CLOSE(run.status.achievedTol, strictMeasure(run, *run.x), 1e-2);
  }
  // Belos passes over the functionals with these denominators. From a zero guess both are b.
  for (const auto denominator : {Thyra::SOLVE_MEASURE_NORM_RHS, Thyra::SOLVE_MEASURE_NORM_INIT_RESIDUAL}) {
    const auto criteria = strictCriteria(denominator, 1e-2);
    const ThyraRun run(namedFactory("HSS"), A, 2, &criteria, Thyra::TRANS);
    TEST_ASSERT(run.converged());
    TEST_BELOW(strictMeasure(run, *run.b), 1e-2);
    TEST_CLOSE(run.status.achievedTol, strictMeasure(run, *run.b), 1e-2);
  }
}

TEUCHOS_UNIT_TEST(LikeBelos, AMeasureThatIsMissedIsReported) {
  const ThyraOp A = asThyra(toMatrix<double>(randomDefinite<double>(60, 4)));
  const List oneLevel = List().set("Method", "HSS").set("Verbosity", 0);
  auto criteria = strictCriteria(Thyra::SOLVE_MEASURE_NORM_SOLUTION, 1e-20);
  const ThyraRun stalled(namedFactory("HSS", "None", oneLevel), A, 1, &criteria);
  TEST_ASSERT(!stalled.converged());
  TEST_BELOW(stalled.residual(), 1e-12);

  criteria.requestedTol = 1e-2;
  criteria.extraParameters = Teuchos::parameterList();
  criteria.extraParameters->set("Maximum Iterations", 2);
  TEST_ASSERT(!ThyraRun(namedFactory("Belos"), A, 1, &criteria).converged());
  const ThyraRun capped(namedFactory("HSS", "None", oneLevel), A, 1, &criteria);
  TEST_ASSERT(!capped.converged());
  TEST_SAME(capped.iterations(), 2);
  TEST_CLOSE(capped.status.achievedTol, strictMeasure(capped, *capped.x), 1e-6);
}

TEUCHOS_UNIT_TEST(LikeBelos, VerboseObject) {
  const ThyraOp A = asThyra(toMatrix<double>(randomDefinite<double>(30, 5)));
  const List talkative = List().set("Verbosity", static_cast<int>(Belos::FinalSummary));
  const bool isRoot = world()->getRank() == 0;
  for (const char* name : {"Belos", "HSS"}) {
    const auto printedAt = [&](const std::string& level) {
      const auto text = rcp(new std::ostringstream);
      const auto factory = namedFactory(name, "None", talkative, List().set("Verbosity Level", level));
      factory->setOStream(Teuchos::fancyOStream(Teuchos::rcp_implicit_cast<std::ostream>(text)));
      const ThyraRun run(factory, A);
      return text->str();
    };
    const std::string none = printedAt("none"), low = printedAt("low"), medium = printedAt("medium");
    TEST_EQUALITY(none, std::string());
    TEST_ASSERT(low.find("returned a solve status") == std::string::npos);
    if (isRoot) {
      TEST_ASSERT(low.find("Number of Iterations") != std::string::npos);
      TEST_ASSERT(medium.find("returned a solve status") != std::string::npos);
    }

    const std::string path =
        "verbose_" + std::to_string(world()->getSize()) + "_" + std::to_string(world()->getRank()) + ".txt";
    const List toFile = List().set("Verbosity Level", "low").set("Output File", path);
    TEST_ASSERT(ThyraRun(namedFactory(name, "None", talkative, toFile), A).converged());
    std::ostringstream written;
    written << std::ifstream(path).rdbuf();
    std::remove(path.c_str());
    if (isRoot) {
      TEST_ASSERT(written.str().find("Number of Iterations") != std::string::npos);
    }
    TEST_ERROR_SAYS(namedFactory(name, "None", List(), List().set("Verbosity Level", "loud")), "loud");
  }
}

/// The rows and columns of `a` from (top, left), as many as the maps have.
ThyraOp thyraPartOf(const Dense& a, int top, int left, const RCP<const Map>& rows, const RCP<const Map>& columns) {
  const Dense part =
      Dense::from(static_cast<int>(rows->getGlobalNumElements()), static_cast<int>(columns->getGlobalNumElements()),
                  [&](int i, int j) { return a(top + i, left + j); });
  return asThyra(toMatrix<double>(part, rows, columns, rows));
}

/// Operators with a definite H, of which the first has no entries.
std::vector<ThyraOp> composedOperators() {
  const Dense a = randomDefinite<double>(40, 6);
  const ThyraOp whole = asThyra(toMatrix<double>(a));
  const auto upper = evenMap(25), lower = scatteredMap(15, 1);
  const ThyraOp a00 = thyraPartOf(a, 0, 0, upper, upper), a11 = thyraPartOf(a, 25, 25, lower, lower);
  const ThyraOp a01 = thyraPartOf(a, 0, 25, upper, lower), a10 = thyraPartOf(a, 25, 0, lower, upper);
  const ThyraOp blocked = Thyra::block2x2<double>(a00, a01, a10, a11);
  const ThyraOp skewCoupled =
      Thyra::block2x2<double>(a00, a01, Thyra::scale<double>(-1.0, Thyra::adjoint<double>(a01)), a11);
  const ThyraOp nested = Thyra::block2x2<double>(blocked, Thyra::zero<double>(blocked->range(), whole->domain()),
                                                 Thyra::zero<double>(whole->range(), blocked->domain()), whole);
  return {Thyra::scale<double>(3.0, Thyra::adjoint<double>(asThyra(Opaque<double>::of(toMatrix<double>(a))))),
          Thyra::scale<double>(2.5, whole),
          Thyra::adjoint<double>(whole),
          blocked,
          skewCoupled,
          Thyra::scale<double>(0.5, Thyra::adjoint<double>(nested))};
}

TEUCHOS_UNIT_TEST(LikeBelos, ScaledAdjointAndBlockedOperators) {
  const ThyraFactory stock = namedFactory("Belos"), preconditioned = namedFactory("Belos", "HSS"),
                     hss = namedFactory("HSS");
  const std::vector<ThyraOp> operators = composedOperators();
  for (std::size_t k = 0; k < operators.size(); ++k) {
    out << "operator " << k << '\n';
    const ThyraOp& A = operators[k];
    TEST_ASSERT(hss->isCompatible(*Thyra::defaultLinearOpSource<double>(A)));
    const ThyraRun plain(stock, A), helped(preconditioned, A), own(hss, A, 2),
        transposed(hss, A, 1, nullptr, Thyra::TRANS);
    for (const ThyraRun* run : {&plain, &helped, &own, &transposed}) {
      TEST_ASSERT(run->converged());
      TEST_BELOW(run->residual(), 3e-8);
    }
    TEST_BELOW(helped.iterations(), plain.iterations() - 1);
    const auto& solver = dynamic_cast<const Thyra::HSSLinearOpWithSolve<double>&>(*own.solver).getSolver();
    TEST_SAME(solver.getPreconditioner()->getMatrix().is_null(), k == 0);
  }
}

TEUCHOS_UNIT_TEST(LikeBelos, OtherOperatorsAreRefusedByName) {
  const auto matrix = toMatrix<double>(randomDefinite<double>(20, 7));
  const ThyraOp A = asThyra(matrix);
  const ThyraOp product = Thyra::multiply<double>(A, A);
  const ThyraOp hidden = Thyra::block2x2<double>(A, A, A, asThyra(Opaque<double>::of(matrix)));
  TEST_ASSERT(!namedFactory("HSS")->isCompatible(*Thyra::defaultLinearOpSource<double>(product)));
  for (const ThyraFactory& factory : {namedFactory("HSS"), namedFactory("Belos", "HSS")}) {
    TEST_ERROR_SAYS(Thyra::linearOpWithSolve<double>(*factory, product), "DefaultMultipliedLinearOp");
    TEST_ERROR_SAYS(Thyra::linearOpWithSolve<double>(*factory, hidden), "a block without entries");
  }
}

TEUCHOS_UNIT_TEST(LikeBelos, FollowsAMatrixThatIsRefilledInPlace) {
  const auto matrix = toMatrix<double>(randomDefinite<double>(40, 5));
  const ThyraOp plain = asThyra(matrix);
  const ThyraOp scaled = Thyra::scale<double>(3.0, plain);
  const ThyraOp blocked = Thyra::block2x2<double>(plain, Thyra::zero<double>(plain->range(), plain->domain()),
                                                  Thyra::zero<double>(plain->range(), plain->domain()), scaled);
  for (const ThyraOp& A : {plain, scaled, ThyraOp(Thyra::adjoint<double>(plain)), blocked}) {
    for (const Thyra::EOpTransp mode : {Thyra::NOTRANS, Thyra::TRANS}) {
      ThyraRun run(namedFactory("HSS"), A, 1, nullptr, mode);
      rescale(*matrix, 2);
      Thyra::assign<double>(run.x.ptr(), 0.0);
      run.status = Thyra::solve<double>(*run.solver, mode, *run.b, run.x.ptr());
      run.r = run.b->clone_mv();
      A->apply(mode, *run.x, run.r.ptr(), -1.0, 1.0);
      TEST_ASSERT(run.converged());
      TEST_BELOW(run.residual(), 1.1e-8);
    }
  }
}

}  // namespace
}  // namespace Test
