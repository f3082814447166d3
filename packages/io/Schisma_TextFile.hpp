#ifndef SCHISMA_TEXTFILE_HPP
#define SCHISMA_TEXTFILE_HPP

#include <memory>
#include <string>
#include <string_view>

struct gzFile_s;

namespace Schisma::Gallery {

/// Reads the lines of a text file however it was saved: plain or gzip; UTF-8 with or without a byte-order mark,
/// or UTF-16; with any of the three line ends. Errors are std::invalid_argument, and name the file and the line.
class TextFile {
 public:
  static constexpr std::size_t longestLine = 1 << 20;

  explicit TextFile(std::string path);

  /// The line is valid until the next call. Returns false at the end of the file.
  bool readLine(std::string_view& line);

  const std::string& path() const { return path_; }
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  enum class Encoding { Unknown, Bytes, Utf16Little, Utf16Big };

  /// Appends more text to the buffer. Returns false at the end of the file.
  bool refill();
  std::size_t detectEncoding(std::string_view start);
  void appendUtf16(std::string_view bytes);

  std::string path_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  Encoding encoding_ = Encoding::Unknown;
  std::string raw_, buffer_;
  std::size_t next_ = 0;
  long long line_ = 0;
  long long inflated_ = 0;
  bool afterReturn_ = false;
  char32_t highSurrogate_ = 0;
};

}  // namespace Schisma::Gallery

#endif
