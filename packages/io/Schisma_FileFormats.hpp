#ifndef SCHISMA_FILEFORMATS_HPP
#define SCHISMA_FILEFORMATS_HPP

#include <memory>

#include "Schisma_EntryReader.hpp"
#include "Schisma_PetscScalar.hpp"
#include "Schisma_TextFile.hpp"

namespace Schisma::Gallery {

/// Tells the format of a file from its content, and reads as far as its shape. `scalar` is that of a PETSc file, if the
/// user has said.
std::unique_ptr<EntryReader> openEntries(const std::string& path, const PetscScalar* scalar = nullptr);

// Each format has a source file of its own. `start` is the first bytes of the file, or for a text format its first
// text.

bool isPetscBinary(std::string_view start);
std::unique_ptr<EntryReader> openPetscBinary(ByteFile file, const PetscScalar* scalar);

bool isNumpyArray(std::string_view start);
std::unique_ptr<EntryReader> openNumpyArray(ByteFile file);
bool isNumpyArchive(std::string_view start);
std::unique_ptr<EntryReader> openNumpyArchive(ByteFile file);

bool isHarwellBoeing(std::string_view start);
std::unique_ptr<EntryReader> openHarwellBoeing(TextFile file);

bool isPlainColumn(std::string_view start);
std::unique_ptr<EntryReader> openPlainColumn(TextFile file);

/// Throws if the file has a known format that is not read here, and says how to convert it.
void refuseForeignFormat(ByteFile& file);

}  // namespace Schisma::Gallery

#endif
