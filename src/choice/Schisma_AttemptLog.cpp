#include "Schisma_AttemptLog.hpp"

#include <Teuchos_Time.hpp>
#include <cmath>
#include <sstream>
#include <utility>

namespace Schisma {

std::string Attempt::inWords() const {
  std::ostringstream text;
  text.precision(2);
  text << method << ": " << why << "; " << iterations << (iterations == 1 ? " iteration, " : " iterations, ") << seconds
       << " s";
  if (!std::isnan(residual)) text << ", residual " << residual;
  if (!outcome.empty()) text << "; " << outcome;
  return text.str();
}

double AttemptLog::takeSeconds() {
  const double now = Teuchos::Time::wallTime();
  return now - std::exchange(since_, now);
}

void AttemptLog::resume() {
  if (std::exchange(hasEnded_, false)) *this = {};
  takeSeconds();
}

void AttemptLog::settle() {
  if (open_ >= 0) attempts_[open_].seconds += takeSeconds();
}

void AttemptLog::open(const std::string& method, const std::string& why) {
  if (open_ >= 0) return;
  open_ = static_cast<int>(attempts_.size());
  attempts_.push_back({method, why, 0, takeSeconds(), residual_, ""});
}

void AttemptLog::close(const std::string& outcome) {
  if (open_ < 0) return;
  attempts_[open_].outcome = outcome;
  open_ = -1;
}

void AttemptLog::passOver(const std::string& method, const std::string& why, const std::string& outcome) {
  attempts_.push_back({method, why, 0, takeSeconds(), residual_, outcome});
}

void AttemptLog::end(const std::string& outcome) {
  settle();
  close(outcome);
  hasEnded_ = true;
}

void AttemptLog::noteResidual(double relative) {
  residual_ = relative;
  if (open_ >= 0) attempts_[open_].residual = relative;
}

}  // namespace Schisma
