// The packaged readers, SuiteSparse's RBio and Trilinos's iohb, take no gzip, and fill arrays for the whole matrix that
// are sized by its header. RBio is also under the GPL, and iohb ends the program on a bad file.
#include <algorithm>
#include <optional>

#include "Schisma_CompressedPattern.hpp"
#include "Schisma_FileFormats.hpp"
#include "Schisma_FortranFields.hpp"
#include "Schisma_StoredTriangle.hpp"
#include "Schisma_Words.hpp"

namespace Schisma::Gallery {
namespace {

/// The parts of a line that are in outermost parentheses.
std::vector<std::string> fortranFormatsOn(std::string_view line) {
  std::vector<std::string> formats;
  int depth = 0;
  for (const char c : line) {
    if (c == '(' && depth++ == 0) formats.emplace_back();
    if (depth == 0) continue;
    formats.back() += c;
    if (c == ')') --depth;
  }
  return formats;
}

/// After a title, the header has a line each for the counts of lines, the type and size, the Fortran formats, and the
/// right-hand sides if there are any. Column pointers, row indices, values and right-hand sides follow.
/// Rutherford-Boeing is the same, with integer values but no right-hand sides.
class HarwellBoeingReader final : public EntryReader {
 public:
  explicit HarwellBoeingReader(TextFile file) : file_(std::move(file)) {
    headerLine();
    const std::vector<long long> lineCounts = integersOn(headerLine(), 3);
    readTypeAndSize();
    readFormats();
    if (lineCounts.size() < 5 || lineCounts[4] <= 0) return;
    const std::string_view line = headerLine();
    vectorType_ = Words::lowered(Words::trimmed(line.substr(0, 3)));
    vectorCount_ = integersOn(line.substr(std::min<std::size_t>(3, line.size())), 1)[0];
  }

  void read(std::vector<Triplet>& entries, std::size_t count) override {
    entries.clear();
    if (!hasReadPattern_) readPattern();
    for (; entries.size() < count && taken_ < promised_; ++taken_) {
      const auto at = isAtVectors_ ? std::make_pair(taken_ / shape_.rows, taken_ % shape_.rows) : pattern_.takeNext();
      Triplet entry{at.second, at.first, 1, 0};
      if (values_) entry.real = values_->real();
      if (values_ && shape_.isComplex) entry.imaginary = values_->real();
      triangle_.expand(entry, symmetry_, entries, *this);
    }
    std::string_view line;
    if (entries.empty() && vectorCount_ == 0 && Words::readFilledLine(file_, "", line)) {
      fail("the file goes on after the " + std::to_string(promised_) + " entries that its header promises");
    }
  }

  void turnToVectors() override {
    if (isAtVectors_ || (vectorCount_ == 0 && shape_.rows != shape_.columns)) return;
    if (vectorCount_ < 1) fail("the file holds a square matrix, but no right-hand side");
    if (vectorType_.rfind('f', 0) != 0) {
      fail("the right-hand sides have the type " + Words::inQuotes(vectorType_) +
           "; full ones (F) are read, but sparse ones (M) are not");
    }
    checkSize(shape_.rows, vectorCount_);
    checkEntryCount(shape_.rows * vectorCount_);
    if (formats_.size() < (isPattern_ ? 3U : 4U)) fail("the header has no format for the right-hand sides");
    std::vector<Triplet> passed;
    do {
      read(passed, 1 << 14);
    } while (!passed.empty());
    isAtVectors_ = true;
    shape_.isOneOfSeveral = true;
    symmetry_ = FileSymmetry::General;
    shape_.columns = vectorCount_;
    promised_ = shape_.rows * vectorCount_;
    taken_ = 0;
    startValues(formats_.back(), "right-hand sides");
  }

 private:
  std::string place() const override { return file_.place(); }

  std::string_view headerLine() {
    std::string_view line;
    if (!file_.readLine(line)) fail("the file ends in its Harwell-Boeing header");
    return line;
  }

  std::vector<long long> integersOn(std::string_view line, std::size_t fewest) const {
    std::vector<long long> numbers;
    for (const std::string_view word : Words::split(line)) {
      long long number = 0;
      if (Words::parseWhole(word, number) != std::errc()) fail(Words::inQuotes(word) + " is not an integer");
      numbers.push_back(number);
    }
    if (numbers.size() < fewest)
      fail("this line of the header has too few numbers: it needs " + std::to_string(fewest));
    return numbers;
  }

