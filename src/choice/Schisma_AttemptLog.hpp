#ifndef SCHISMA_ATTEMPTLOG_HPP
#define SCHISMA_ATTEMPTLOG_HPP

#include <vector>

#include "Schisma_Attempt.hpp"

namespace Schisma {

/// The attempts of the last set-up and solve.
class AttemptLog {
 public:
  const std::vector<Attempt>& attempts() const { return attempts_; }

  /// Time counts from here. The first call after end() clears the log.
  void resume();

  /// The method takes over. Does nothing if the last attempt is still open.
  void open(const std::string& method, const std::string& why);
  /// Gives the open attempt its outcome.
  void close(const std::string& outcome);
  /// Records a method that could not be set up. An open attempt stays so.
  void passOver(const std::string& method, const std::string& why, const std::string& outcome);
  /// Closes, and ends the solve.
  void end(const std::string& outcome);

  void countIteration() { ++attempts_[open_].iterations; }
  void noteResidual(double relative);
  /// Gives the time since the last call to the open attempt, so that what follows goes to the next one.
  void settle();

 private:
  /// The seconds that no attempt has yet.
  double takeSeconds();

  std::vector<Attempt> attempts_;
  int open_ = -1;
  bool hasEnded_ = false;
  double residual_ = Attempt().residual;
  double since_ = 0;
};

}  // namespace Schisma

#endif
