#ifndef SCHISMA_ERRORS_HPP
#define SCHISMA_ERRORS_HPP

#include <stdexcept>
#include <string>

namespace Schisma {

/// Thrown on every rank when a matrix or an operator holds NaN or infinity.
class NotFiniteError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Thrown on every rank when a direct solver cannot factor its matrix.
class SingularError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Thrown on every rank when a method cannot be set up for this matrix, although another might.
class MethodFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The message of a Trilinos error, without the place in the source that it starts with.
inline std::string withoutThrowSite(const std::string& message) {
  const std::size_t test = message.rfind("Throw test that evaluated to true:");
  const std::size_t cause = test == std::string::npos ? test : message.find("\n\n", test);
  const std::string rest = cause == std::string::npos ? message : message.substr(cause + 2);
  return rest.substr(0, rest.find_last_not_of(" \n") + 1);
}

}  // namespace Schisma

#endif
