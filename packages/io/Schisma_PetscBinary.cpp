// PETSc's own reader needs all of PETSc, and takes only the index and scalar types that it was built with.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <optional>
#include <set>

#include "Schisma_CompressedPattern.hpp"
#include "Schisma_FileFormats.hpp"

namespace Schisma::Gallery {
namespace {

// Each object in a file starts with the number of its class.
constexpr std::uint64_t petscVector = 1211214;
constexpr std::uint64_t petscMatrix = 1211216;
constexpr std::uint64_t petscFirstClass = 1211211;
constexpr std::uint64_t petscLastClass = 1211225;

std::uint64_t fromBigEndian(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (const char byte : bytes) bits = bits << 8U | static_cast<unsigned char>(byte);
  return bits;
}

bool startsPetscObject(std::string_view start, std::size_t indexBytes) {
  const std::uint64_t kind = fromBigEndian(start.substr(0, indexBytes));
  return start.size() >= indexBytes && (kind == petscVector || kind == petscMatrix);
}

/// A vector has its length and its values. A matrix has its rows, columns and entries, the length of each row, the
/// column indices and the values; a dense one has -1 for its entries, and then only the values, row by row.
class PetscBinaryReader final : public EntryReader {
 public:
  PetscBinaryReader(ByteFile file, const PetscScalar* scalar)
      : file_(std::move(file)), indexBytes_(startsPetscObject(file_.peek(4), 4) ? 4 : 8) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(file_.path(), ignored)) {
      fail("a PETSc file cannot come from a pipe, because only its length tells what kind of numbers it holds");
    }
    scalar_ = scalar != nullptr ? *scalar : findScalar();
    if (scalar != nullptr) {
      const std::string misfit = walk(scalar->bytes());
      lastRead_ = file_.offset();
      if (!misfit.empty()) fail(misfit + " if the values are " + std::string(scalar->name));
    }
    shape_.isComplex = scalar_.isComplex;
    shape_.scalarBytes = scalar_.bytes();
    shape_.mayOmitTriangle = true;
    turnTo(firstMatrix_ ? *firstMatrix_ : firstVector_.value_or(0));
  }

  void turnToVectors() override {
    if (firstVector_) {
      turnTo(*firstVector_);
      shape_.isOneOfSeveral = objectsFound_ > 1;
    } else if (!header_.isDense && header_.rows == header_.columns) {
      fail("the file holds a square matrix, but no vector");
    }
  }

  void read(std::vector<Triplet>& entries, std::size_t count) override {
    entries.clear();
    if (!header_.isDense && !pattern_) readPattern();
    for (; entries.size() < count && taken_ < header_.entries; ++taken_) {
      const auto at =
          pattern_ ? pattern_->takeNext() : std::make_pair(taken_ / shape_.columns, taken_ % shape_.columns);
      const double real = readReal();
      const double imaginary = shape_.isComplex ? readReal() : 0.0;
      if (pattern_ || real != 0 || imaginary != 0) entries.push_back({at.first, at.second, real, imaginary});
    }
  }

 private:
  struct Header {
    bool isMatrix = false;
    bool isDense = true;
    long long rows = 0;
    long long columns = 1;
    long long entries = 0;
  };

  std::string place() const override { return file_.path() + ", byte " + std::to_string(lastRead_); }

  std::uint64_t readBits(std::size_t count) {
    lastRead_ = file_.offset();
    const std::string_view bytes = file_.read(count);
    if (bytes.size() < count) fail("the file is cut short");
    return fromBigEndian(bytes);
  }

  long long readInteger() {
    const std::uint64_t bits = readBits(indexBytes_);
    if (indexBytes_ == 4) return static_cast<std::int32_t>(bits);
    return static_cast<long long>(bits);
  }

  Halves readHalves(int bytes) {
    const std::uint64_t first = readBits(bytes / 2);
    return {first, readBits(bytes / 2)};
  }

  double readReal() {
    double value = 0;
    if (scalar_.realBytes == 16) {
      value = fromQuadruple(readHalves(16));
    } else if (scalar_.realBytes == 4) {
      const auto bits = static_cast<std::uint32_t>(readBits(4));
      float single = 0;
      std::memcpy(&single, &bits, sizeof single);
      value = single;
    } else {
      const std::uint64_t bits = readBits(8);
      std::memcpy(&value, &bits, sizeof value);
    }
    if (!std::isfinite(value)) fail("the value is not a finite number");
    return value;
  }

  Header readHeader() {
    Header header;
    header.isMatrix = readBits(indexBytes_) == petscMatrix;
    header.rows = readInteger();
    if (header.isMatrix) header.columns = readInteger();
    checkSize(header.rows, header.columns);
    const long long stored = header.isMatrix ? readInteger() : -1;
    header.isDense = stored == -1;
    header.entries = header.isDense ? header.rows * header.columns : stored;
    checkEntryCount(header.entries);
    return header;
  }

