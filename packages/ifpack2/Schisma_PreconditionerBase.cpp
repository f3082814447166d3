#include "Schisma_PreconditionerBase.hpp"

#include <algorithm>
#include <sstream>

#include "Schisma_Compat.hpp"
#include "Schisma_Ranks.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
PreconditionerBase<Scalar, LO, GO, Node>::PreconditionerBase(std::string name, Teuchos::RCP<const operator_type> A)
    : name_(std::move(name)),
      operator_(std::move(A)),
      initializeWatch_(name_ + "::initialize"),
      computeWatch_(name_ + "::compute"),
      applyWatch_(name_ + "::apply") {}

template <class Scalar, class LO, class GO, class Node>
void PreconditionerBase<Scalar, LO, GO, Node>::setOperator(const Teuchos::RCP<const operator_type>& A) {
  operator_ = A;
  isInitialized_ = isComputed_ = false;
  release();
}

template <class Scalar, class LO, class GO, class Node>
void PreconditionerBase<Scalar, LO, GO, Node>::replaceOperator(const Teuchos::RCP<const operator_type>& A) {
  if (A.is_null() || A->getDomainMap().is_null() || A->getDomainMap()->getComm().get() != comm_.get())
    return setOperator(A);
  operator_ = A;
  isComputed_ = false;
}

template <class Scalar, class LO, class GO, class Node>
auto PreconditionerBase<Scalar, LO, GO, Node>::getMatrix() const -> Teuchos::RCP<const row_matrix_type> {
  return Teuchos::rcp_dynamic_cast<const row_matrix_type>(operator_);
}

template <class Scalar, class LO, class GO, class Node>
auto PreconditionerBase<Scalar, LO, GO, Node>::mapSource() const -> const operator_type& {
  if (!operator_.is_null()) {
    if (operator_->getDomainMap().is_null())
      throw std::invalid_argument(name_ + ": call fillComplete() on the matrix first.");
    return *operator_;
  }
  if (!standIn().is_null()) return *standIn();
  throw std::runtime_error(name_ + ": the matrix is null. Call setMatrix() with one that is not.");
}

template <class Scalar, class LO, class GO, class Node>
void PreconditionerBase<Scalar, LO, GO, Node>::initialize() {
  isInitialized_ = isComputed_ = false;
  comm_ = mapSource().getDomainMap()->getComm();
  release();
  initializeWatch_.time([&] { Ranks(comm_).orAbortWithoutMemory([&] { initializeImpl(); }); });
  isInitialized_ = true;
}

template <class Scalar, class LO, class GO, class Node>
void PreconditionerBase<Scalar, LO, GO, Node>::compute() {
  if (!isInitialized_) initialize();
  isComputed_ = false;
  fitting_.clear();
  mapSource();
  computeWatch_.time([&] { Ranks(comm_).orAbortWithoutMemory([&] { computeImpl(); }); });
  isComputed_ = true;
}

template <class Scalar, class LO, class GO, class Node>
void PreconditionerBase<Scalar, LO, GO, Node>::requireComputed(const char* call) const {
  if (!isComputed_) throw std::runtime_error(name_ + ": call compute() before " + call + ".");
}

template <class Scalar, class LO, class GO, class Node>
bool PreconditionerBase<Scalar, LO, GO, Node>::fits(const multivector_type& vectors, const map_type& map) const {
  const bool fitsHere = vectors.getLocalLength() == static_cast<std::size_t>(Compat::localRows(map));
  // Ifpack2::AdditiveSchwarz hands a one-rank solver its part of a distributed vector.
  if (comm_->getSize() == 1 || vectors.getMap().get() == &map) return fitsHere;
  const auto isThis = [&](const auto& pair) {
    return pair.first.get() == vectors.getMap().get() && pair.second == &map;
  };
  if (std::any_of(fitting_.begin(), fitting_.end(), isThis)) return true;
  if (Ranks(comm_).any(!fitsHere || vectors.getGlobalLength() != map.getGlobalNumElements())) return false;
  constexpr std::size_t mostRemembered = 8;
  if (fitting_.size() == mostRemembered) fitting_.erase(fitting_.begin());
  fitting_.emplace_back(vectors.getMap(), &map);
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void PreconditionerBase<Scalar, LO, GO, Node>::apply(const multivector_type& X, multivector_type& Y,
                                                     Teuchos::ETransp mode, Scalar alpha, Scalar beta) const {
  requireComputed("apply()");
  const auto in = mode == Teuchos::NO_TRANS ? getDomainMap() : getRangeMap();
  const auto out = mode == Teuchos::NO_TRANS ? getRangeMap() : getDomainMap();
  const auto rows = in->getGlobalNumElements();
  if (X.getNumVectors() != Y.getNumVectors() || !fits(X, *in) || !fits(Y, *out)) {
    std::ostringstream message;
    message << name_ << "::apply: the matrix has " << rows << " rows, but X is " << X.getGlobalLength() << " x "
            << X.getNumVectors() << " and Y is " << Y.getGlobalLength() << " x " << Y.getNumVectors()
            << "; they must also be distributed as the matrix is.";
    throw std::invalid_argument(message.str());
  }
  applyWatch_.time([&] {
    if (alpha != Scalar(0) && X.getNumVectors() > 0) {
      applyImpl(X, Y, mode, alpha, beta);
    } else if (beta == Scalar(0)) {
      Y.putScalar(Scalar(0));
    } else {
      Y.scale(beta);
    }
  });
}

template <class Scalar, class LO, class GO, class Node>
std::string PreconditionerBase<Scalar, LO, GO, Node>::description() const {
  std::ostringstream out;
  out << std::boolalpha << '"' << name_ << "\": {Initialized: " << isInitialized_ << ", Computed: " << isComputed_;
  if (isComputed_) out << ", Rows: " << getDomainMap()->getGlobalNumElements() << ", " << findings();
  out << '}';
  return out.str();
}

template <class Scalar, class LO, class GO, class Node>
void PreconditionerBase<Scalar, LO, GO, Node>::describe(Teuchos::FancyOStream& out,
                                                        Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE || (isInitialized_ && getDomainMap()->getComm()->getRank() != 0)) return;
  out << description() << '\n';
  if (level < Teuchos::VERB_MEDIUM) return;
  const Teuchos::OSTab indent(out);
  const auto line = [&](const char* phase, const Stopwatch& watch) {
    out << phase << ": {calls: " << watch.calls() << ", seconds: " << watch.seconds() << "}\n";
  };
  line("initialize", initializeWatch_);
  line("compute", computeWatch_);
  line("apply", applyWatch_);
  if (level >= Teuchos::VERB_HIGH) getCurrentParameters()->print(out, 0, false, false);
}

#define SCHISMA_INSTANTIATE(Scalar) template class PreconditionerBase<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
