#include "Schisma_InputFile.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>

#include "Schisma_FileFormats.hpp"

namespace Schisma::Gallery {
namespace {

template <class Item>
void broadcastBytes(const Teuchos::Comm<int>& comm, Item* items, std::size_t count) {
  Teuchos::broadcast<int, char>(comm, 0, static_cast<int>(count * sizeof(Item)), reinterpret_cast<char*>(items));
}

/// Leaves each rank with its own of rank 0's entries.
void sendToOwners(const Teuchos::Comm<int>& comm, std::vector<Triplet>& entries,
                  const std::function<int(long long)>& ownerOf) {
  constexpr int tripletBytes = sizeof(Triplet);
  std::vector<int> counts(comm.getSize());
  for (const Triplet& entry : entries) ++counts[ownerOf(entry.row)];
  std::stable_sort(entries.begin(), entries.end(),
                   [&](const Triplet& a, const Triplet& b) { return ownerOf(a.row) < ownerOf(b.row); });
  int own = 0;
  Teuchos::scatter<int, int>(counts.data(), 1, &own, 1, 0, comm);
  const Triplet* next = entries.data() + counts[0];
  for (int rank = 1; rank < comm.getSize(); next += counts[rank++]) {
    if (counts[rank] > 0)
      Teuchos::send<int, char>(comm, counts[rank] * tripletBytes, reinterpret_cast<const char*>(next), rank);
  }
  entries.resize(own);
  if (comm.getRank() > 0 && own > 0)
    Teuchos::receive<int, char>(comm, 0, own * tripletBytes, reinterpret_cast<char*>(entries.data()));
}

}  // namespace

InputFile::InputFile(const std::string& path, const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                     const PetscScalar* scalar)
    : path_(path), comm_(comm), ranks_(comm) {
  ranks_.together([&] {
    if (!ranks_.isRoot()) return;
    reader_ = openEntries(path, scalar);
    shape_ = reader_->shape();
  });
  broadcastBytes(*comm_, &shape_, 1);
}

void InputFile::turnToVectors() {
  ranks_.together([&] {
    if (!reader_) return;
    reader_->turnToVectors();
    shape_ = reader_->shape();
  });
  broadcastBytes(*comm_, &shape_, 1);
}

void InputFile::read(std::vector<Triplet>& entries) {
  constexpr std::size_t batch = 1 << 16;
  do {
    reader_->read(entries, batch);
    if (entries.empty()) break;
    if (shape_.mayOmitTriangle || triangle_.mirrors()) triangle_.pass(entries, *reader_);
  } while (entries.empty());
  if (entries.empty() && triangle_.mirrors() && !triangle_.couldBeMirrored())
    reader_->fail("only an upper triangle can be mirrored, but there are entries below the diagonal");
}

bool InputFile::mayLackTriangle() const { return ranks_.any(!triangle_.mirrors() && triangle_.wasSeen()); }

void InputFile::scan(const std::function<void(const std::vector<Triplet>&)>& take,
                     const std::function<int(long long)>& ownerOf) {
  std::vector<Triplet> entries;
  constexpr std::size_t entriesBetweenChecks = 1 << 22;
  for (std::size_t taken = 0;;) {
    ranks_.together([&] {
      // What has been read must fit once more, to be assembled.
      if (taken % entriesBetweenChecks + entries.size() >= entriesBetweenChecks)
        requireMemory(static_cast<double>(taken) * sizeof(Triplet), path_);
      taken += entries.size();
      take(entries);
      entries.clear();
      if (reader_) read(entries);
    });
    std::size_t count = entries.size();
    broadcastBytes(*comm_, &count, 1);
    if (count == 0) return;
    if (!ownerOf) {
      entries.resize(count);
      broadcastBytes(*comm_, entries.data(), count);
    } else if (ranks_.size() > 1) {
      sendToOwners(*comm_, entries, ownerOf);
    }
  }
}

void InputFile::fail(const std::string& cause) const {
  ranks_.together([&] {
    if (reader_) reader_->fail(cause);
  });
  throw std::logic_error("Rank 0 has no file.");
}

}  // namespace Schisma::Gallery
