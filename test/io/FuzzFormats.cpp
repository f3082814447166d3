// A libFuzzer harness for the readers of all matrix formats; scripts/fuzz builds and runs it.
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "Schisma_FileFormats.hpp"

namespace {

void checkEntries(Schisma::Gallery::EntryReader& reader) {
  const Schisma::Gallery::FileShape shape = reader.shape();
  std::vector<Schisma::Gallery::Triplet> entries;
  do {
    reader.read(entries, 7);
    for (const auto& entry : entries) {
      const bool isInside =
          entry.row >= 0 && entry.row < shape.rows && entry.column >= 0 && entry.column < shape.columns;
      if (!isInside || !std::isfinite(entry.real) || !std::isfinite(entry.imaginary)) std::abort();
    }
  } while (!entries.empty());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const int file = memfd_create("fuzz", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) != static_cast<ssize_t>(size)) std::abort();
  for (const bool asVectors : {false, true}) {
    try {
      const auto reader = Schisma::Gallery::openEntries("/proc/self/fd/" + std::to_string(file));
      if (asVectors) reader->turnToVectors();
      checkEntries(*reader);
    } catch (const std::invalid_argument&) {  // the one way in which it may refuse a file
    }
  }
  return 0;
}
