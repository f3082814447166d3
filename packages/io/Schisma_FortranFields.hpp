#ifndef SCHISMA_FORTRANFIELDS_HPP
#define SCHISMA_FORTRANFIELDS_HPP

#include <string>
#include <string_view>
#include <vector>

#include "Schisma_TextFile.hpp"

namespace Schisma::Gallery {

/// Reads `count` numbers from the next lines of a file, as Fortran would under a format like (16I5) or (1P,4D20.12).
class FortranFields {
 public:
  /// `what` names the numbers in errors.
  FortranFields(TextFile& file, std::string_view format, long long count, const char* what);

  long long integer();
  double real();

 private:
  /// Returns false if it is not one kind of field, repeated.
  bool parseFormat(std::string_view format);
  void readFields();
  std::string_view nextField();
  [[noreturn]] void failOnField(std::string_view field, const char* expected) const;

  TextFile& file_;
  std::string format_;
  const char* what_;
  long long count_;
  long long taken_ = 0;
  long long perLine_ = 1;
  std::size_t margin_ = 0;
  std::size_t width_ = 0;
  int decimals_ = 0;
  int scale_ = 0;
  std::vector<std::string_view> fields_;
  std::size_t next_ = 0;
  bool keepsWidths_ = true;  ///< if this line does not, Fortran did not write it, and its numbers mean what they say
};

}  // namespace Schisma::Gallery

#endif
