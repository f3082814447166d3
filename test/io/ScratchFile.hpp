#ifndef SCRATCHFILE_HPP
#define SCRATCHFILE_HPP

#include <unistd.h>
#include <zlib.h>

#include <filesystem>
#include <regex>

#include "Problems.hpp"

/// Saves bytes as a file, and reads them back as hss-solve would.
namespace Test {

/// A file that only rank 0 has.
class ScratchFile {
 public:
  explicit ScratchFile(const std::string& bytes, bool gzip = false)
      : path_(std::filesystem::temp_directory_path() / ("schisma-sample-" + std::to_string(getpid()))) {
    if (world()->getRank() != 0) return;
    gzFile file = gzopen(path_.c_str(), gzip ? "wb" : "wbT");
    gzwrite(file, bytes.data(), bytes.size());
    gzclose(file);
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { std::remove(path_.c_str()); }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

template <class Scalar = double>
Dense matrixIn(const std::string& bytes, bool gzip = false) {
  const ScratchFile scratch(bytes, gzip);
  Schisma::Gallery::InputFile file(scratch.path(), world());
  return toDense<Scalar>(*Schisma::Gallery::readMatrix<Scalar>(file));
}

template <class Scalar = double>
Dense vectorsIn(const std::string& bytes, int rows, bool gzip = false) {
  const ScratchFile scratch(bytes, gzip);
  Schisma::Gallery::InputFile file(scratch.path(), world());
  return gather(*Schisma::Gallery::readVectors<Scalar>(file, evenMap(rows)));
}

inline Dense byRows(int columns, const std::vector<Complex>& values) {
  return Dense::from(static_cast<int>(values.size()) / columns, columns,
                     [&](int i, int j) { return values[i * columns + j]; });
}

inline std::string replaced(const std::string& text, const char* pattern, const char* by) {
  return std::regex_replace(text, std::regex(pattern), by);
}

/// The same Latin-1 text as people's tools save it.
inline std::vector<std::string> savedForms(const std::string& text) {
  std::string little;
  std::string big;
  for (const char c : replaced(text, "\n", "\r\n")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {text,
          text.substr(0, text.size() - 1),
          replaced(text, "\n", "\r\n"),
          replaced(text, "\n", "\r"),
          replaced(text, " ", "\xc2\xa0"),
          "\xef\xbb\xbf" + text,
          "\xff\xfe" + little,
          "\xfe\xff" + big,
          little,
          big,
          replaced(text, "\n", " \n\n")};
}

}  // namespace Test

#endif
