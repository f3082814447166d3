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
  /// Throws now if the path cannot be written. An empty path stands for no file.
  OutputFile(std::string path, Ranks ranks);

  /// Every rank runs `content`; only rank 0's stream leads anywhere.
  void write(const std::function<void(std::ostream&)>& content) const;

 private:
  [[noreturn]] void fail(const std::string& cause) const;
  void plan();

  std::string path_;
  Ranks ranks_;
  std::filesystem::path target_;
  std::filesystem::path draft_;  ///< empty for a device or a pipe, which cannot be replaced
};

/// Whether two paths lead to the same regular file, or will once it is written.
bool isSameFile(const std::string& a, const std::string& b);

}  // namespace Schisma::Driver

#endif