  void readTypeAndSize() {
    const std::string_view line = Words::trimmed(headerLine());
    const std::string type = Words::lowered(line.substr(0, 3));
    if (type.size() < 3) fail("the header has no matrix type");
    if (type[2] == 'e') fail("the matrix is elemental, a sum of element matrices; only assembled ones are read");
    if (type[0] == 'q') fail("the type Q keeps the values in another file, which is not read");
    isPattern_ = type[0] == 'p';
    shape_.isComplex = type[0] == 'c';
    if (type[1] == 's') symmetry_ = FileSymmetry::Symmetric;
    if (type[1] == 'z') symmetry_ = FileSymmetry::Skew;
    if (type[1] == 'h') symmetry_ = FileSymmetry::Hermitian;
    const std::vector<long long> sizes = integersOn(line.substr(3), 3);
    shape_.rows = sizes[0];
    shape_.columns = sizes[1];
    promised_ = sizes[2];
    checkSize(shape_.rows, shape_.columns);
    checkEntryCount(promised_);
    if (symmetry_ != FileSymmetry::General && shape_.rows != shape_.columns) {
      fail("the type names a symmetry, but the matrix is not square");
    }
  }

  void readFormats() {
    formats_ = fortranFormatsOn(headerLine());
    if (formats_.size() < (isPattern_ ? 2U : 3U)) {
      fail("the header needs Fortran formats for the column pointers, the row indices and any values");
    }
    pointers_.emplace(file_, formats_[0], shape_.columns + 1, "column pointers");
    indices_.emplace(file_, formats_[1], promised_, "row indices");
    if (!isPattern_) startValues(formats_[2], "values");
  }

  void startValues(const std::string& format, const char* what) {
    values_.emplace(file_, format, promised_ * (shape_.isComplex ? 2 : 1), what);
  }

  void readPattern() {
    hasReadPattern_ = true;
    long long start = pointers_->integer();
    if (start != 1) fail("the first column pointer is " + std::to_string(start) + ", but it must be 1");
    for (long long column = 0; column < shape_.columns; ++column) {
      const long long end = pointers_->integer();
      if (end < start) fail("the column pointers fall from " + std::to_string(start) + " to " + std::to_string(end));
      pattern_.addRun(end - start);
      start = end;
    }
    if (start - 1 != promised_) {
      fail("the column pointers count " + std::to_string(start - 1) + " entries, but the header promises " +
           std::to_string(promised_));
    }
    for (long long k = 0; k < promised_; ++k) {
      const long long row = indices_->integer();
      if (row < 1 || row > shape_.rows) {
        fail("row index " + std::to_string(row) + " is outside 1 to " + std::to_string(shape_.rows));
      }
      pattern_.addIndex(row - 1);
    }
  }

  TextFile file_;
  std::vector<std::string> formats_;
  std::optional<FortranFields> pointers_, indices_, values_;
  CompressedPattern pattern_;
  FileSymmetry symmetry_ = FileSymmetry::General;
  StoredTriangle triangle_{
      "the type says symmetric, skew-symmetric or Hermitian, but there are entries in both triangles; keep one "
      "triangle, or make U the second letter of the type"};
  bool isPattern_ = false;
  bool hasReadPattern_ = false;
  bool isAtVectors_ = false;
  std::string vectorType_;
  long long vectorCount_ = 0;
  long long promised_ = 0;
  long long taken_ = 0;
};

}  // namespace

bool isHarwellBoeing(std::string_view start) {
  Words::takeLine(start);
  const std::string_view lineCounts = Words::trimmed(Words::takeLine(start));
  const std::string type = Words::lowered(Words::trimmed(Words::takeLine(start)).substr(0, 4));
  const auto isOneOf = [](char c, std::string_view choices) { return choices.find(c) != std::string_view::npos; };
  return !lineCounts.empty() && isOneOf(lineCounts[0], "0123456789") && type.size() == 4 && isOneOf(type[0], "rcipq") &&
         isOneOf(type[1], "suhzr") && isOneOf(type[2], "ae") && Words::isBlank(type[3]);
}

std::unique_ptr<EntryReader> openHarwellBoeing(TextFile file) {
  return std::make_unique<HarwellBoeingReader>(std::move(file));
}

}  // namespace Schisma::Gallery
