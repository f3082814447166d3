#ifndef SCHISMA_WORDS_HPP
#define SCHISMA_WORDS_HPP

#include <charconv>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "Schisma_TextFile.hpp"

// The words and numbers of the text formats.

namespace Schisma::Gallery::Words {

inline bool isBlank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1a'; }

std::string_view trimmed(std::string_view text);
std::string lowered(std::string_view word);
/// Short and printable, for an error.
std::string inQuotes(std::string_view word);

std::vector<std::string_view> split(std::string_view line);
/// Removes the first line from `text`, and returns it.
std::string_view takeLine(std::string_view& text);

/// Reads the next line that is not blank and starts with none of `commentMarks`. Returns false at the end of the file.
bool readFilledLine(TextFile& file, std::string_view commentMarks, std::string_view& line);

/// The whole word must be the number.
template <class Number>
std::errc parseWhole(std::string_view word, Number& value) {
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.remove_prefix(1);
  const auto [end, status] = std::from_chars(word.data(), word.data() + word.size(), value);
  return end == word.data() + word.size() ? status : std::errc::invalid_argument;
}

/// Also takes Fortran's exponents. NaN and infinity are out of range.
std::errc parseFinite(std::string_view word, double& value);

}  // namespace Schisma::Gallery::Words

#endif
