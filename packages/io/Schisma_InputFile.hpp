#ifndef SCHISMA_INPUTFILE_HPP
#define SCHISMA_INPUTFILE_HPP

#include <Teuchos_Comm.hpp>
#include <functional>
#include <memory>

#include "Schisma_EntryReader.hpp"
#include "Schisma_Ranks.hpp"

namespace Schisma::Gallery {

/// A file of a matrix or of vectors, in any format of docs/files.md, that rank 0 reads and passes on in small batches.
/// Every call is collective, and an error is thrown on every rank.
class InputFile {
 public:
  /// Reads as far as the shape.
  InputFile(const std::string& path, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

  const FileShape& shape() const { return shape_; }
  const Teuchos::RCP<const Teuchos::Comm<int>>& comm() const { return comm_; }

  /// If the file holds right-hand sides beside its matrix, shape() and scan() give those from now on.
  void turnToVectors();

  /// Shows every entry to every rank, once.
  void scan(const std::function<void(const std::vector<Triplet>&)>& take);

  /// Throws an error that names the file and the place read last.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  Ranks ranks_;
  std::unique_ptr<EntryReader> reader_;
  FileShape shape_;
};

using MatrixMarketFile = InputFile;
using MatrixMarketShape = FileShape;

}  // namespace Schisma::Gallery

#endif
