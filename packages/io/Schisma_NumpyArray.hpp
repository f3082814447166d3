#ifndef SCHISMA_NUMPYARRAY_HPP
#define SCHISMA_NUMPYARRAY_HPP

#include <complex>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace Schisma::Gallery {

/// An array in NumPy's .npy format, versions 1 to 3. Errors are std::invalid_argument, and start with `place`.
class NumpyArray {
 public:
  NumpyArray(std::string bytes, std::string place);
  /// Joins the pieces of an array's file, which end with an empty one. It takes no more than the header declares, and
  /// only if there is memory for that.
  static std::string collect(const std::function<std::string_view()>& nextPiece, const std::string& place);

  const std::vector<long long>& shape() const { return shape_; }
  long long size() const { return size_; }
  bool isComplex() const { return kind_ == 'c'; }

  // Items count as in C, with the last index fastest, in whichever order the file has them.
  std::complex<double> numberAt(long long item) const;
  long long integerAt(long long item) const;
  /// The array as one word of ASCII.
  std::string text() const;

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  NumpyArray() = default;
  void readHeader();
  void readType(const std::string& type);
  void readShape(const std::string& tuple);
  /// One of the `parts` of an item.
  std::uint64_t bitsAt(long long item, std::size_t part = 0, std::size_t parts = 1) const;

  std::string bytes_, place_;
  std::size_t start_ = 0;  ///< of the items
  char kind_ = 0;
  std::size_t itemBytes_ = 0;
  bool isBigEndian_ = false, isInFortranOrder_ = false;
  std::vector<long long> shape_;
  long long size_ = 1;
};

}  // namespace Schisma::Gallery

#endif
