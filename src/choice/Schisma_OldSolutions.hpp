#ifndef SCHISMA_OLDSOLUTIONS_HPP
#define SCHISMA_OLDSOLUTIONS_HPP

#include <Tpetra_MultiVector.hpp>
#include <deque>
#include <optional>

#include "Schisma_Forecast.hpp"
#include "Schisma_Space.hpp"

namespace Schisma {

/// The last steps of a time loop, each as the residual r of its guess and the correction d that it needed. A new
/// residual is fitted by the old ones, and the same combination of the corrections improves the guess (Fischer, Comput.
/// Methods Appl. Mech. Engrg. 163, 1998). That takes no product with A. For a constant A it leaves the least residual,
/// and for one that changes smoothly, the fit extrapolates that change too. Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class OldSolutions {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  /// Takes note of a single column's residual. It changes the guess, and returns true, if the iterations that this
  /// should save cost more than `price`.
  bool improve(const MultiVector& residual, double norm, MultiVector& guess, const Forecast& method, double price);
  /// Takes the solution that followed, and the guess before improve().
  void add(const MultiVector& solution, const MultiVector& guess);

 private:
  using Device = typename Node::device_type;
  using Complex = std::complex<double>;

  struct Step {
    std::array<BlockStorage<double, Device>, 2> storage;
    Block<double> residual, correction;  ///< both over `norm`
    double norm = 0;
    std::vector<Complex> products;  ///< of its residual with itself, and then with the older ones
  };

  /// The factors of the older residuals in the best fit to the newest, and the share of that which is left.
  std::pair<std::vector<Complex>, double> fit() const;

  Teuchos::RCP<const typename MultiVector::map_type> range_, domain_;
  std::optional<Space<double, Device>> residuals_, corrections_;
  std::deque<Step> steps_;  ///< from the newest
  bool isOpen_ = false;     ///< whether the newest still lacks its correction
};

}  // namespace Schisma

#endif
