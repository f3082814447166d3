#ifndef SCHISMA_TEXTFILE_HPP
#define SCHISMA_TEXTFILE_HPP

#include <string>
#include <string_view>

#include "Schisma_ByteFile.hpp"

namespace Schisma::Gallery {

/// Reads the lines of a text file however it was saved: plain or gzip; UTF-8 with or without a byte-order mark,
/// or UTF-16; with any of the three line ends. Errors are std::invalid_argument, and name the file and the line.
class TextFile {
 public:
  static constexpr std::size_t longestLine = 1 << 20;

  explicit TextFile(std::string path) : file_(std::move(path)) {}
  explicit TextFile(ByteFile file) : file_(std::move(file)) {}

  /// The first text, to tell the format by. It must be asked for before any line, and stays to be read.
  std::string_view start();

  /// The line is valid until the next call. Returns false at the end of the file.
  bool readLine(std::string_view& line);

  /// Whether the line read last had a line end, which a file that was cut short lacks.
  bool hadLineEnd() const { return hadLineEnd_; }

  const std::string& path() const { return file_.path(); }
  /// The file and the line read last.
  std::string place() const;
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  enum class Encoding { Unknown, Bytes, Utf16Little, Utf16Big };

  /// Appends more text to the buffer. Returns false at the end of the file.
  bool refill();
  std::size_t detectEncoding(std::string_view bytes);
  void appendUtf16(std::string_view bytes);

  ByteFile file_;
  Encoding encoding_ = Encoding::Unknown;
  std::string buffer_;
  std::size_t next_ = 0;
  long long line_ = 0;
  bool hadLineEnd_ = true;
  bool afterReturn_ = false;
  char32_t highSurrogate_ = 0;
};

}  // namespace Schisma::Gallery

#endif
