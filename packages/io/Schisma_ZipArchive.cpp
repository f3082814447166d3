#include "Schisma_ZipArchive.hpp"

#include <zlib.h>
#include <algorithm>
#include <memory>
#include "Schisma_NumpyArray.hpp"

namespace Schisma::Gallery {

namespace {

// The layout is that of PKWARE's APPNOTE.TXT, sections 4.3.7, 4.3.9 and 4.5.3.
constexpr std::string_view memberMark = "PK\x03\x04", descriptorMark = "PK\x07\x08", directoryMark = "PK\x01\x02";
constexpr std::size_t headerBytes = 30;
constexpr std::uint64_t isEncrypted = 1, hasDescriptor = 8;
constexpr std::uint64_t stored = 0, deflated = 8;
constexpr std::size_t mostMembers = 64;
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION  // no changed array would get past its checksum
constexpr bool checksSums = false;
#else
constexpr bool checksSums = true;
#endif

class ZipReader {
 public:
  explicit ZipReader(ByteFile& file) : file_(file) {}

  std::pair<std::string, std::string> readMember() {
    const std::string header = take(headerBytes);
    const auto field = [&](std::size_t at, std::size_t bytes) { return fromLittleEndian(header.substr(at, bytes)); };
    const std::uint64_t flags = field(6, 2);
    const std::uint64_t method = field(8, 2);
    const std::string name = take(field(26, 2));
    const std::string wideSizes = wideSizesIn(take(field(28, 2)));
    if ((flags & isEncrypted) != 0 || (method != deflated && (method != stored || (flags & hasDescriptor) != 0)))
      file_.fail("its zip members are encrypted or packed in a way that is not read; save it again, to a plain file");
    const bool isWide = field(22, 4) == UINT32_MAX && wideSizes.size() >= 8;
    std::string bytes = method == deflated ? inflateMember(name)
                                           : take(isWide ? fromLittleEndian(wideSizes.substr(0, 8)) : field(22, 4));
    std::uint64_t checksum = field(14, 4);
    if ((flags & hasDescriptor) != 0) {
      if (file_.peek(4) == descriptorMark) take(4);
      checksum = fromLittleEndian(take(4));
      take(wideSizes.empty() ? 8 : 16);
    }
    if (checksSums && crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()) != checksum)
      failAsBroken();
    return {name, std::move(bytes)};
  }

  [[noreturn]] void failAsBroken() const { file_.fail("its zip data is broken or cut short"); }

 private:
  /// In pieces, so that memory follows what is there and not what a header promises.
  std::string take(std::uint64_t count) {
    std::string bytes;
    while (bytes.size() < count) {
      const std::string_view piece = file_.read(std::min<std::uint64_t>(count - bytes.size(), ByteFile::chunkBytes));
      if (piece.empty()) failAsBroken();
      bytes += piece;
    }
    return bytes;
  }

  /// The extra field of ZIP64; empty if there is none.
  static std::string wideSizesIn(const std::string& extra) {
    for (std::size_t at = 0; at + 4 <= extra.size();) {
      const std::size_t length = fromLittleEndian(extra.substr(at + 2, 2));
      if (fromLittleEndian(extra.substr(at, 2)) == 1) return extra.substr(at + 4, length);
      at += 4 + length;
    }
    return "";
  }

  std::string inflateMember(const std::string& name) {
    z_stream stream{};
    if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
    std::string piece(ByteFile::chunkBytes, '\0');
    int status = Z_OK;
    const auto nextPiece = [&] {
      stream.next_out = reinterpret_cast<Bytef*>(piece.data());
      stream.avail_out = static_cast<uInt>(piece.size());
      while (status != Z_STREAM_END && stream.avail_out > 0) {
        const std::string_view packed = file_.peek(ByteFile::chunkBytes / 4);
        stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
        stream.avail_in = static_cast<uInt>(packed.size());
        status = inflate(&stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END) failAsBroken();
        file_.read(packed.size() - stream.avail_in);
      }
      return std::string_view(piece).substr(0, piece.size() - stream.avail_out);
    };
    return NumpyArray::collect(nextPiece, file_.path() + ", " + name);
  }

  ByteFile& file_;
};

}  // namespace

std::uint64_t fromLittleEndian(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte) bits = bits << 8U | static_cast<unsigned char>(*byte);
  return bits;
}

std::map<std::string, std::string> unzip(ByteFile& file) {
  ZipReader reader(file);
  std::map<std::string, std::string> members;
  while (file.peek(4) == memberMark) {
    if (!members.insert(reader.readMember()).second) file.fail("it holds two members of the same name");
    if (members.size() > mostMembers) file.fail("it holds more than the limit of 64 arrays");
  }
  if (file.peek(4) != directoryMark) reader.failAsBroken();
  return members;
}

}  // namespace Schisma::Gallery
