#include "Schisma_Ranks.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <cstdio>

#include "Schisma_Array.hpp"
#include "Schisma_Errors.hpp"

namespace Schisma {

void Ranks::reduce(Teuchos::EReductionType operation, double* values, int count) const {
  if (comm_->getSize() == 1) return;
  spend(Cost<HostDevice>::waiting(size(), 0, 1));
  local_.assign(values, values + count);
  Teuchos::reduceAll<int, double>(privateComm(*comm_), operation, count, local_.data(), values);
}

void Ranks::reduceBoth(double* sums, int sumCount, double* maxima, int maximumCount) const {
  using Pair = std::pair<double, double>;
  struct SumAndMaximum : Teuchos::ValueTypeReductionOp<int, Pair> {
    void reduce(int count, const Pair* in, Pair* out) const override {
      for (int k = 0; k < count; ++k) out[k] = {out[k].first + in[k].first, std::max(out[k].second, in[k].second)};
    }
  };
  if (comm_->getSize() == 1) return;
  const int count = std::max(sumCount, maximumCount);
  std::vector<Pair> own(count), all(count);
  for (int k = 0; k < count; ++k) own[k] = {k < sumCount ? sums[k] : 0, k < maximumCount ? maxima[k] : 0};
  Teuchos::reduceAll<int, Pair>(privateComm(*comm_), SumAndMaximum(), count, own.data(), all.data());
  for (int k = 0; k < sumCount; ++k) sums[k] = all[k].first;
  for (int k = 0; k < maximumCount; ++k) maxima[k] = all[k].second;
}

void Ranks::sum(double* values, int count) const { reduce(Teuchos::REDUCE_SUM, values, count); }

double Ranks::sum(double value) const {
  sum(&value, 1);
  return value;
}

void Ranks::largest(double* values, int count) const { reduce(Teuchos::REDUCE_MAX, values, count); }

double Ranks::largest(double value) const {
  largest(&value, 1);
  return value;
}

void Ranks::broadcast(std::string& text, int root) const {
  int size = static_cast<int>(text.size());
  Teuchos::broadcast<int, int>(privateComm(*comm_), root, 1, &size);
  text.resize(size);
  if (size > 0) Teuchos::broadcast<int, char>(privateComm(*comm_), root, size, text.data());
}

std::string Ranks::causeOf(const std::exception& error) {
  return isAllocationFailure(error) ? std::string("there is not enough memory: ") + std::bad_alloc().what()
                                    : withoutThrowSite(error.what());
}

void Ranks::orAbort(const std::function<void()>& work) const {
  any(false);  // a rank that is merely late must not pass for one that waits
  try {
    work();
  } catch (const std::exception& error) {
    abortUnlessAllArrive(error);
    firstMessage(causeOf(error));
    throw;
  }
  allArrive(*comm_, HUGE_VAL);
  throwIfAny<std::runtime_error>("");
}

void Ranks::abortUnlessAllArrive(const std::exception& error) const {
  if (allArrive(*comm_)) return;
  // There may be no memory for a string.
  std::fprintf(stderr, "Schisma: rank %d %s while the others wait for it, so all must end: %s\n", comm_->getRank(),
               isAllocationFailure(error) ? "ran out of memory" : "failed", error.what());
  abortAll(*comm_);
}

std::string Ranks::firstMessage(std::string message) const {
  const int first = static_cast<int>(-largest(-(message.empty() ? comm_->getSize() : comm_->getRank())));
  if (first < comm_->getSize()) broadcast(message, first);
  return message;
}

}  // namespace Schisma
