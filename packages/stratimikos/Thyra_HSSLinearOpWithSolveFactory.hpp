#ifndef THYRA_HSSLINEAROPWITHSOLVEFACTORY_HPP
#define THYRA_HSSLINEAROPWITHSOLVEFACTORY_HPP

#include <Thyra_LinearOpWithSolveFactoryBase.hpp>

namespace Thyra {

/// Belos::HSSSolMgr as a Thyra solver, for Tpetra operators, which may be scaled, adjoint or blocked. It brings its
/// own preconditioner, so Stratimikos passes over "Preconditioner Type".
template <class Scalar>
class HSSLinearOpWithSolveFactory : public LinearOpWithSolveFactoryBase<Scalar> {
 public:
  using Source = Teuchos::RCP<const LinearOpSourceBase<Scalar>>;

  bool isCompatible(const LinearOpSourceBase<Scalar>& source) const override;
  Teuchos::RCP<LinearOpWithSolveBase<Scalar>> createOp() const override;
  /// Reads the values again, and keeps the graph work if the graph is the same.
  void initializeOp(const Source& source, LinearOpWithSolveBase<Scalar>* op,
                    ESupportSolveUse use = SUPPORT_SOLVE_UNSPECIFIED) const override;
  /// Keeps H, S and gamma as they are.
  void initializeAndReuseOp(const Source& source, LinearOpWithSolveBase<Scalar>* op) const override;
  void uninitializeOp(LinearOpWithSolveBase<Scalar>* op, Source* source = nullptr,
                      Teuchos::RCP<const PreconditionerBase<Scalar>>* prec = nullptr, Source* approximation = nullptr,
                      ESupportSolveUse* use = nullptr) const override;

  /// Throws if the list is not valid.
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override;
  Teuchos::RCP<Teuchos::ParameterList> getNonconstParameterList() override { return list_; }
  Teuchos::RCP<Teuchos::ParameterList> unsetParameterList() override { return std::exchange(list_, Teuchos::null); }
  Teuchos::RCP<const Teuchos::ParameterList> getParameterList() const override { return list_; }
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override;
  std::string description() const override { return "Thyra::HSSLinearOpWithSolveFactory"; }

 private:
  Teuchos::RCP<Teuchos::ParameterList> list_;
};

}  // namespace Thyra

#endif
