#ifndef SCHISMA_MATRIXMARKETPARSER_HPP
#define SCHISMA_MATRIXMARKETPARSER_HPP

#include <array>
#include <vector>

#include "Schisma_EntryReader.hpp"
#include "Schisma_StoredTriangle.hpp"
#include "Schisma_TextFile.hpp"

namespace Schisma::Gallery {

/// Parses a Matrix Market matrix or vector.
///
/// Tpetra's reader is not used: it holds the whole matrix on rank 0, reads a million entries a second, and refuses
/// CRLF, pattern and array files.
class MatrixMarketParser final : public EntryReader {
 public:
  /// Reads up to the size line.
  explicit MatrixMarketParser(TextFile file);
  explicit MatrixMarketParser(const std::string& path) : MatrixMarketParser(TextFile(path)) {}

  void read(std::vector<Triplet>& entries, std::size_t count) override;

 private:
  enum class Field { Real, Integer, Complex, Pattern };

  std::string place() const override { return file_.place(); }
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

  TextFile file_;
  bool isVector_ = false;
  bool hasColumns_ = true;  ///< whether the size line and the entries name a column
  bool isArray_ = false;
  Field field_ = Field::Real;
  FileSymmetry symmetry_ = FileSymmetry::General;
  long long promised_ = 0;
  long long found_ = 0;
  long long arrayRow_ = 0;
  long long arrayColumn_ = 0;
  StoredTriangle triangle_{
      "the banner says symmetric, skew-symmetric or Hermitian, but there are entries in both triangles; keep one "
      "triangle, or write \"general\" in the banner"};
  std::array<std::string_view, 6> words_;
  int wordCount_ = 0;
};

}  // namespace Schisma::Gallery

#endif
