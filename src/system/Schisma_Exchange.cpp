#include "Schisma_Exchange.hpp"

#include <numeric>

#include <Teuchos_ConfigDefs.hpp>
#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

#include "Schisma_PrivateComm.hpp"

namespace Schisma {

#ifdef HAVE_TEUCHOS_MPI
struct Exchange::Requests {
  static constexpr int tag = 0;
  Teuchos::RCP<const Teuchos::OpaqueWrapper<MPI_Comm>> users;  ///< keeps `comm` alive
  MPI_Comm comm;
  std::vector<MPI_Request> pending;
};
#endif

Exchange::Exchange() = default;

Exchange::Exchange([[maybe_unused]] const Teuchos::RCP<const Teuchos::Comm<int>>& comm, std::vector<Message> sends,
                   std::vector<Message> receives)
    : sends_(std::move(sends)), receives_(std::move(receives)) {
#ifdef HAVE_TEUCHOS_MPI
  if (comm->getSize() == 1) return;
  const auto rawOf = [](const auto& any) { return dynamic_cast<const Teuchos::MpiComm<int>&>(any).getRawMpiComm(); };
  requests_ = std::make_shared<Requests>(
      Requests{rawOf(*comm), *rawOf(privateComm(*comm)), std::vector<MPI_Request>(sends_.size() + receives_.size())});
#endif
}

Exchange Exchange::reversed() const {
  Exchange result = *this;
  std::swap(result.sends_, result.receives_);
  return result;
}

Exchange Exchange::ofRuns(const HostVector<int>& sentStart, HostVector<int>& receivedStart) const {
  HostVector<int> lengths(sentStart.size());
  std::adjacent_difference(sentStart.begin(), sentStart.end(), lengths.begin());
  receivedStart.assign(receivedItems() + 1, 0);
  start(lengths.data() + 1, receivedStart.data() + 1, sizeof(int));
  finish();
  std::partial_sum(receivedStart.begin(), receivedStart.end(), receivedStart.begin());
  const auto widen = [](std::vector<Message>& messages, const int* runStart) {
    for (Message& message : messages) {
      const int first = *runStart;
      runStart += message.items;
      message.items = *runStart - first;
    }
  };
  Exchange result = *this;
  widen(result.sends_, sentStart.data());
  widen(result.receives_, receivedStart.data());
  return result;
}

int Exchange::receivedItems() const {
  int total = 0;
  for (const Message& message : receives_) total += message.items;
  return total;
}

std::vector<int> Exchange::senders() const {
  std::vector<int> ranks;
  for (const Message& message : receives_) ranks.insert(ranks.end(), message.items, message.rank);
  return ranks;
}

void Exchange::start([[maybe_unused]] const void* out, [[maybe_unused]] void* in,
                     [[maybe_unused]] std::size_t itemBytes) const {
#ifdef HAVE_TEUCHOS_MPI
  if (!requests_) return;
  MPI_Comm comm = requests_->comm;
  MPI_Request* request = requests_->pending.data();
  // Counting in words lets a message reach 8 GB.
  const auto words = [&](const Message& message) {
    return static_cast<int>(message.items * itemBytes / sizeof(std::int32_t));
  };
  auto* target = static_cast<std::int32_t*>(in);
  for (const Message& message : receives_) {
    MPI_Irecv(target, words(message), MPI_INT32_T, message.rank, Requests::tag, comm, request++);
    target += words(message);
  }
  const auto* source = static_cast<const std::int32_t*>(out);
  for (const Message& message : sends_) {
    MPI_Isend(source, words(message), MPI_INT32_T, message.rank, Requests::tag, comm, request++);
    source += words(message);
  }
#endif
}

void Exchange::finish() const {
#ifdef HAVE_TEUCHOS_MPI
  if (!requests_) return;
  MPI_Waitall(static_cast<int>(requests_->pending.size()), requests_->pending.data(), MPI_STATUSES_IGNORE);
#endif
}

}  // namespace Schisma
