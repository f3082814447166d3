#ifndef SCHISMA_BYTEFILE_HPP
#define SCHISMA_BYTEFILE_HPP

#include <memory>
#include <string>
#include <string_view>

struct gzFile_s;

namespace Schisma::Gallery {

/// Reads the bytes of a file, plain or gzip, from start to end. Errors are std::invalid_argument, and name the file.
class ByteFile {
 public:
  static constexpr unsigned chunkBytes = 1 << 18;

  explicit ByteFile(std::string path);

  /// The next `count` bytes, or fewer at the end of the file. They are valid until the next call.
  std::string_view read(std::size_t count);
  /// The same, but they stay to be read.
  std::string_view peek(std::size_t count);
  /// Returns false if the file ends first.
  bool skip(long long count);

  long long offset() const { return offset_; }
  const std::string& path() const { return path_; }
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  /// Returns false at the end of the file.
  bool appendChunk();

  std::string path_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  std::string buffer_;
  std::size_t next_ = 0;
  long long offset_ = 0;
};

/// Refuses a file that would take more memory than is left. A packed one can hold a thousand times its size.
void requireMemory(double bytes, const std::string& path);

}  // namespace Schisma::Gallery

#endif
