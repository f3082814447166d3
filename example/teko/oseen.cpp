// Flexible GMRES solves a time step of the Oseen equations, with Teko's least-squares commutator as its preconditioner.
// The list alone chooses the inverse of the momentum block, under the label "Momentum".
//
//   oseen hss.xml [cells along each axis] [Courant number]
#include <Schisma_Stratimikos.hpp>
#include <Stratimikos_MueLuHelpers.hpp>
#include <Teko_InverseFactory.hpp>
#include <Teko_InverseLibrary.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_Time.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_VectorStdOps.hpp>

#include "OseenStep.hpp"

namespace {

constexpr double outerTolerance = 1e-8;

/// Teko takes the types of its inverses from this builder.
Teuchos::RCP<Stratimikos::DefaultLinearSolverBuilder> blockBuilder() {
  auto builder = Teuchos::rcp(new Stratimikos::DefaultLinearSolverBuilder);
  const Teuchos::ParameterList known = builder->getValidParameters()->sublist("Preconditioner Types");
  if (!known.isSublist("Ifpack2")) {
    builder->setPreconditioningStrategyFactory(
        Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>,
                                    Thyra::Ifpack2PreconditionerFactory<OseenStep::Matrix>>(),
        "Ifpack2");
  }
  if (!known.isSublist("MueLu")) Stratimikos::enableMueLu(*builder);
  Schisma::registerSolvers(*builder);
  return builder;
}

/// What is the same for every choice of "Momentum".
void addBlockPreconditioner(Teuchos::ParameterList& inverses) {
  inverses.sublist("Oseen")
      .set("Type", "NS LSC")
      .set("Inverse Velocity Type", "Momentum")
      .set("Inverse Pressure Type", "Pressure");
  Teuchos::ParameterList& pressure = inverses.sublist("Pressure");
  pressure.set("Type", "Belos").set("Solver Type", "Pseudo Block CG").set("Use Preconditioner", "V-cycle");
  pressure.sublist("Solver Types")
      .sublist("Pseudo Block CG")
      .set("Convergence Tolerance", 1e-2)
      .set("Maximum Iterations", 20);
  // Relaxation on the coarsest level, since on several ranks Trilinos 13.2's KLU2 returns wrong solutions.
  Teuchos::ParameterList& cycle = inverses.sublist("V-cycle");
  cycle.set("Type", "MueLu").set("verbosity", "none").set("coarse: max size", 20).set("coarse: type", "RELAXATION");
  cycle.sublist("coarse: params").set("relaxation: type", "Symmetric Gauss-Seidel").set("relaxation: sweeps", 30);
}

Teuchos::RCP<Thyra::LinearOpWithSolveFactoryBase<double>> flexibleGmres() {
  const auto list = Teuchos::parameterList();
  list->set("Linear Solver Type", "Belos").set("Preconditioner Type", "None");
  Teuchos::ParameterList& belos = list->sublist("Linear Solver Types").sublist("Belos");
  belos.set("Solver Type", "Block GMRES");
  Teuchos::ParameterList& gmres = belos.sublist("Solver Types").sublist("Block GMRES");
  gmres.set("Flexible Gmres", true).set("Convergence Tolerance", outerTolerance);
  gmres.set("Num Blocks", 100).set("Maximum Iterations", 1000);
  Stratimikos::DefaultLinearSolverBuilder builder;
  builder.setParameterList(list);
  return builder.createLinearSolveStrategy("");
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const OseenStep::Index m = argc > 2 ? std::atoi(argv[2]) : 32;
  const double courant = argc > 3 ? std::atof(argv[3]) : 5;
  if (argc < 2 || m < 4 || !(courant > 0)) {
    std::cerr << "usage: oseen LIST.xml [cells along each axis, from 4] [Courant number, above 0]\n";
    return 2;
  }
  const auto inverses = Teuchos::getParametersFromXmlFile(argv[1]);
  addBlockPreconditioner(*inverses);
  const auto library = Teko::InverseLibrary::buildFromParameterList(*inverses, blockBuilder());
  const auto blockFactory = library->getInverseFactory("Oseen");
  const auto outer = flexibleGmres();

  const OseenStep step(m, 1e-4, courant);
  const OseenStep::Operator A = step.matrix();
  const auto b = step.rightHandSide(A);
  const auto x = Thyra::createMembers<double>(A->domain(), 1);
  Thyra::assign<double>(x.ptr(), 0.0);

  const double start = Teuchos::Time::wallTime();
  const OseenStep::Operator M = Teko::buildInverse(*blockFactory, A);
  const auto solver = outer->createOp();
  Thyra::initializePreconditionedOp<double>(*outer, A, Thyra::rightPrec<double>(M), solver.ptr());
  const double ready = Teuchos::Time::wallTime();
  const auto status = Thyra::solve<double>(*solver, Thyra::NOTRANS, *b, x.ptr());
  const double done = Teuchos::Time::wallTime();

  const auto r = b->clone_mv();
  A->apply(Thyra::NOTRANS, *x, r.ptr(), -1.0, 1.0);
  const double residual = Thyra::norm<double>(*r->col(0)) / Thyra::norm<double>(*b->col(0));
  if (Tpetra::getDefaultComm()->getRank() == 0) {
    std::cout << A->range()->dim() << " unknowns, true residual " << residual << "\niterations "
              << status.extraParameters->get<int>("Belos/Iteration Count") << " set-up " << ready - start << " solve "
              << done - ready << '\n';
  }
  return residual <= 2 * outerTolerance ? 0 : 1;
}
