// The rule of choice, on costs that are known.
#include "Problems.hpp"
#include "Schisma_Ledger.hpp"
#include "Schisma_Rent.hpp"

namespace Test {
namespace {

using Schisma::Ledger;

/// A candidate that has been seen to take six iterations for six digits, so that `perDigit` is the cost of one.
Ledger::Entry seen(double setUp, double perDigit) {
  return {{setUp, 0, perDigit, 6}, Ledger::Entry::Seen, true, false, false, {}};
}

Ledger ledgerOf(const std::vector<Ledger::Entry>& entries) {
  Ledger ledger(static_cast<int>(entries.size()));
  for (int k = 0; k < ledger.size(); ++k) ledger[k] = entries[k];
  ledger[0].isBuilt = true;
  return ledger;
}

/// After how many digits of a run that starts with the first candidate another is tried; 0 if never.
int digitsUntilTrial(const Ledger& ledger, double wasted = 0) {
  for (int digits = 1; digits < 100000; ++digits) {
    const Schisma::Horizon horizon{Ledger::reach * digits};
    if (ledger.challenger(0, horizon, {digits * ledger.perDigit(0, horizon), wasted})) return digits;
  }
  return 0;
}

TEUCHOS_UNIT_TEST(Ledger, TheLengthOfTheRunDecides) {
  Ledger ledger = ledgerOf({seen(0, 10), seen(900, 1), seen(100, 5)});
  TEST_ASSERT(ledger.cheapest({6}) == 0 && ledger.cheapest({60}) == 2 && ledger.cheapest({600}) == 1);
  TEST_ASSERT(ledger.cheapest({600}, 1) == 2);
  ledger[1].isOut = ledger[2].isOut = true;
  TEST_ASSERT(!ledger.cheapest({600}, 0).has_value());
}

TEUCHOS_UNIT_TEST(Ledger, RenewalsCount) {
  Ledger ledger = ledgerOf({seen(0, 10), seen(0, 1)});
  ledger[1].forecast.renewal = 120;
  Schisma::Horizon newMatrixInEachStep{600, 6, 1.0 / 6, 0.25};
  TEST_CLOSE(ledger.perDigit(1, newMatrixInEachStep), 1 + 120 * 0.25 / 6, 1e-14);
  ledger[1].canKeep = false;
  TEST_ASSERT(ledger.cheapest(newMatrixInEachStep) == 0 && ledger.cheapest({600}) == 1);
}

// Wherever the run ends, it has cost at most 1 + reach times the best choice in hindsight.
TEUCHOS_UNIT_TEST(Ledger, BuyingLateCostsABoundedShare) {
  for (const double price : {30.0, 900.0, 50000.0}) {
    for (const double rate : {0.1, 5.0, 9.0}) {
      const int bought = digitsUntilTrial(ledgerOf({seen(0, 10), seen(price, rate)}));
      TEST_ASSERT(bought > 0);
      for (const double length : {bought + 1.0, 3.0 * bought, 100.0 * bought}) {
        const double spent = 10.0 * bought + price + rate * (length - bought);
        TEST_BELOW(spent / std::min(10 * length, price + rate * length), length > 3 * bought ? 1.5 : 1 + Ledger::reach);
      }
    }
  }
}

TEUCHOS_UNIT_TEST(Ledger, APromisedRunBuysAtOnce) {
  const Ledger ledger = ledgerOf({seen(0, 10), seen(900, 1)});
  Schisma::Horizon horizon{600};
  TEST_ASSERT(!ledger.challenger(0, horizon, {60, 0}).has_value());
  horizon.isPromised = true;
  TEST_ASSERT(ledger.challenger(0, horizon, {60, 0}) == 1);
}

TEUCHOS_UNIT_TEST(Ledger, ALostTrialDelaysTheNext) {
  const Ledger ledger = ledgerOf({seen(0, 10), seen(900, 1)});
  TEST_BELOW(std::abs(digitsUntilTrial(ledger, 900) - 2 * digitsUntilTrial(ledger)), 2);
}

TEUCHOS_UNIT_TEST(Ledger, ABadGuessIsTriedInTheEndUnlessItCannotWin) {
  Ledger ledger = ledgerOf({seen(0, 10), seen(100, 1)});
  ledger[1].basis = Ledger::Entry::Guessed;
  ledger[1].forecast.iterations = 6000;
  TEST_COMPARE(digitsUntilTrial(ledger), >, 100);
  ledger[1].forecast.perIteration = 61;  // one iteration costs more than a whole solve of the other
  TEST_SAME(digitsUntilTrial(ledger), 0);
}

// With an excess that grows by g in each solve, the mean cost is least for a period of sqrt(2 price / g).
TEUCHOS_UNIT_TEST(Rent, AnAgingSetUpIsRenewedWhenTheMeanCostIsLeast) {
  for (const double price : {8.0, 50.0, 200.0}) {
    Schisma::Rent rent;
    rent.start(10, 6);
    int period = 1;
    for (; !rent.isDue(price); ++period) rent.pay(10 + period, 6);
    TEST_BELOW(std::abs(period - std::sqrt(2 * price)), 1.0);
  }
}

}  // namespace
}  // namespace Test
