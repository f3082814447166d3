#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include "Problems.hpp"

namespace Test {
namespace {

TEUCHOS_UNIT_TEST(Parameters, ErrorsNameTheCause) {
  HSS<double> hss(Teuchos::null);
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: gama", 1.0)), "Did you mean \"hss: gamma\"");
  TEST_ERROR_SAYS(hss.setParameters(List().set("sweeps", 1)), "Did you mean \"hss: sweeps\"");
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: gamma", -1.0)),
                  "\"hss: gamma\" must be a number from 0, but it is -1");
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: gamma", std::nan(""))), "hss: gamma");
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: skew tolerance", 1.0)), "below 1");
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: sweeps", 1.5)), "an integer");
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: scaling", "Jacobi")), "\"Column Norm\"");
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: metric", 3)), "Tpetra::Operator");
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: skew solver", "CG")), "only in MHSS");
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: skew solver", "Operator")), "hss: skew operator");
  TEST_ERROR_SAYS(hss.setParameters(List().set("hss: hermitian preconditioner", "Ifpack2")), "\"CG\"");
}

TEUCHOS_UNIT_TEST(Parameters, ChangesAddUpAndARefusedListChangesNothing) {
  HSS<double> hss(Teuchos::null);
  hss.setParameters(List().set("hss: gamma", 2).set("hss: scaling", "column NORM"));
  TEST_THROW(hss.setParameters(List().set("hss: gamma", 3).set("hss: sweeps", -1)),
             Teuchos::Exceptions::InvalidParameter);
  hss.setParameters(List().set("hss: sweeps", 4));
  const auto current = hss.getCurrentParameters();
  TEST_SAME(current->get<double>("hss: gamma"), 2.0);
  TEST_SAME(current->get<std::string>("hss: scaling"), "Column Norm");
  TEST_SAME(current->get<int>("hss: sweeps"), 4);
}

TEUCHOS_UNIT_TEST(Parameters, DefaultsSurviveXml) {
  std::ostringstream xml;
  Teuchos::writeParameterListToXmlOStream(*Solver<double>().getValidParameters(), xml);
  Solver<double> solver(Teuchos::null, Teuchos::getParametersFromXmlString(xml.str()));
  TEST_ASSERT(Teuchos::haveSameValues(*solver.getCurrentParameters(), *Solver<double>().getValidParameters()));
}

TEUCHOS_UNIT_TEST(Parameters, SweepsFromAStartingSolution) {
  const Dense a = randomDefinite<double>(20, 1);
  const Dense b = randomDense<double>(20, 1, 2);
  Dense x = randomDense<double>(20, 1, 3);
  const auto hss = computed<double>(toMatrix<double>(a));
  const Dense m = toDense<double>(*hss);
  hss->setParameters(
      List().set("hss: zero starting solution", false).set("hss: sweeps", 2).set("hss: damping factor", 0.5));
  const auto X = toVectors<double>(x, evenMap(20));
  hss->apply(*toVectors<double>(b, evenMap(20)), *X);
  for (int sweep = 0; sweep < 2; ++sweep) x = x + 0.5 * (m * (b - a * x));
  TEST_BELOW(relativeDistance(gather(*X), x), 1e-13);
  TEST_ASSERT(!hss->isLinear());
}

TEUCHOS_UNIT_TEST(Factory, HandsOtherNamesOn) {
  const RCP<const Matrix<double>> A = model<double>("cd3d", 3, 1);
  TEST_ASSERT(Schisma::Factory::create("Relaxation", A)->description().find("Relaxation") != std::string::npos);
  TEST_ASSERT(Schisma::Factory::isSupported<Matrix<double>>("hSs") &&
              Schisma::Factory::isSupported<Matrix<double>>("ILUT"));
  TEST_ASSERT(!Schisma::Factory::isSupported<Matrix<double>>("nothing"));
  TEST_ERROR_SAYS(Schisma::Factory::create("nothing", A), "nothing");
}

TEUCHOS_UNIT_TEST(Timers, AppearInTheTimeMonitor) {
  const auto solver = solved(problemOf<double>(model<double>("cd3d", 3, 1)), List().set("Timer Label", "Mine"));
  for (const char* name : {"Ifpack2::HSS::initialize", "Ifpack2::HSS::compute", "Mine: HSSSolMgr total solve time"}) {
    const auto timer = Teuchos::TimeMonitor::lookupCounter(name);
    TEST_ASSERT(!timer.is_null() && timer->numCalls() > 0);
  }
}

}  // namespace
}  // namespace Test
