#include "Schisma_MatrixMarketParser.hpp"

#include <algorithm>
#include <cmath>

#include "Schisma_Words.hpp"

namespace Schisma::Gallery {

MatrixMarketParser::MatrixMarketParser(TextFile file) : file_(std::move(file)) {
  readBanner();
  readSizes();
}

void MatrixMarketParser::splitWords(std::string_view line) {
  wordCount_ = 0;
  const char* at = line.data();
  const char* end = at + line.size();
  while (wordCount_ < static_cast<int>(words_.size())) {
    while (at != end && Words::isBlank(*at)) ++at;
    if (at == end || (*at == '%' && wordCount_ > 0)) return;
    const char* first = at;
    while (at != end && !Words::isBlank(*at)) ++at;
    words_[wordCount_++] = {first, static_cast<std::size_t>(at - first)};
  }
}

bool MatrixMarketParser::readWords() {
  std::string_view line;
  if (!Words::readFilledLine(file_, "%", line)) return false;
  splitWords(line);
  return true;
}

void MatrixMarketParser::readBanner() {
  std::string_view line;
  for (int blank = 0; wordCount_ == 0 && blank < 1000; ++blank) {
    if (!file_.readLine(line)) fail("the file is empty");
    splitWords(line);
  }
  if (wordCount_ == 0 ||
      (Words::lowered(words_[0]) != "%%matrixmarket" && Words::lowered(words_[0]) != "%matrixmarket")) {
    fail(
        "no banner: a Matrix Market file starts with a line like \"%%MatrixMarket matrix coordinate real general\". "
        "Nor is it a PETSc binary file, a Harwell-Boeing file or a column with one number on each line");
  }
  isVector_ = wordCount_ > 1 && Words::lowered(words_[1]) == "vector";
  if (isVector_ && wordCount_ == 4) words_[wordCount_++] = "general";
  if (wordCount_ != 5) fail("the banner must have four words after %%MatrixMarket: object, format, field and symmetry");
  const auto choose = [&](int word, const std::vector<std::string>& choices) {
    const auto found = std::find(choices.begin(), choices.end(), Words::lowered(words_[word]));
    if (found != choices.end()) return found - choices.begin();
    std::string names;
    for (const std::string& choice : choices) names += (names.empty() ? "" : ", ") + choice;
    fail("the banner has " + Words::inQuotes(words_[word]) + " where it needs one of: " + names);
  };
  choose(1, {"matrix", "vector"});
  isArray_ = choose(2, {"coordinate", "array"}) == 1;
  field_ = static_cast<Field>(choose(3, {"real", "integer", "complex", "pattern", "double"}) % 4);
  symmetry_ = static_cast<FileSymmetry>(choose(4, {"general", "symmetric", "skew-symmetric", "hermitian"}));
  shape_.isComplex = field_ == Field::Complex;
  if (isArray_ && field_ == Field::Pattern) fail("an array cannot have the field \"pattern\"");
}

void MatrixMarketParser::readSizes() {
  if (!readWords()) fail("the file ends before its size line");
  const int matrixWords = isArray_ ? 2 : 3;
  hasColumns_ = !isVector_ || wordCount_ >= matrixWords;
  if (hasColumns_ && wordCount_ != matrixWords) {
    fail(std::string("the size line must hold ") + (isArray_ ? "rows and columns" : "rows, columns and entries") +
         (wordCount_ == 5 ? "; five numbers are Lis's extension, whose vectors need a file of their own" : ""));
  }
  shape_.rows = integer(words_[0], "a number of rows");
  shape_.columns = hasColumns_ ? integer(words_[1], "a number of columns") : 1;
  checkSize(shape_.rows, shape_.columns);
  if (isVector_ && shape_.columns != 1) fail("the banner says vector, but the size line has several columns");
  if (symmetry_ != FileSymmetry::General && shape_.rows != shape_.columns) {
    fail("the banner names a symmetry, but the matrix is not square");
  }
  arrayRow_ = symmetry_ == FileSymmetry::Skew ? 1 : 0;
  if (!isArray_) {
    // Lis gives only the length of a vector, and then all its entries.
    promised_ = wordCount_ == 1 ? shape_.rows : integer(words_[wordCount_ - 1], "a number of entries");
  } else if (symmetry_ == FileSymmetry::General) {
    promised_ = shape_.rows * shape_.columns;
  } else {
    promised_ = (shape_.rows - arrayRow_) * (shape_.rows - arrayRow_ + 1) / 2;
  }
  checkEntryCount(promised_);
}

void MatrixMarketParser::failOnWord(std::string_view word, const std::string& expected) const {
  const bool hasComma = word.find(',') != std::string_view::npos;
  fail(Words::inQuotes(word) + " is not " + expected +
       (hasComma ? ": it has a comma, but Matrix Market uses a decimal point and separates by blanks" : ""));
}

long long MatrixMarketParser::integer(std::string_view word, const char* what) const {
  long long value = 0;
  if (Words::parseWhole(word, value) == std::errc()) return value;
  double whole = 0;  // as numpy.savetxt writes an index
  if (word.find_first_of("eE") == std::string_view::npos || Words::parseWhole(word, whole) != std::errc() ||
      whole != std::floor(whole) || !(std::abs(whole) < 1e15)) {
    failOnWord(word, what);
  }
  return static_cast<long long>(whole);
}

long long MatrixMarketParser::index(std::string_view word, long long size, const char* what) const {
  const long long value = integer(word, "an index");
  if (value == 0) fail(std::string(what) + " index 0: Matrix Market indices start at 1");
  if (value < 0 || value > size) {
    fail(std::string(what) + " index " + std::to_string(value) + " is outside 1 to " + std::to_string(size));
  }
  return value - 1;
}

double MatrixMarketParser::number(std::string_view word) const {
  double value = 0;
  const std::errc status = Words::parseFinite(word, value);
  if (status != std::errc()) failOnWord(word, status == std::errc::invalid_argument ? "a number" : "a finite number");
  return value;
}

Triplet MatrixMarketParser::parseEntry() {
  const int indices = isArray_ ? 0 : hasColumns_ ? 2 : 1;
  const int expected = indices + (field_ == Field::Pattern ? 0 : field_ == Field::Complex ? 2 : 1);
  if (wordCount_ != expected) {
    for (int k = 0; k < wordCount_; ++k) number(words_[k]);  // a comma says more than a count
    fail("the banner calls for " + std::to_string(expected) + " numbers on each line, but this one has " +
         (wordCount_ < expected ? "only " + std::to_string(wordCount_) : "more"));
  }
  Triplet entry{arrayRow_, arrayColumn_, 1, 0};
  if (!isArray_) {
    entry.row = index(words_[0], shape_.rows, "row");
    if (hasColumns_) entry.column = index(words_[1], shape_.columns, "column");
  } else if (++arrayRow_ == shape_.rows) {
    ++arrayColumn_;
    arrayRow_ = symmetry_ == FileSymmetry::General ? 0 : arrayColumn_ + (symmetry_ == FileSymmetry::Skew ? 1 : 0);
  }
  if (field_ != Field::Pattern) entry.real = number(words_[indices]);
  if (field_ == Field::Complex) entry.imaginary = number(words_[indices + 1]);
  return entry;
}

void MatrixMarketParser::read(std::vector<Triplet>& entries, std::size_t count) {
  entries.clear();
  while (entries.size() < count) {
    if (!readWords()) {
      if (found_ == promised_) return;
      fail("the file ends after " + std::to_string(found_) + " entries, fewer than the " + std::to_string(promised_) +
           " that its size line promises");
    }
    if (found_++ == promised_)
      fail("more entries than the " + std::to_string(promised_) + " that the size line promises");
    const Triplet entry = parseEntry();
    if (isArray_ && entry.real == 0 && entry.imaginary == 0) continue;
    triangle_.expand(entry, symmetry_, entries, *this);
  }
}

}  // namespace Schisma::Gallery
