#include "Schisma_InputFile.hpp"

#include <Teuchos_CommHelpers.hpp>

#include "Schisma_FileFormats.hpp"

namespace Schisma::Gallery {
namespace {

template <class Item>
void broadcastBytes(const Teuchos::Comm<int>& comm, Item* items, std::size_t count) {
  Teuchos::broadcast<int, char>(comm, 0, static_cast<int>(count * sizeof(Item)), reinterpret_cast<char*>(items));
}

}  // namespace

InputFile::InputFile(const std::string& path, const Teuchos::RCP<const Teuchos::Comm<int>>& comm)
    : comm_(comm), ranks_(comm) {
  ranks_.together([&] {
    if (!ranks_.isRoot()) return;
    reader_ = openEntries(path);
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

void InputFile::scan(const std::function<void(const std::vector<Triplet>&)>& take) {
  constexpr std::size_t batch = 1 << 14;
  std::vector<Triplet> entries;
  for (;;) {
    ranks_.together([&] {
      take(entries);
      if (reader_) reader_->read(entries, batch);
    });
    std::size_t count = entries.size();
    broadcastBytes(*comm_, &count, 1);
    if (count == 0) return;
    entries.resize(count);
    broadcastBytes(*comm_, entries.data(), count);
  }
}

void InputFile::fail(const std::string& cause) const {
  ranks_.together([&] {
    if (reader_) reader_->fail(cause);
  });
  throw std::logic_error("Rank 0 has no file.");
}

}  // namespace Schisma::Gallery
