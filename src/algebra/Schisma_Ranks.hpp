#ifndef SCHISMA_RANKS_HPP
#define SCHISMA_RANKS_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_EReductionType.hpp>
#include <Teuchos_RCP.hpp>
#include <array>
#include <exception>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>
#include "Schisma_Memory.hpp"
#include "Schisma_PrivateComm.hpp"

namespace Schisma {

/// The collective operations that Schisma needs, on a privateComm(). Every rank must make each call.
class Ranks {
 public:
  explicit Ranks(Teuchos::RCP<const Teuchos::Comm<int>> comm) : comm_(std::move(comm)) {}

  const Teuchos::Comm<int>& comm() const { return *comm_; }
  const Teuchos::RCP<const Teuchos::Comm<int>>& shared() const { return comm_; }
  int size() const { return comm_->getSize(); }
  bool isRoot() const { return comm_->getRank() == 0; }

  void sum(double* values, int count) const;
  double sum(double value) const;
  void largest(double* values, int count) const;
  double largest(double value) const;
  /// Both in one reduction.
  template <std::size_t Sums, std::size_t Maxima>
  void sumAndLargest(std::array<double, Sums>& sums, std::array<double, Maxima>& maxima) const {
    reduceBoth(sums.data(), Sums, maxima.data(), Maxima);
  }
  bool any(bool condition) const { return largest(condition ? 1 : 0) > 0; }
  void broadcast(std::string& text, int root = 0) const;

  /// Throws on every rank, with the first rank's message, unless all messages are empty.
  template <class Error = std::invalid_argument>
  void throwIfAny(const std::string& message) const {
    if (const std::string first = firstMessage(message); !first.empty()) throw Error(first);
  }

  /// Runs work that makes no collective call. If it throws on one rank, this throws on all.
  template <class Error = std::invalid_argument, class Work>
  void together(const Work& work) const {
    std::string failure;
    try {
      work();
    } catch (const std::exception& error) {
      failure = causeOf(error);
    }
    throwIfAny<Error>(failure);
  }

  /// Runs work that makes collective calls, in which another package may throw on only some ranks. If the others come
  /// to its end, this throws on all. If they wait where they cannot be reached, it ends the program with the cause.
  void orAbort(const std::function<void()>& work) const;

  /// Runs work that throws on all ranks or on none, but for a lack of memory. If that strikes only some, it ends the
  /// program.
  template <class Work>
  auto orAbortWithoutMemory(const Work& work) const {
    privateComm(*comm_);
    try {
      return work();
    } catch (const std::exception& error) {
      if (isAllocationFailure(error)) abortUnlessAllArrive(error);
      throw;
    }
  }

 private:
  static std::string causeOf(const std::exception& error);
  void abortUnlessAllArrive(const std::exception& error) const;
  std::string firstMessage(std::string message) const;
  void reduceBoth(double* sums, int sumCount, double* maxima, int maximumCount) const;
  void reduce(Teuchos::EReductionType operation, double* values, int count) const;

  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  mutable std::vector<double> local_;
};

}  // namespace Schisma

#endif
