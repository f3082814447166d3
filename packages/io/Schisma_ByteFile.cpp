#include "Schisma_ByteFile.hpp"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include "Schisma_Memory.hpp"

namespace Schisma::Gallery {

ByteFile::ByteFile(std::string path) : path_(std::move(path)), file_(gzopen(path_.c_str(), "rb"), gzclose) {
  if (!file_) fail(std::string("cannot open it: ") + std::strerror(errno));
  gzbuffer(file_.get(), chunkBytes / 4);
}

void ByteFile::fail(const std::string& cause) const { throw std::invalid_argument(path_ + ": " + cause); }

void requireMemory(double bytes, const std::string& path) {
  if (const double left = bytesLeft(); bytes > left) {
    throw std::invalid_argument(path + ": reading it needs " + std::to_string(std::llround(bytes / 1e6)) +
                                " MB more memory, but only " + std::to_string(std::llround(left / 1e6)) +
                                " MB are left");
  }
}

bool ByteFile::appendChunk() {
  buffer_.erase(0, next_);
  next_ = 0;
  const std::size_t kept = buffer_.size();
  buffer_.resize(kept + chunkBytes);
  const int count = gzread(file_.get(), buffer_.data() + kept, chunkBytes);
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_ERRNO) fail(std::string("cannot read it: ") + std::strerror(errno));
  if (count < 0 || status != Z_OK) fail("its gzip data is broken or cut short");
  buffer_.resize(kept + count);
  return count > 0;
}

std::string_view ByteFile::peek(std::size_t count) {
  while (buffer_.size() - next_ < count) {
    if (!appendChunk()) break;
  }
  return std::string_view(buffer_).substr(next_, count);
}

std::string_view ByteFile::read(std::size_t count) {
  const std::string_view bytes = peek(count);
  next_ += bytes.size();
  offset_ += static_cast<long long>(bytes.size());
  return bytes;
}

bool ByteFile::skip(long long count) {
  const long long end = offset_ + count;
  while (offset_ < end) {
    if (read(std::min<long long>(end - offset_, chunkBytes)).empty()) return false;
  }
  return true;
}

}  // namespace Schisma::Gallery
