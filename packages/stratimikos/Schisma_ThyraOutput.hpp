#ifndef SCHISMA_THYRAOUTPUT_HPP
#define SCHISMA_THYRAOUTPUT_HPP

#include <Teuchos_VerboseObjectParameterListHelpers.hpp>
#include <Teuchos_oblackholestream.hpp>
#include <iostream>

namespace Schisma {

/// Stratimikos users give every factory this sublist, which is not the solver's.
inline Teuchos::ParameterList withoutVerboseObject(const Teuchos::RCP<const Teuchos::ParameterList>& list) {
  Teuchos::ParameterList rest = list.is_null() ? Teuchos::ParameterList() : *list;
  rest.remove("VerboseObject", false);
  return rest;
}

inline Teuchos::RCP<const Teuchos::ParameterList> withVerboseObject(const Teuchos::ParameterList& valid) {
  const auto list = Teuchos::parameterList(valid);
  Teuchos::setupVerboseObjectSublist(list.get());
  return list;
}

template <class Factory>
void readVerboseObject(const Teuchos::RCP<const Teuchos::ParameterList>& list,
                       Teuchos::VerboseObject<Factory>& factory) {
  Teuchos::ParameterList copy = list.is_null() ? Teuchos::ParameterList() : *list;  // reading writes the defaults in
  Teuchos::readVerboseObjectSublist(&copy, &factory);
}

/// The list for a solver manager that prints nothing.
inline Teuchos::RCP<Teuchos::ParameterList> silenced(const Teuchos::ParameterList& list) {
  auto quiet = Teuchos::parameterList(list);
  quiet->set("Output Stream", Teuchos::RCP<std::ostream>(Teuchos::rcp(new Teuchos::oblackholestream)));
  return quiet;
}

/// The list for a solver manager that prints where `owner` does, unless `given` names a stream.
template <class Owner>
Teuchos::RCP<Teuchos::ParameterList> printingAs(const Teuchos::VerboseObject<Owner>& owner,
                                                const Teuchos::ParameterList& given,
                                                const Teuchos::ParameterList& list) {
  if (owner.getVerbLevel() == Teuchos::VERB_NONE) return silenced(list);
  auto result = Teuchos::parameterList(list);
  if (given.isParameter("Output Stream")) {
    result->setEntry("Output Stream", given.getEntry("Output Stream"));
    return result;
  }
  Teuchos::RCP<std::ostream> stream = owner.getOStream();
  // The default stream prints on rank 0 of the world, which the operator's communicator may lack.
  if (owner.getVerbLevel() == Teuchos::VERB_DEFAULT &&
      owner.getOStream().get() == Teuchos::VerboseObjectBase::getDefaultOStream().get()) {
    stream = Teuchos::RCP<std::ostream>(&std::cout, false);
  }
  result->set("Output Stream", stream);
  return result;
}

}  // namespace Schisma

#endif
