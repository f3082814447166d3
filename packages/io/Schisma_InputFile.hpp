#ifndef SCHISMA_INPUTFILE_HPP
#define SCHISMA_INPUTFILE_HPP

#include <Teuchos_Comm.hpp>
#include <functional>
#include <memory>

#include "Schisma_EntryReader.hpp"
#include "Schisma_PetscScalar.hpp"
#include "Schisma_Ranks.hpp"
#include "Schisma_UpperTriangle.hpp"

namespace Schisma::Gallery {

/// A file of a matrix or of vectors, in any format of docs/files.md, that rank 0 reads and passes on in small batches.
/// Every call is collective, and an error is thrown on every rank.
class InputFile {
 public:
  /// Reads as far as the shape. `scalar` is that of a PETSc file, if the user has said.
  InputFile(const std::string& path, const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
            const PetscScalar* scalar = nullptr);

  const FileShape& shape() const { return shape_; }
  const Teuchos::RCP<const Teuchos::Comm<int>>& comm() const { return comm_; }

  /// If the file holds right-hand sides beside its matrix, shape() and scan() give those from now on.
  void turnToVectors();

  /// Has scan() complete a matrix of which the file holds the upper triangle. It refuses any other.
  void mirrorAs(FileSymmetry symmetry) { triangle_.mirrorAs(symmetry); }
  /// After scan(): whether it gave an upper triangle that may stand for a symmetric matrix.
  bool mayLackTriangle() const;

  /// Shows each entry once to the rank that `ownerOf` names for its row; without that, to every rank.
  void scan(const std::function<void(const std::vector<Triplet>&)>& take,
            const std::function<int(long long row)>& ownerOf = {});

  /// Throws an error that names the file and the place read last.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  /// On rank 0: the next batch, which is empty only at the end.
  void read(std::vector<Triplet>& entries);

  std::string path_;
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  Ranks ranks_;
  std::unique_ptr<EntryReader> reader_;
  FileShape shape_;
  UpperTriangle triangle_;
};

}  // namespace Schisma::Gallery

#endif
