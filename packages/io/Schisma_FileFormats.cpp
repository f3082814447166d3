#include "Schisma_FileFormats.hpp"

#include "Schisma_MatrixMarketParser.hpp"

namespace Schisma::Gallery {

std::unique_ptr<EntryReader> openEntries(const std::string& path, const PetscScalar* scalar) {
  ByteFile bytes(path);
  if (isNumpyArray(bytes.peek(8))) return openNumpyArray(std::move(bytes));
  if (isNumpyArchive(bytes.peek(1024))) return openNumpyArchive(std::move(bytes));
  refuseForeignFormat(bytes);
  if (isPetscBinary(bytes.peek(8))) return openPetscBinary(std::move(bytes), scalar);
  TextFile text(std::move(bytes));
  if (isHarwellBoeing(text.start())) return openHarwellBoeing(std::move(text));
  if (isPlainColumn(text.start())) return openPlainColumn(std::move(text));
  return std::make_unique<MatrixMarketParser>(std::move(text));
}

}  // namespace Schisma::Gallery