  /// Passes over all objects as if a value took `scalarBytes`. Returns what does not fit, or nothing.
  std::string walk(long long scalarBytes) {
    file_ = ByteFile(file_.path());
    firstMatrix_.reset();
    firstVector_.reset();
    objectsFound_ = 0;
    while (startsPetscObject(file_.peek(indexBytes_), indexBytes_)) {
      const long long start = file_.offset();
      const Header header = readHeader();
      ++objectsFound_;
      std::optional<long long>& first = header.isMatrix ? firstMatrix_ : firstVector_;
      if (!first) first = start;
      const long long indices = header.isDense ? 0 : header.rows + header.entries;
      const long long end =
          file_.offset() + indices * static_cast<long long>(indexBytes_) + header.entries * scalarBytes;
      if (!file_.skip(end - file_.offset())) {
        return std::string("the file is cut short: its ") + (header.isMatrix ? "matrix" : "vector") +
               " would end at byte " + std::to_string(end);
      }
    }
    const std::string_view rest = file_.peek(indexBytes_);
    const std::uint64_t kind = fromBigEndian(rest);
    const bool isOtherObject = rest.size() == indexBytes_ && kind >= petscFirstClass && kind <= petscLastClass;
    return rest.empty() || isOtherObject ? "" : "the file is cut short or damaged: no object starts here";
  }

  /// The file does not say. The smallest size goes first, since a larger one could swallow the object that follows.
  int findScalarBytes() {
    std::string misfit;
    long long misfitOffset = 0;
    bool fitsFloats = false;
    for (const int bytes : {4, 8, 16, 32}) {
      const std::string cause = walk(bytes);
      // One object of floats is as long as one of doubles that is cut halfway, so only a second one proves floats.
      if (cause.empty() && (bytes != 4 || objectsFound_ > 1 || !file_.peek(1).empty())) return bytes;
      if (cause.empty()) fitsFloats = true;
      lastRead_ = file_.offset();
      if (objectsFound_ > 1) fail(cause);  // a second object in its place proves the size
      if (bytes != 8) continue;
      misfit = cause;
      misfitOffset = lastRead_;
    }
    lastRead_ = misfitOffset;
    if (fitsFloats) {
      fail(misfit + " if the values are doubles. If they are in single precision, give --petsc-scalar=single");
    }
    fail(misfit + " if the values are real doubles, and single or complex ones do not fit either");
  }

  PetscScalar findScalar() {
    constexpr long long mostSamples = 100'000;
    const int bytes = findScalarBytes();
    std::vector<PetscScalar> fitting;
    std::copy_if(petscScalars.begin(), petscScalars.end(), std::back_inserter(fitting),
                 [&](const PetscScalar& scalar) { return scalar.bytes() == bytes; });
    if (fitting.size() == 1) return fitting[0];
    std::set<Halves> values;
    for (const std::optional<long long>& start : {firstMatrix_, firstVector_}) {
      if (!start) continue;
      turnTo(*start);
      if (!header_.isDense) file_.skip((header_.rows + header_.entries) * static_cast<long long>(indexBytes_));
      for (long long k = 0; k < std::min(header_.entries, mostSamples); ++k) values.insert(readHalves(bytes));
    }
    if (lookUsual(values, bytes)) return fitting[0];
    file_.fail(
        "PETSc does not say what kind of numbers it writes, and these could be of two kinds. Give --petsc-scalar=" +
        std::string(fitting[1].name) + " or --petsc-scalar=" + std::string(fitting[0].name));
  }

  void turnTo(long long offset) {
    file_ = ByteFile(file_.path());
    file_.skip(offset);
    header_ = readHeader();
    shape_.rows = header_.rows;
    shape_.columns = header_.columns;
    pattern_.reset();
    taken_ = 0;
  }

  void readPattern() {
    pattern_ = std::make_unique<CompressedPattern>();
    long long left = header_.entries;
    const std::string mismatch =
        "the lengths of the rows do not add up to the " + std::to_string(left) + " entries that the header promises";
    for (long long row = 0; row < header_.rows; ++row) {
      const long long length = readInteger();
      if (length < 0) fail("row " + std::to_string(row) + " has a negative length");
      if (length > left) fail(mismatch);
      left -= length;
      pattern_->addRun(length);
    }
    if (left != 0) fail(mismatch);
    for (long long k = 0; k < header_.entries; ++k) {
      const long long column = readInteger();
      if (column < 0 || column >= header_.columns) {
        fail("column index " + std::to_string(column) + " is outside 0 to " + std::to_string(header_.columns - 1));
      }
      pattern_->addIndex(column);
    }
  }

  ByteFile file_;
  std::size_t indexBytes_;
  PetscScalar scalar_{};
  std::optional<long long> firstMatrix_, firstVector_;  ///< their offsets
  long long objectsFound_ = 0;
  Header header_;
  std::unique_ptr<CompressedPattern> pattern_;
  long long taken_ = 0;
  long long lastRead_ = 0;
};

}  // namespace

bool isPetscBinary(std::string_view start) { return startsPetscObject(start, 4) || startsPetscObject(start, 8); }

std::unique_ptr<EntryReader> openPetscBinary(ByteFile file, const PetscScalar* scalar) {
  return std::make_unique<PetscBinaryReader>(std::move(file), scalar);
}

}  // namespace Schisma::Gallery
