#ifndef SCHISMA_OUTPUTFILE_HPP
#define SCHISMA_OUTPUTFILE_HPP

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

#include "Schisma_Ranks.hpp"

namespace Schisma::Driver {

/// A file that rank 0 writes whole or not at all. Every call is collective.
class OutputFile {
 public:
  enum class Kind { Solution, Report, Plot };

  /// Throws now if the path cannot be written, or holds anything but an earlier result of this kind. An empty path
  /// stands for no file.
  OutputFile(std::string path, Kind kind, Ranks ranks);

  /// Every rank runs `content`; only rank 0's stream leads anywhere.
  void write(const std::function<void(std::ostream&)>& content) const;

 private:
  [[noreturn]] void fail(const std::string& cause) const;
  void plan();

  std::string path_;
  Kind kind_;
  Ranks ranks_;
  std::filesystem::path target_;
  std::filesystem::path draft_;  ///< empty for a device, a pipe or an open file, which is appended to
};

/// Whether two paths lead to the same regular file, or will once it is written.
bool isSameFile(const std::string& a, const std::string& b);

}  // namespace Schisma::Driver

#endif
