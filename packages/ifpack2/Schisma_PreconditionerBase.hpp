#ifndef SCHISMA_PRECONDITIONERBASE_HPP
#define SCHISMA_PRECONDITIONERBASE_HPP

#include <Ifpack2_Details_CanChangeMatrix.hpp>
#include <Ifpack2_Preconditioner.hpp>
#include <Tpetra_MultiVector.hpp>

#include "Schisma_Stopwatch.hpp"

namespace Schisma {

/// The part of Ifpack2's contract that is the same for every preconditioner: states, counters, timers and the
/// checks on apply()'s arguments.
template <class Scalar, class LO, class GO, class Node>
class PreconditionerBase : virtual public Ifpack2::Preconditioner<Scalar, LO, GO, Node>,
                           virtual public Ifpack2::Details::CanChangeMatrix<Tpetra::RowMatrix<Scalar, LO, GO, Node>> {
 public:
  using scalar_type = Scalar;                                                    ///< of A's entries
  using local_ordinal_type = LO;                                                 ///< of indices within a rank
  using global_ordinal_type = GO;                                                ///< of indices over all ranks
  using node_type = Node;                                                        ///< Tpetra's node
  using magnitude_type = typename Teuchos::ScalarTraits<Scalar>::magnitudeType;  ///< of a norm
  using row_matrix_type = Tpetra::RowMatrix<Scalar, LO, GO, Node>;               ///< an A with entries
  using operator_type = Tpetra::Operator<Scalar, LO, GO, Node>;                  ///< any A
  using multivector_type = Tpetra::MultiVector<Scalar, LO, GO, Node>;            ///< what apply() takes
  using map_type = Tpetra::Map<LO, GO, Node>;                                    ///< how vectors are distributed

  /// Does the work that needs only the graph of A. Collective.
  void initialize() final;
  /// Reads the values of A; it calls initialize() if that is still due. Collective.
  void compute() final;

  /// Y = alpha * M X + beta * Y, where M approximates the inverse of A, of its transpose or of its adjoint.
  /// X and Y may overlap. With beta = 0, Y may hold anything. Collective.
  void apply(const multivector_type& X, multivector_type& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             Scalar alpha = Teuchos::ScalarTraits<Scalar>::one(),
             Scalar beta = Teuchos::ScalarTraits<Scalar>::zero()) const final;

  /// The new matrix may have any size, or be null. Both initialize() and compute() are due again.
  void setMatrix(const Teuchos::RCP<const row_matrix_type>& A) final { setOperator(A); }
  /// As setMatrix(), for an A that need not have entries.
  void setOperator(const Teuchos::RCP<const operator_type>& A);

  /// As setOperator(), but only compute() is due again. It keeps the graph work if the new A has the same graph.
  void replaceOperator(const Teuchos::RCP<const operator_type>& A);

  /// A as a matrix; null if it has no entries.
  Teuchos::RCP<const row_matrix_type> getMatrix() const final;
  /// A as it was given.
  Teuchos::RCP<const operator_type> getOperator() const { return operator_; }
  /// The map of X in apply(), which is A's range map.
  Teuchos::RCP<const map_type> getDomainMap() const final { return mapSource().getRangeMap(); }
  /// The map of Y in apply(), which is A's domain map.
  Teuchos::RCP<const map_type> getRangeMap() const final { return mapSource().getDomainMap(); }

  /// Whether initialize() is done for the present A.
  bool isInitialized() const final { return isInitialized_; }
  /// Whether compute() is done for the present A.
  bool isComputed() const final { return isComputed_; }
  /// The calls of initialize() so far.
  int getNumInitialize() const final { return initializeWatch_.calls(); }
  /// The calls of compute() so far.
  int getNumCompute() const final { return computeWatch_.calls(); }
  /// The calls of apply() so far.
  int getNumApply() const final { return applyWatch_.calls(); }
  /// The seconds that this rank has spent in initialize().
  double getInitializeTime() const final { return initializeWatch_.seconds(); }
  /// The seconds that this rank has spent in compute().
  double getComputeTime() const final { return computeWatch_.seconds(); }
  /// The seconds that this rank has spent in apply().
  double getApplyTime() const final { return applyWatch_.seconds(); }

  /// The name, the state and what compute() found, in a line.
  std::string description() const final;
  /// Prints description(); from VERB_MEDIUM on also the times, and from VERB_HIGH on the parameters.
  void describe(Teuchos::FancyOStream& out,
                Teuchos::EVerbosityLevel level = Teuchos::Describable::verbLevel_default) const final;

  /// Every key with its present value.
  virtual Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const = 0;

 protected:
  PreconditionerBase(std::string name, Teuchos::RCP<const operator_type> A);

  void requireComputed(const char* call) const;

 private:
  virtual void release() = 0;
  virtual void initializeImpl() = 0;
  virtual void computeImpl() = 0;
  /// Alpha is not zero, and the shapes are right.
  virtual void applyImpl(const multivector_type& X, multivector_type& Y, Teuchos::ETransp mode, Scalar alpha,
                         Scalar beta) const = 0;
  /// What compute() found, as "key: value" pairs with commas between them.
  virtual std::string findings() const = 0;
  /// Where the maps come from if there is no A.
  virtual Teuchos::RCP<const operator_type> standIn() const { return Teuchos::null; }

  const operator_type& mapSource() const;
  /// Whether `vectors` are distributed as `map` is. Collective for a map that it has not seen before.
  bool fits(const multivector_type& vectors, const map_type& map) const;

  std::string name_;
  Teuchos::RCP<const operator_type> operator_;
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;  ///< of the last initialize()
  /// The last pairs of a vector's map and one of ours that were found to fit.
  mutable std::vector<std::pair<Teuchos::RCP<const map_type>, const map_type*>> fitting_;
  bool isInitialized_ = false;
  bool isComputed_ = false;
  Stopwatch initializeWatch_, computeWatch_;
  mutable Stopwatch applyWatch_;
};

}  // namespace Schisma

#endif
