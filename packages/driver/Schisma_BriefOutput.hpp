#ifndef SCHISMA_BRIEFOUTPUT_HPP
#define SCHISMA_BRIEFOUTPUT_HPP

#include <Teuchos_RCP.hpp>
#include <cstddef>
#include <functional>
#include <ostream>
#include <streambuf>
#include <string>
#include <utility>

namespace Schisma::Driver {

/// Reads the residuals from what a Belos solver prints in its brief style: "Iter  7, [ 1] :    2.5e-03".
///
/// That is the only history to be had from a solver that takes no status test. Belos prints on rank 0 alone.
class BriefOutput : public std::streambuf {
 public:
  /// Gets an iteration and the relative residual of one column.
  using Listener = std::function<void(std::size_t, double)>;

  /// For Belos's "Output Stream". It lives as long as this object.
  Teuchos::RCP<std::ostream> stream() { return Teuchos::rcpFromRef(stream_); }

  void listen(Listener listener) { listener_ = std::move(listener); }

  /// From now on, all text also goes to standard output.
  void echo() { echoes_ = true; }
  bool echoes() const { return echoes_; }

 private:
  int_type overflow(int_type character) override;
  void readLine();

  std::ostream stream_{this};
  Listener listener_;
  bool echoes_ = false;
  std::string line_;
  std::size_t iteration_ = 0;
};

}  // namespace Schisma::Driver

#endif
