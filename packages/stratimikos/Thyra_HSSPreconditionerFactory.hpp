#ifndef THYRA_HSSPRECONDITIONERFACTORY_HPP
#define THYRA_HSSPRECONDITIONERFACTORY_HPP

#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <Thyra_PreconditionerFactoryBase.hpp>

namespace Thyra {

/// Ifpack2::HSS or HSS Multigrid as a Thyra preconditioner, for Tpetra operators, which may be scaled, adjoint
/// or blocked.
///
/// Initialising the same preconditioner object again keeps its graph work, and the prolongators of multigrid.
template <class Scalar>
class HSSPreconditionerFactory : public PreconditionerFactoryBase<Scalar>,
                                 virtual public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  /// \param name  "HSS" or "HSS Multigrid".
  explicit HSSPreconditionerFactory(std::string name = "HSS") : name_(std::move(name)) {}

  bool isCompatible(const LinearOpSourceBase<Scalar>& source) const override;
  Teuchos::RCP<PreconditionerBase<Scalar>> createPrec() const override;
  void initializePrec(const Teuchos::RCP<const LinearOpSourceBase<Scalar>>& source, PreconditionerBase<Scalar>* prec,
                      ESupportSolveUse use = SUPPORT_SOLVE_UNSPECIFIED) const override;
  void uninitializePrec(PreconditionerBase<Scalar>* prec,
                        Teuchos::RCP<const LinearOpSourceBase<Scalar>>* source = nullptr,
                        ESupportSolveUse* use = nullptr) const override;

  /// Throws if the list is not valid.
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override;
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override;
  std::string description() const override { return "Thyra::HSSPreconditionerFactory{" + name_ + "}"; }

 private:
  std::string name_;
};

}  // namespace Thyra

#endif
