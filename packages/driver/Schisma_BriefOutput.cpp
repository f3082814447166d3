#include "Schisma_BriefOutput.hpp"

#include <cstdlib>
#include <iostream>

namespace Schisma::Driver {

BriefOutput::int_type BriefOutput::overflow(int_type character) {
  if (traits_type::eq_int_type(character, traits_type::eof())) return traits_type::not_eof(character);
  line_ += traits_type::to_char_type(character);
  if (line_.back() == '\n') {
    if (echoes_) std::cout << line_ << std::flush;
    readLine();
    line_.clear();
  }
  return character;
}

void BriefOutput::readLine() {
  const std::string beforeIteration = "Iter ";
  const std::string beforeResidual = "] : ";
  // Each further column has a line of its own, which does not repeat the iteration.
  if (line_.rfind(beforeIteration, 0) == 0) {
    iteration_ = std::strtoul(line_.c_str() + beforeIteration.size(), nullptr, 10);
  }
  const std::size_t at = line_.find(beforeResidual);
  if (at == std::string::npos || !listener_) return;
  const char* const first = line_.c_str() + at + beforeResidual.size();
  char* last = nullptr;
  const double residual = std::strtod(first, &last);
  if (last != first) listener_(iteration_, residual);
}

}  // namespace Schisma::Driver
