// A libFuzzer harness for the Matrix Market parser; scripts/fuzz builds and runs it.
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "Schisma_MatrixMarketParser.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const int file = memfd_create("fuzz", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) != static_cast<ssize_t>(size)) std::abort();
  try {
    Schisma::Gallery::MatrixMarketParser parser("/proc/self/fd/" + std::to_string(file));
    const Schisma::Gallery::MatrixMarketShape shape = parser.shape();
    std::vector<Schisma::Gallery::Triplet> entries;
    do {
      parser.read(entries, 7);
      for (const auto& entry : entries) {
        const bool isInside =
            entry.row >= 0 && entry.row < shape.rows && entry.column >= 0 && entry.column < shape.columns;
        if (!isInside || !std::isfinite(entry.real) || !std::isfinite(entry.imaginary)) std::abort();
      }
    } while (!entries.empty());
  } catch (const std::invalid_argument&) {  // the one way in which it may refuse a file
  }
  return 0;
}
