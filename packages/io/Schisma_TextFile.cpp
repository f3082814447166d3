#include "Schisma_TextFile.hpp"

#include <algorithm>
#include <stdexcept>

namespace Schisma::Gallery {
namespace {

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

std::string TextFile::place() const { return path() + (line_ > 0 ? ", line " + std::to_string(line_) : ""); }

void TextFile::fail(const std::string& cause) const { throw std::invalid_argument(place() + ": " + cause); }

std::string_view TextFile::start() {
  if (encoding_ == Encoding::Unknown) refill();
  return buffer_;
}

/// Returns the length of the byte-order mark.
std::size_t TextFile::detectEncoding(std::string_view bytes) {
  const auto begins = [&](std::string_view mark) { return bytes.substr(0, mark.size()) == mark; };
  if (begins({"\xff\xfe\0\0", 4}) || begins({"\0\0\xfe\xff", 4})) fail("it is in UTF-32; save it as UTF-8");
  encoding_ = Encoding::Bytes;
  if (begins("\xef\xbb\xbf")) return 3;
  const bool marked = begins("\xff\xfe") || begins("\xfe\xff");
  // Without a mark, the first character of any file that we read is ASCII, which UTF-16 pairs with a zero.
  if (marked || (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0))) {
    encoding_ = bytes[0] == 0 || bytes[0] == '\xfe' ? Encoding::Utf16Big : Encoding::Utf16Little;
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
  std::string_view bytes = file_.read(ByteFile::chunkBytes);
  const bool hasMore = !bytes.empty();
  if (encoding_ == Encoding::Unknown) bytes.remove_prefix(detectEncoding(bytes));
  buffer_.erase(0, next_);
  next_ = 0;
  if (encoding_ == Encoding::Bytes) {
    buffer_ += bytes;
  } else {
    appendUtf16(bytes);
  }
  blankNoBreakSpaces(buffer_);
  return hasMore;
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
  hadLineEnd_ = !atEnd;
  afterReturn_ = !atEnd && buffer_[next_ + length] == '\r';
  next_ += length + (atEnd ? 0 : 1);
  return true;
}

}  // namespace Schisma::Gallery
