#include "Schisma_MatrixMarketFile.hpp"

#include <Teuchos_CommHelpers.hpp>

namespace Schisma::Gallery {
namespace {

template <class Item>
void broadcastBytes(const Teuchos::Comm<int>& comm, Item* items, std::size_t count) {
  Teuchos::broadcast<int, char>(comm, 0, static_cast<int>(count * sizeof(Item)), reinterpret_cast<char*>(items));
}

}  // namespace

MatrixMarketFile::MatrixMarketFile(const std::string& path, const Teuchos::RCP<const Teuchos::Comm<int>>& comm)
    : comm_(comm), ranks_(comm) {
  ranks_.together([&] {
    if (ranks_.isRoot()) shape_ = parser_.emplace(path).shape();
  });
  broadcastBytes(*comm_, &shape_, 1);
}

void MatrixMarketFile::scan(const std::function<void(const std::vector<Triplet>&)>& take) {
  constexpr std::size_t batch = 1 << 14;
  std::vector<Triplet> entries;
  for (;;) {
    ranks_.together([&] {
      take(entries);
      if (parser_) parser_->read(entries, batch);
    });
    std::size_t count = entries.size();
    broadcastBytes(*comm_, &count, 1);
    if (count == 0) return;
    entries.resize(count);
    broadcastBytes(*comm_, entries.data(), count);
  }
}

void MatrixMarketFile::fail(const std::string& cause) const {
  ranks_.together([&] {
    if (parser_) parser_->fail(cause);
  });
  throw std::logic_error("Rank 0 has no file.");
}

}  // namespace Schisma::Gallery
