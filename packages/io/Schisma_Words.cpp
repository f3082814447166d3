#include "Schisma_Words.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

namespace Schisma::Gallery::Words {

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && isBlank(text.front())) text.remove_prefix(1);
  while (!text.empty() && isBlank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lowered(std::string_view word) {
  std::string result(word);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

std::string inQuotes(std::string_view word) {
  constexpr std::size_t longest = 40;
  std::string result(word.substr(0, longest));
  std::replace_if(
      result.begin(), result.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + result + (word.size() > longest ? "...\"" : "\"");
}

std::vector<std::string_view> split(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(words.back().size()))) {
    words.push_back(line.substr(0, std::find_if(line.begin(), line.end(), isBlank) - line.begin()));
  }
  return words;
}

std::string_view takeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  if (!text.empty()) text.remove_prefix(text.substr(0, 2) == "\r\n" ? 2 : 1);
  return line;
}

bool readFilledLine(TextFile& file, std::string_view commentMarks, std::string_view& line) {
  constexpr std::size_t mostIdleBytes = 16 << 20;  // keeps a stream of nothing else from being read for ever
  for (std::size_t idle = 0; file.readLine(line); idle += line.size() + 1) {
    const std::string_view content = trimmed(line);
    if (!content.empty() && commentMarks.find(content[0]) == std::string_view::npos) return true;
    if (idle > mostIdleBytes) file.fail("more than the limit of 16 MiB of comments and blank lines in a row");
  }
  return false;
}

std::errc parseFinite(std::string_view word, double& value) {
  if (parseWhole(word, value) != std::errc()) {
    // Fortran writes 1.0D+05, and drops the letter from an exponent of three digits: 1.0-105.
    std::string plain = lowered(word);
    std::replace(plain.begin(), plain.end(), 'd', 'e');
    const std::size_t sign = plain.find_last_of("+-");
    if (sign != std::string::npos && sign > 1 && sign + 4 == plain.size() && plain.find('.') < sign &&
        plain.find('e') == std::string::npos) {
      plain.insert(sign, "e");
    }
    const std::errc status = parseWhole(plain, value);
    if (status == std::errc::result_out_of_range && plain.find("e-") != std::string::npos) {
      value = 0;
    } else if (status != std::errc()) {
      return status;
    }
  }
  return std::isfinite(value) ? std::errc() : std::errc::result_out_of_range;
}

}  // namespace Schisma::Gallery::Words
