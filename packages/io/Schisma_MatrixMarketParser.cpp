#include "Schisma_MatrixMarketParser.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

namespace Schisma::Gallery {
namespace {

/// Blank lines and comments in a row. It keeps a stream of nothing else from being read for ever.
constexpr std::size_t mostIdleBytes = 16 << 20;

bool isBlank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1a'; }

std::string lowered(std::string_view word) {
  std::string result(word);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

std::string quoted(std::string_view word) {
  constexpr std::size_t longest = 40;
  std::string result(word.substr(0, longest));
  std::replace_if(
      result.begin(), result.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + result + (word.size() > longest ? "...\"" : "\"");
}

template <class Number>
std::errc parse(std::string_view word, Number& value) {
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.remove_prefix(1);
  const auto [end, status] = std::from_chars(word.data(), word.data() + word.size(), value);
  return end == word.data() + word.size() ? status : std::errc::invalid_argument;
}

}  // namespace

MatrixMarketParser::MatrixMarketParser(const std::string& path) : file_(path) {
  readBanner();
  readSizes();
}

void MatrixMarketParser::splitWords(std::string_view line) {
  wordCount_ = 0;
  const char* at = line.data();
  const char* end = at + line.size();
  while (wordCount_ < static_cast<int>(words_.size())) {
    while (at != end && isBlank(*at)) ++at;
    if (at == end || (*at == '%' && wordCount_ > 0)) return;
    const char* first = at;
    while (at != end && !isBlank(*at)) ++at;
    words_[wordCount_++] = {first, static_cast<std::size_t>(at - first)};
  }
}

bool MatrixMarketParser::readWords() {
  std::string_view line;
  for (std::size_t idle = 0; file_.readLine(line); idle += line.size() + 1) {
    splitWords(line);
    if (wordCount_ > 0 && words_[0][0] != '%') return true;
    if (idle > mostIdleBytes) fail("more than the limit of 16 MiB of comments and blank lines in a row");
  }
  return false;
}

void MatrixMarketParser::readBanner() {
  std::string_view line;
  for (int blank = 0; wordCount_ == 0 && blank < 1000; ++blank) {
    if (!file_.readLine(line)) fail("the file is empty");
    splitWords(line);
  }
  if (wordCount_ == 0 || (lowered(words_[0]) != "%%matrixmarket" && lowered(words_[0]) != "%matrixmarket")) {
    fail("no banner: a Matrix Market file starts with a line like \"%%MatrixMarket matrix coordinate real general\"");
  }
  if (wordCount_ != 5) fail("the banner must have four words after %%MatrixMarket: object, format, field and symmetry");
  const auto choose = [&](int word, const std::vector<std::string>& choices) {
    const auto found = std::find(choices.begin(), choices.end(), lowered(words_[word]));
    if (found != choices.end()) return found - choices.begin();
    std::string names;
    for (const std::string& choice : choices) names += (names.empty() ? "" : ", ") + choice;
    fail("the banner has " + quoted(words_[word]) + " where it needs one of: " + names);
  };
  choose(1, {"matrix"});
  isArray_ = choose(2, {"coordinate", "array"}) == 1;
  field_ = static_cast<Field>(choose(3, {"real", "integer", "complex", "pattern", "double"}) % 4);
  symmetry_ = static_cast<Symmetry>(choose(4, {"general", "symmetric", "skew-symmetric", "hermitian"}));
  shape_.isComplex = field_ == Field::Complex;
  if (isArray_ && field_ == Field::Pattern) fail("an array cannot have the field \"pattern\"");
}

void MatrixMarketParser::readSizes() {
  if (!readWords()) fail("the file ends before its size line");
  if (wordCount_ != (isArray_ ? 2 : 3)) {
    fail(std::string("the size line must hold ") + (isArray_ ? "rows and columns" : "rows, columns and entries") +
         (wordCount_ == 5 ? "; five numbers are Lis's extension, whose vectors need a file of their own" : ""));
  }
  shape_.rows = integer(words_[0], "a number of rows");
  shape_.columns = integer(words_[1], "a number of columns");
  if (std::min(shape_.rows, shape_.columns) < 1) fail("the matrix must have at least one row and one column");
  if (std::max(shape_.rows, shape_.columns) > mostRows) fail("the size is over the limit of 2 billion rows or columns");
  if (symmetry_ != Symmetry::General && shape_.rows != shape_.columns) {
    fail("the banner names a symmetry, but the matrix is not square");
  }
  arrayRow_ = symmetry_ == Symmetry::Skew ? 1 : 0;
  if (!isArray_) {
    promised_ = integer(words_[2], "a number of entries");
  } else if (symmetry_ == Symmetry::General) {
    promised_ = shape_.rows * shape_.columns;
  } else {
    promised_ = (shape_.rows - arrayRow_) * (shape_.rows - arrayRow_ + 1) / 2;
  }
  if (promised_ < 0) fail("the number of entries is negative");
  if (promised_ > mostEntries) {
    fail("the size line promises " + std::to_string(promised_) + " entries, over the limit of 100 billion");
  }
}

void MatrixMarketParser::failOnWord(std::string_view word, const std::string& expected) const {
  const bool hasComma = word.find(',') != std::string_view::npos;
  fail(quoted(word) + " is not " + expected +
       (hasComma ? ": it has a comma, but Matrix Market uses a decimal point and separates by blanks" : ""));
}

long long MatrixMarketParser::integer(std::string_view word, const char* what) const {
  long long value = 0;
  if (parse(word, value) == std::errc()) return value;
  double whole = 0;  // as numpy.savetxt writes an index
  if (word.find_first_of("eE") == std::string_view::npos || parse(word, whole) != std::errc() ||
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
  if (parse(word, value) != std::errc()) {
    // Fortran writes 1.0D+05, and drops the letter from an exponent of three digits: 1.0-105.
    std::string plain = lowered(word);
    std::replace(plain.begin(), plain.end(), 'd', 'e');
    const std::size_t sign = plain.find_last_of("+-");
    if (sign != std::string::npos && sign > 1 && sign + 4 == plain.size() && plain.find('.') < sign &&
        plain.find('e') == std::string::npos) {
      plain.insert(sign, "e");
    }
    const std::errc status = parse(plain, value);
    if (status == std::errc::result_out_of_range && plain.find("e-") != std::string::npos) return 0;
    if (status != std::errc()) failOnWord(word, status == std::errc::invalid_argument ? "a number" : "a finite number");
  }
  if (!std::isfinite(value)) failOnWord(word, "a finite number");
  return value;
}

Triplet MatrixMarketParser::parseEntry() {
  const int indices = isArray_ ? 0 : 2;
  const int expected = indices + (field_ == Field::Pattern ? 0 : field_ == Field::Complex ? 2 : 1);
  if (wordCount_ != expected) {
    for (int k = 0; k < wordCount_; ++k) number(words_[k]);  // a comma says more than a count
    fail("the banner calls for " + std::to_string(expected) + " numbers on each line, but this one has " +
         (wordCount_ < expected ? "only " + std::to_string(wordCount_) : "more"));
  }
  Triplet entry{arrayRow_, arrayColumn_, 1, 0};
  if (!isArray_) {
    entry.row = index(words_[0], shape_.rows, "row");
    entry.column = index(words_[1], shape_.columns, "column");
  } else if (++arrayRow_ == shape_.rows) {
    ++arrayColumn_;
    arrayRow_ = symmetry_ == Symmetry::General ? 0 : arrayColumn_ + (symmetry_ == Symmetry::Skew ? 1 : 0);
  }
  if (field_ != Field::Pattern) entry.real = number(words_[indices]);
  if (field_ == Field::Complex) entry.imaginary = number(words_[indices + 1]);
  return entry;
}

void MatrixMarketParser::checkTriangle(const Triplet& entry) {
  if (entry.row == entry.column) {
    if (symmetry_ == Symmetry::Skew && (entry.real != 0 || entry.imaginary != 0)) {
      fail("a skew-symmetric matrix cannot have an entry on its diagonal");
    }
    if (symmetry_ == Symmetry::Hermitian && std::abs(entry.imaginary) > 1e-14 * std::abs(entry.real)) {
      fail("the diagonal of a Hermitian matrix must be real");
    }
    return;
  }
  const int triangle = entry.row > entry.column ? 1 : -1;
  if (triangle_ == -triangle) {
    fail(
        "the banner says symmetric, skew-symmetric or Hermitian, but there are entries in both triangles; keep one "
        "triangle, or write \"general\" in the banner");
  }
  triangle_ = triangle;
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
    entries.push_back(entry);
    if (symmetry_ == Symmetry::General) continue;
    checkTriangle(entry);
    if (entry.row == entry.column) continue;
    entries.push_back({entry.column, entry.row, symmetry_ == Symmetry::Skew ? -entry.real : entry.real,
                       symmetry_ == Symmetry::Symmetric ? entry.imaginary : -entry.imaginary});
  }
}

}  // namespace Schisma::Gallery
