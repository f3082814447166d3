#include "Schisma_TextFile.hpp"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <stdexcept>

namespace Schisma::Gallery {
namespace {

constexpr unsigned chunkBytes = 1 << 18;

// A matrix deflates about tenfold; only endless repetition comes near deflate's own limit of a thousand.
constexpr long long bombBytes = 16 << 20;
constexpr long long bombRatio = 200;

void appendUtf8(std::string& text, char32_t code) {
  const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const unsigned lead = following == 0 ? 0 : 0xff80U >> following;
  text += static_cast<char>(lead | code >> (6 * following));
  for (int k = following - 1; k >= 0; --k) text += static_cast<char>(0x80U | (code >> (6 * k) & 0x3fU));
}

/// Text that was copied from a web page has them in the place of blanks.
void blankNoBreakSpaces(std::string& text) {
  const std::string_view noBreak = "\xc2\xa0";
  std::size_t kept = text.find(noBreak);
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    const bool isNoBreak = text.compare(at, noBreak.size(), noBreak) == 0;
    text[kept++] = isNoBreak ? ' ' : text[at];
    at += static_cast<std::size_t>(isNoBreak);
  }
  text.resize(kept);
}

}  // namespace

TextFile::TextFile(std::string path) : path_(std::move(path)), file_(gzopen(path_.c_str(), "rb"), gzclose) {
  if (!file_) fail(std::string("cannot open it: ") + std::strerror(errno));
  gzbuffer(file_.get(), chunkBytes / 4);
}

void TextFile::fail(const std::string& cause) const {
  throw std::invalid_argument(path_ + (line_ > 0 ? ", line " + std::to_string(line_) : "") + ": " + cause);
}

/// Returns the length of the byte-order mark.
std::size_t TextFile::detectEncoding(std::string_view start) {
  const auto begins = [&](std::string_view mark) { return start.substr(0, mark.size()) == mark; };
  if (begins({"\xff\xfe\0\0", 4}) || begins({"\0\0\xfe\xff", 4})) fail("it is in UTF-32; save it as UTF-8");
  encoding_ = Encoding::Bytes;
  if (begins("\xef\xbb\xbf")) return 3;
  const bool marked = begins("\xff\xfe") || begins("\xfe\xff");
  // Without a mark, the first character of any file that we read is ASCII, which UTF-16 pairs with a zero.
  if (marked || (start.size() >= 2 && (start[0] == 0) != (start[1] == 0))) {
    encoding_ = start[0] == 0 || start[0] == '\xfe' ? Encoding::Utf16Big : Encoding::Utf16Little;
  }
  return marked ? 2 : 0;
}

void TextFile::appendUtf16(std::string_view bytes) {
  if (bytes.size() % 2 != 0) fail("its UTF-16 text ends in the middle of a character");
  const std::size_t high = encoding_ == Encoding::Utf16Big ? 0 : 1;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    const char32_t unit =
        static_cast<unsigned char>(bytes[at + high]) * 256U + static_cast<unsigned char>(bytes[at + 1 - high]);
    if (unit >> 10U == 0x36) {
      highSurrogate_ = unit & 0x3ffU;
    } else {
      appendUtf8(buffer_, unit >> 10U == 0x37 ? 0x10000 + (highSurrogate_ << 10U) + (unit & 0x3ffU) : unit);
    }
  }
}

bool TextFile::refill() {
  raw_.resize(chunkBytes);
  const int count = gzread(file_.get(), raw_.data(), chunkBytes);
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_ERRNO) fail(std::string("cannot read it: ") + std::strerror(errno));
  if (count < 0 || status != Z_OK) fail("its gzip data is broken or cut short");
  inflated_ += count;
  const long long deflated = gzoffset(file_.get());  // negative for a pipe
  if (inflated_ > bombBytes && deflated >= 0 && gzdirect(file_.get()) == 0 && inflated_ > bombRatio * deflated) {
    fail("it inflates to more than 200 times its size, which is the limit; if that is right, unpack it first");
  }
  std::string_view bytes(raw_.data(), count);
  if (encoding_ == Encoding::Unknown) bytes.remove_prefix(detectEncoding(bytes));
  buffer_.erase(0, next_);
  next_ = 0;
  if (encoding_ == Encoding::Bytes) {
    buffer_ += bytes;
  } else {
    appendUtf16(bytes);
  }
  blankNoBreakSpaces(buffer_);
  return count > 0;
}

bool TextFile::readLine(std::string_view& line) {
  if (next_ == buffer_.size() && !refill()) return false;
  if (afterReturn_ && next_ < buffer_.size() && buffer_[next_] == '\n') ++next_;
  std::size_t length = 0;
  for (;;) {
    const char* first = buffer_.data() + next_;
    const char* last = buffer_.data() + buffer_.size();
    const char* end = std::find_if(first + length, last, [](char c) { return c == '\n' || c == '\r'; });
    length = end - first;
    if (length > longestLine) {
      ++line_;
      fail("the line is longer than the limit of 1 MiB");
    }
    if (end != last || !refill()) break;
  }
  const bool atEnd = next_ + length == buffer_.size();
  if (atEnd && length == 0) return false;
  ++line_;
  line = std::string_view(buffer_).substr(next_, length);
  afterReturn_ = !atEnd && buffer_[next_ + length] == '\r';
  next_ += length + (atEnd ? 0 : 1);
  return true;
}

}  // namespace Schisma::Gallery
