#ifndef BUILDERS_HPP
#define BUILDERS_HPP

#include <Teuchos_YamlParameterListCoreHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "Problems.hpp"
#include "Schisma_Stratimikos.hpp"

namespace Test {

inline RCP<Stratimikos::DefaultLinearSolverBuilder> builderFor(const RCP<List>& list) {
  const auto builder = rcp(new Stratimikos::DefaultLinearSolverBuilder);
  Schisma::registerSolvers(*builder);
  Schisma::registerSolvers(*builder);
  builder->setParameterList(list);
  return builder;
}

inline RCP<Thyra::LinearOpWithSolveFactoryBase<double>> factoryFor(const std::string& yaml) {
  const auto factory =
      builderFor(Teuchos::getParametersFromYamlString("deck:\n" + yaml))->createLinearSolveStrategy("");
  factory->setVerbLevel(Teuchos::VERB_NONE);
  return factory;
}

inline RCP<const Thyra::LinearOpBase<double>> asThyra(const RCP<const Operator<double>>& A) {
  return Thyra::createConstLinearOp(A, Thyra::createVectorSpace<double>(A->getRangeMap()),
                                    Thyra::createVectorSpace<double>(A->getDomainMap()));
}

}  // namespace Test

#endif
