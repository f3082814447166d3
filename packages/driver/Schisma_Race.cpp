#include "Schisma_Race.hpp"

#include <limits>

#include "Schisma_Entrants.hpp"
#include "Schisma_Errors.hpp"
#include "Schisma_Factory.hpp"
#include "Schisma_ListFile.hpp"
#include "Schisma_OutOfMemory.hpp"
#include "Schisma_PrivateComm.hpp"
#include "Schisma_ResidualNorms.hpp"
#include "Schisma_TimeCap.hpp"

namespace Schisma::Driver {
namespace {

Report withoutResult(Report report, const char* reason, const std::string& message) {
  const double unknown = std::numeric_limits<double>::quiet_NaN();
  report.residual = report.equilibratedResidual = report.setupSeconds = report.solveSeconds = unknown;
  report.reason = reason;
  report.message = message;
  return report;
}

/// Holds every entrant to the same rules, whatever its own test of convergence is.
Report judged(Report report, double timeCap) {
  if (!report.converged) return report;
  if (!(report.equilibratedResidual <= equilibratedSlack * report.tolerance)) {
    report.converged = false;
    report.reason = "hidden error";
    report.message = "A few large rows hide the residual of the others, so the solution may be wrong.";
  } else if (report.seconds() > timeCap) {
    report.converged = false;
    report.reason = timeCapReason;
    report.message = "It met the tolerance, but only after the time cap.";
  }
  return report;
}

template <class Scalar>
Report attempt(const Deck& deck, const Supervision& supervision, const Teuchos::RCP<const Gallery::Matrix<Scalar>>& A,
               const Teuchos::RCP<const Gallery::Vectors<Scalar>>& b, const Teuchos::RCP<Gallery::Vectors<Scalar>>& x) {
  const Report blank = Solve<Scalar>::blankReport(deck, *A, *b);
  if (!sameName(deck.precType, "None") && !Factory::isSupported<Gallery::Matrix<Scalar>>(deck.precType)) {
    return withoutResult(
        blank, "not available",
        "This build has no \"" + deck.precType + "\" for " + (blank.isComplex ? "complex" : "real") + " systems.");
  }
  try {
    return judged(Solve<Scalar>(deck, supervision).run(A, b, x), supervision.timeCap);
  } catch (const std::exception& error) {
    if (!allArrive(*A->getComm())) throw;
    return withoutResult(
        blank, "failed",
        isAllocationFailure(error) ? outOfMemoryMessage(Stage::Other) : withoutThrowSite(error.what()));
  }
}

}  // namespace

template <class Scalar>
Comparison race(const Deck& users, const Supervision& supervision, const Teuchos::RCP<const Gallery::Matrix<Scalar>>& A,
                const Teuchos::RCP<const Gallery::Vectors<Scalar>>& b, Gallery::Vectors<Scalar>& x) {
  Comparison comparison;
  comparison.entrants = entrantsFor(users);
  comparison.timeCap = supervision.timeCap;
  const Gallery::Vectors<Scalar> start(x, Teuchos::Copy);
  const Teuchos::RCP<Gallery::Vectors<Scalar>> trial = Teuchos::rcp(new Gallery::Vectors<Scalar>(x, Teuchos::Copy));

  // A first run pays for fresh memory and for loading code, and the first of all pays most. So the faster of two
  // counts. Times and residuals are the same on every rank, and so is each decision.
  for (const bool isRepeat : {false, true}) {
    for (std::size_t k = 0; k < comparison.entrants.size(); ++k) {
      Entrant& entrant = comparison.entrants[k];
      if (isRepeat && !entrant.report.converged) continue;
      Supervision forEntrant = supervision;
      forEntrant.warns = k == 0 && !isRepeat;
      trial->assign(start);
      const Report report = attempt<Scalar>(entrant.deck, forEntrant, A, b, trial);
      if (isRepeat && !(report.converged && report.seconds() < entrant.report.seconds())) continue;

      const bool leads =
          report.converged && (!comparison.winner || report.seconds() < comparison.winnerOrSchisma().report.seconds());
      entrant.report = report;
      if (leads) comparison.winner = k;
      if (leads || (k == 0 && !isRepeat && entrant.hasResult())) x.assign(*trial);
    }
  }
  return comparison;
}

#define SCHISMA_INSTANTIATE(Scalar)                                                    \
  template Comparison race<Scalar>(const Deck&, const Supervision&,                    \
                                   const Teuchos::RCP<const Gallery::Matrix<Scalar>>&, \
                                   const Teuchos::RCP<const Gallery::Vectors<Scalar>>&, Gallery::Vectors<Scalar>&);
SCHISMA_INSTANTIATE(double)
#ifdef SCHISMA_WITH_COMPLEX
SCHISMA_INSTANTIATE(std::complex<double>)
#endif
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma::Driver
