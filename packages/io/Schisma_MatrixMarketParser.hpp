#ifndef SCHISMA_MATRIXMARKETPARSER_HPP
#define SCHISMA_MATRIXMARKETPARSER_HPP

#include <array>
#include <vector>

#include "Schisma_TextFile.hpp"

namespace Schisma::Gallery {

struct MatrixMarketShape {
  long long rows = 0;
  long long columns = 0;
  bool isComplex = false;
};

/// An entry, with indices from 0.
struct Triplet {
  long long row, column;
  double real, imaginary;
};

/// Parses a Matrix Market file piece by piece, on one rank. Errors name the file, the line and the cause.
///
/// Tpetra's reader is not used: it holds the whole matrix on rank 0, reads a million entries a second, and refuses
/// CRLF, pattern and array files.
class MatrixMarketParser {
 public:
  static constexpr long long mostRows = 2'000'000'000;
  static constexpr long long mostEntries = 100'000'000'000;

  /// Reads up to the size line.
  explicit MatrixMarketParser(const std::string& path);

  const MatrixMarketShape& shape() const { return shape_; }

  /// Replaces `entries` by the next ones, about `count`, with symmetry expanded. None are left at the end.
  void read(std::vector<Triplet>& entries, std::size_t count);

  /// Throws an error at the line read last.
  [[noreturn]] void fail(const std::string& cause) const { file_.fail(cause); }

 private:
  enum class Field { Real, Integer, Complex, Pattern };
  enum class Symmetry { General, Symmetric, Skew, Hermitian };

  void readBanner();
  void readSizes();
  /// Splits the next line that is neither blank nor a comment into words_. Returns false at the end of the file.
  bool readWords();
  void splitWords(std::string_view line);
  [[noreturn]] void failOnWord(std::string_view word, const std::string& expected) const;
  long long integer(std::string_view word, const char* what) const;
  long long index(std::string_view word, long long size, const char* what) const;
  double number(std::string_view word) const;
  Triplet parseEntry();
  void checkTriangle(const Triplet& entry);

  TextFile file_;
  MatrixMarketShape shape_;
  bool isArray_ = false;
  Field field_ = Field::Real;
  Symmetry symmetry_ = Symmetry::General;
  long long promised_ = 0;
  long long found_ = 0;
  long long arrayRow_ = 0;
  long long arrayColumn_ = 0;
  int triangle_ = 0;  ///< 1 once an entry lay below the diagonal, -1 above
  std::array<std::string_view, 6> words_;
  int wordCount_ = 0;
};

}  // namespace Schisma::Gallery

#endif
