#include "Schisma_NumpyArray.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "Schisma_ZipArchive.hpp"

namespace Schisma::Gallery {

namespace {

constexpr std::string_view numpyMark = "\x93NUMPY";

/// In the header, which is a Python dictionary: the text from the value of `key` on; empty if there is none.
std::string valueAfter(const std::string& header, const std::string& key) {
  const std::size_t at = header.find('\'' + key + '\'');
  const std::size_t value = at == std::string::npos ? at : header.find_first_not_of(": ", at + key.size() + 2);
  return value == std::string::npos ? "" : header.substr(value);
}

template <class Real, class Bits>
double realFrom(Bits bits) {
  Real value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

}  // namespace

std::string NumpyArray::collect(const std::function<std::string_view()>& nextPiece, const std::string& place) {
  std::string bytes;
  std::size_t declared = 0;
  for (std::string_view piece; !(piece = nextPiece()).empty(); bytes += piece) {
    if (declared == 0 && bytes.size() >= ByteFile::chunkBytes) {
      NumpyArray header;
      header.bytes_ = bytes;
      header.place_ = place;
      header.readHeader();
      const double size = static_cast<double>(header.size_) * static_cast<double>(header.itemBytes_);
      requireMemory(size, place);
      bytes.reserve(declared = header.start_ + static_cast<std::size_t>(size));
    }
    if (declared > 0 && bytes.size() + piece.size() > declared)
      throw std::invalid_argument(place + ": it holds more than its header promises");
  }
  return bytes;
}

void NumpyArray::readHeader() {
  constexpr std::size_t lengthAt = 8;
  if (bytes_.size() < lengthAt + 4 || bytes_.compare(0, numpyMark.size(), numpyMark) != 0)
    fail("it is no NumPy array, or is cut short");
  const int version = static_cast<unsigned char>(bytes_[numpyMark.size()]);
  if (version < 1 || version > 3)
    fail("it has version " + std::to_string(version) + " of the format, which is not read");
  const std::size_t headerAt = lengthAt + (version == 1 ? 2 : 4);
  start_ = headerAt + fromLittleEndian(std::string_view(bytes_).substr(lengthAt, headerAt - lengthAt));
  if (start_ > bytes_.size()) fail("it is cut short in its header");
  const std::string header = bytes_.substr(headerAt, start_ - headerAt);
  readType(valueAfter(header, "descr"));
  readShape(valueAfter(header, "shape"));
  const std::string order = valueAfter(header, "fortran_order");
  isInFortranOrder_ = order.rfind("True", 0) == 0;
  if (!isInFortranOrder_ && order.rfind("False", 0) != 0) fail("its header does not give the order of the items");
}

NumpyArray::NumpyArray(std::string bytes, std::string place) : bytes_(std::move(bytes)), place_(std::move(place)) {
  readHeader();
  const std::size_t held = bytes_.size() - start_;
  if (held % itemBytes_ != 0 || held / itemBytes_ != static_cast<std::size_t>(size_)) {
    fail("its header promises " + std::to_string(size_) + " items of " + std::to_string(itemBytes_) + " bytes, but " +
         std::to_string(held) + " bytes follow");
  }
}

void NumpyArray::fail(const std::string& cause) const { throw std::invalid_argument(place_ + ": " + cause); }

void NumpyArray::readType(const std::string& type) {
  constexpr std::size_t longestWord = 64;
  std::size_t length = 0;
  if (type.size() > 3 && type[0] == '\'') {
    isBigEndian_ = type[1] == '>';
    kind_ = type[2];
    std::from_chars(type.data() + 3, type.data() + type.size(), length);
  }
  const bool isInteger =
      (kind_ == 'i' || kind_ == 'u' || kind_ == 'b') && (length == 1 || length == 2 || length == 4 || length == 8);
  const bool isNumber =
      (kind_ == 'f' && (length == 4 || length == 8)) || (kind_ == 'c' && (length == 8 || length == 16));
  const bool isWord = (kind_ == 'S' || kind_ == 'U') && length > 0 && length <= longestWord;
  if (!isInteger && !isNumber && !isWord) {
    fail(kind_ == 'O'
             ? "it holds pickled objects, which are never read; save a sparse matrix with scipy.sparse.save_npz"
             : "its items are neither integers nor real or complex numbers of single or double precision");
  }
  itemBytes_ = kind_ == 'U' ? 4 * length : length;
}

void NumpyArray::readShape(const std::string& tuple) {
  constexpr long long mostItems = 1LL << 40;
  const std::size_t end = tuple.find(')');
  if (end == std::string::npos || tuple[0] != '(') fail("its header gives no shape");
  // Python 2 put an L after each length.
  for (std::size_t at = 1; (at = tuple.find_first_not_of(", L", at)) < end;) {
    long long length = -1;
    at = std::from_chars(tuple.data() + at, tuple.data() + end, length).ptr - tuple.data();
    if (length < 0 || length > mostItems || (length > 0 && size_ > mostItems / length) || shape_.size() == 3)
      fail("its shape is damaged, too large, or has more than three axes");
    shape_.push_back(length);
    size_ *= length;
  }
}

std::uint64_t NumpyArray::bitsAt(long long item, std::size_t part, std::size_t parts) const {
  long long place = item;
  if (isInFortranOrder_) {
    place = 0;
    for (auto length = shape_.rbegin(); length != shape_.rend(); item /= *length++)
      place = place * *length + item % *length;
  }
  const std::size_t count = itemBytes_ / parts;
  const std::string_view bytes = std::string_view(bytes_).substr(start_ + place * itemBytes_ + part * count, count);
  return isBigEndian_ ? fromLittleEndian(std::string(bytes.rbegin(), bytes.rend())) : fromLittleEndian(bytes);
}

long long NumpyArray::integerAt(long long item) const {
  if (kind_ != 'i' && kind_ != 'u' && kind_ != 'b') fail("its items are no integers");
  const std::uint64_t sign = kind_ == 'i' ? std::uint64_t{1} << (8 * itemBytes_ - 1) : 0;
  return static_cast<long long>((bitsAt(item) ^ sign) - sign);
}

std::complex<double> NumpyArray::numberAt(long long item) const {
  if (kind_ == 'S' || kind_ == 'U') fail("its items are text, and no numbers");
  if (kind_ != 'f' && kind_ != 'c')
    return kind_ == 'i' ? static_cast<double>(integerAt(item)) : static_cast<double>(bitsAt(item));
  const std::size_t parts = isComplex() ? 2 : 1;
  const auto realAt = [&](std::size_t part) {
    const std::uint64_t bits = bitsAt(item, part, parts);
    const double value =
        itemBytes_ / parts == 4 ? realFrom<float>(static_cast<std::uint32_t>(bits)) : realFrom<double>(bits);
    if (!std::isfinite(value)) fail("item " + std::to_string(item) + " is not a finite number");
    return value;
  };
  return {realAt(0), isComplex() ? realAt(1) : 0};
}

std::string NumpyArray::text() const {
  if ((kind_ != 'S' && kind_ != 'U') || size_ != 1) fail("it is no single word");
  std::string word = bytes_.substr(start_);
  word.erase(std::remove(word.begin(), word.end(), '\0'), word.end());
  return word;
}

}  // namespace Schisma::Gallery
