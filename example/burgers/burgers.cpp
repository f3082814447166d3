// NOX solves viscous Burgers over several implicit time steps. The Stratimikos list alone chooses the linear solver.
//
//   burgers hss.xml [points along each axis]
#include <NOX.H>
#include <NOX_Thyra.H>

#include <Schisma_Stratimikos.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Thyra_VectorStdOps.hpp>

#include "BurgersStep.hpp"

namespace {

Teuchos::RCP<Thyra::VectorBase<double>> bumpOnAStream(const BurgersStep& model, BurgersStep::Index m) {
  const auto u = Teuchos::rcp(new BurgersStep::Vector(model.map()));
  for (auto row = model.map()->getMinGlobalIndex(); row <= model.map()->getMaxGlobalIndex(); ++row) {
    const auto fromCentre = [&](auto index) { return static_cast<double>(index) / static_cast<double>(m) - 0.5; };
    u->replaceGlobalValue(row,
                          1 + 0.4 * std::exp(-std::pow(std::hypot(fromCentre(row / m), fromCentre(row % m)) / 0.1, 2)));
  }
  return Thyra::createVector(u, model.get_x_space());
}

int callsOf(const char* timer) {
  const auto counter = Teuchos::TimeMonitor::lookupCounter(timer);
  return counter.is_null() ? 0 : counter->numCalls();
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const BurgersStep::Index m = argc > 2 ? std::atoi(argv[2]) : 512;
  constexpr int steps = 5;

  Stratimikos::DefaultLinearSolverBuilder builder;
  if (!builder.getValidParameters()->sublist("Preconditioner Types").isSublist("Ifpack2")) {
    builder.setPreconditioningStrategyFactory(
        Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>,
                                    Thyra::Ifpack2PreconditionerFactory<BurgersStep::Matrix>>(),
        "Ifpack2");
  }
  Schisma::registerSolvers(builder);
  builder.setParameterList(Teuchos::getParametersFromXmlFile(argc > 1 ? argv[1] : "hss.xml"));
  const auto linearSolver = builder.createLinearSolveStrategy("");
  linearSolver->setVerbLevel(Teuchos::VERB_NONE);

  const auto model = Teuchos::rcp(new BurgersStep(m, 1e-4, 0.02, linearSolver));
  const auto u = bumpOnAStream(*model, m);
  const double mass = Thyra::sum(*u);

  const auto settings = Teuchos::parameterList();
  settings->sublist("Printing").set("Output Information", 0);
  settings->sublist("Direction")
      .sublist("Newton")

      .sublist("Linear Solver")
      .set("Tolerance", 1e-6);
  const auto stop = Teuchos::rcp(new NOX::StatusTest::Combo(NOX::StatusTest::Combo::OR,
                                                            Teuchos::rcp(new NOX::StatusTest::NormF(1e-10)),
                                                            Teuchos::rcp(new NOX::StatusTest::MaxIters(10))));
  // One group for all steps, so that the linear solver lives on.
  const auto newton =
      NOX::Solver::buildSolver(Teuchos::rcp(new NOX::Thyra::Group(NOX::Thyra::Vector(u), model)), stop, settings);

  const double start = Teuchos::Time::wallTime();
  int newtonSteps = 0;
  for (int step = 0; step < steps; ++step) {
    model->startFrom(*u);
    newton->reset(NOX::Thyra::Vector(u));
    if (newton->solve() != NOX::StatusTest::Converged) return 1;
    newtonSteps += newton->getNumIterations();
    u->assign(dynamic_cast<const NOX::Thyra::Vector&>(newton->getSolutionGroup().getX()).getThyraVector());
  }
  const double seconds = Teuchos::Time::wallTime() - start;

  const double drift = std::abs(Thyra::sum(*u) / mass - 1);
  const double peak = Thyra::max(*u);
  const int graphs = callsOf("Ifpack2::HSS::initialize");
  if (model->map()->getComm()->getRank() == 0) {
    std::cout << steps << " time steps, " << newtonSteps << " Newton steps, peak " << peak << ", drift of the mass "
              << drift << "\nHSS analysed the graph " << graphs << " times and the values "
              << callsOf("Ifpack2::HSS::compute") << " times\nseconds " << seconds << '\n';
  }
  return drift < 1e-8 && graphs <= 1 ? 0 : 1;
}
