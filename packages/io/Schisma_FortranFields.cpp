#include "Schisma_FortranFields.hpp"

#include <algorithm>

#include "Schisma_Words.hpp"

namespace Schisma::Gallery {
namespace {

/// Removes the first character if it is one of `choices`.
bool takeOneOf(std::string_view& text, std::string_view choices) {
  if (text.empty() || choices.find(text[0]) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

/// Removes up to four digits. Returns their value, or `absent` if there are none.
int takeDigits(std::string_view& text, int absent) {
  const std::string_view digits = text.substr(0, std::min<std::size_t>(4, text.find_first_not_of("0123456789")));
  text.remove_prefix(digits.size());
  int value = 0;
  return Words::parseWhole(digits, value) == std::errc() ? value : absent;
}

}  // namespace

FortranFields::FortranFields(TextFile& file, std::string_view format, long long count, const char* what)
    : file_(file), format_(Words::inQuotes(format)), what_(what), count_(count) {
  if (!parseFormat(format)) {
    file_.fail("the format " + format_ + " of the " + what_ +
               " is not one kind of field, repeated, like (16I5) or (1P,4E20.12)");
  }
}

bool FortranFields::parseFormat(std::string_view format) {
  std::string compact = Words::lowered(format);
  compact.erase(std::remove_if(compact.begin(), compact.end(), Words::isBlank), compact.end());
  std::string_view rest = compact;
  if (!takeOneOf(rest, "(")) return false;
  bool inGroup = false;
  std::size_t gap = 0;
  int repeat = 1;
  for (;; takeOneOf(rest, ",")) {
    const bool isNegative = takeOneOf(rest, "-");
    repeat = takeDigits(rest, 1);
    if (takeOneOf(rest, "p")) {
      scale_ = isNegative ? -repeat : repeat;
      continue;
    }
    if (isNegative) return false;
    if (takeOneOf(rest, "x")) {
      (inGroup ? gap : margin_) += repeat;
      continue;
    }
    if (inGroup || !takeOneOf(rest, "(")) break;
    inGroup = true;
    perLine_ = repeat;
  }
  perLine_ *= repeat;
  const bool isInteger = takeOneOf(rest, "i");
  if (!isInteger && !takeOneOf(rest, "edfg")) return false;
  takeOneOf(rest, "sn");
  const int digits = takeDigits(rest, 0);
  width_ = gap + digits;
  if (takeOneOf(rest, ".")) decimals_ = takeDigits(rest, 0);
  if (takeOneOf(rest, "e")) takeDigits(rest, 0);
  if (isInteger) decimals_ = scale_ = 0;
  return rest == (inGroup ? "))" : ")") && perLine_ > 0 && digits > 0 && (gap == 0 || repeat == 1);
}

void FortranFields::readFields() {
  std::string_view line;
  if (!file_.readLine(line)) {
    file_.fail("the file ends after " + std::to_string(taken_) + " of the " + std::to_string(count_) +
               " numbers of its " + what_);
  }
  const auto expected = static_cast<std::size_t>(std::min(perLine_, count_ - taken_));
  if (!file_.hadLineEnd() && line.size() < margin_ + expected * width_) {
    file_.fail(std::string("the file is cut short in the middle of a line of its ") + what_);
  }
  next_ = 0;
  // Writers in other languages, such as SciPy's, separate by blanks but miss the widths that they declare.
  fields_ = Words::split(line);
  keepsWidths_ = true;
  if (fields_.size() == expected) {
    for (std::size_t k = 0; k < expected; ++k) {
      const auto end = static_cast<std::size_t>(fields_[k].data() - line.data()) + fields_[k].size();
      if (end != margin_ + (k + 1) * width_) keepsWidths_ = false;
    }
    return;
  }
  fields_.clear();
  for (std::size_t at = margin_; fields_.size() < expected; at += width_) {
    fields_.push_back(Words::trimmed(line.substr(std::min(at, line.size()), width_)));
    if (fields_.back().empty()) {
      file_.fail("the format " + format_ + " calls for " + std::to_string(expected) + " numbers of the " + what_ +
                 " on this line, but field " + std::to_string(fields_.size()) + " is blank");
    }
  }
}

std::string_view FortranFields::nextField() {
  if (next_ == fields_.size()) readFields();
  ++taken_;
  return fields_[next_++];
}

void FortranFields::failOnField(std::string_view field, const char* expected) const {
  file_.fail(Words::inQuotes(field) + " is not " + expected + ", in the " + what_ + " with the format " + format_);
}

long long FortranFields::integer() {
  const std::string_view field = nextField();
  long long value = 0;
  if (Words::parseWhole(field, value) != std::errc()) failOnField(field, "an integer");
  return value;
}

double FortranFields::real() {
  const std::string_view field = nextField();
  std::string digits(field.substr(0, field.find_first_of("EeDdQq+-", 1)));
  int exponent = keepsWidths_ ? -scale_ : 0;  // the scale counts only for a field without an exponent
  if (std::string_view power = field.substr(digits.size()); !power.empty()) {
    takeOneOf(power, "EeDdQq");
    if (Words::parseWhole(Words::trimmed(power), exponent) != std::errc()) failOnField(field, "a finite number");
  }
  const long long impliedDecimals = keepsWidths_ && digits.find('.') == std::string::npos ? decimals_ : 0;
  digits += 'e';
  digits += std::to_string(exponent - impliedDecimals);
  double value = 0;
  if (Words::parseFinite(digits, value) != std::errc()) failOnField(field, "a finite number");
  return value;
}

}  // namespace Schisma::Gallery
