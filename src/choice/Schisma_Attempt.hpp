#ifndef SCHISMA_ATTEMPT_HPP
#define SCHISMA_ATTEMPT_HPP

#include <limits>
#include <string>

namespace Schisma {

/// One turn of one method in a solve. A method that could not be set up has a turn without iterations.
struct Attempt {
  std::string method;  ///< its value of the key "Method"
  std::string why;     ///< why it was tried, and in which variant
  int iterations = 0;  ///< summed over the groups of columns, if there are several
  double seconds = 0;  ///< on this rank, with its set-up and the measurements that led to it
  /// The largest true relative residual when it was left; NaN before any is known.
  double residual = std::numeric_limits<double>::quiet_NaN();
  std::string outcome;  ///< why it was left; empty while it is still in use

  /// All of it in a line.
  std::string inWords() const;
};

}  // namespace Schisma

#endif
