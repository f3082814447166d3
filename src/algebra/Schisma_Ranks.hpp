#ifndef SCHISMA_RANKS_HPP
#define SCHISMA_RANKS_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_EReductionType.hpp>
#include <Teuchos_RCP.hpp>
#include <exception>
#include <stdexcept>
#include <string>
#include <vector>

namespace Schisma {

/// The collective operations that Schisma needs. Every rank must make each call.
class Ranks {
 public:
  explicit Ranks(Teuchos::RCP<const Teuchos::Comm<int>> comm) : comm_(std::move(comm)) {}

  const Teuchos::Comm<int>& comm() const { return *comm_; }
  bool isRoot() const { return comm_->getRank() == 0; }

  void sum(double* values, int count) const;
  void largest(double* values, int count) const;
  double largest(double value) const;
  bool any(bool condition) const { return largest(condition ? 1 : 0) > 0; }
  void broadcast(std::string& text, int root = 0) const;

  /// Throws std::invalid_argument on every rank, with the first rank's message, unless all messages are empty.
  void throwIfAny(std::string message) const;

  /// Runs work that makes no collective call. If it throws on one rank, this throws on all.
  template <class Work>
  void together(const Work& work) const {
    std::string failure;
    try {
      work();
    } catch (const std::exception& error) {
      failure = error.what();
    }
    throwIfAny(failure);
  }

 private:
  void reduce(Teuchos::EReductionType operation, double* values, int count) const;

  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  mutable std::vector<double> local_;
};

}  // namespace Schisma

#endif
