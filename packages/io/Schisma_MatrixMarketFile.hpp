#ifndef SCHISMA_MATRIXMARKETFILE_HPP
#define SCHISMA_MATRIXMARKETFILE_HPP

#include <Teuchos_Comm.hpp>
#include <functional>
#include <optional>

#include "Schisma_MatrixMarketParser.hpp"
#include "Schisma_Ranks.hpp"

namespace Schisma::Gallery {

/// A Matrix Market file that rank 0 reads and passes on in small batches. Every call is collective, and an error
/// is thrown on every rank.
class MatrixMarketFile {
 public:
  /// Reads up to the size line.
  MatrixMarketFile(const std::string& path, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

  const MatrixMarketShape& shape() const { return shape_; }
  const Teuchos::RCP<const Teuchos::Comm<int>>& comm() const { return comm_; }

  /// Shows every entry to every rank, once.
  void scan(const std::function<void(const std::vector<Triplet>&)>& take);

  /// Throws an error that names the file and the line read last.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  Ranks ranks_;
  std::optional<MatrixMarketParser> parser_;
  MatrixMarketShape shape_;
};

}  // namespace Schisma::Gallery

#endif
