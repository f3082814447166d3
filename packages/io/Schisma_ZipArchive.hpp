#ifndef SCHISMA_ZIPARCHIVE_HPP
#define SCHISMA_ZIPARCHIVE_HPP

#include <cstdint>
#include <map>
#include <string>

#include "Schisma_ByteFile.hpp"

namespace Schisma::Gallery {

/// The number in up to eight bytes, of which the first is the lowest.
std::uint64_t fromLittleEndian(std::string_view bytes);

/// The stored or deflated arrays of a zip archive, by name. It reads from start to end, and needs no directory.
std::map<std::string, std::string> unzip(ByteFile& file);

}  // namespace Schisma::Gallery

#endif
