#ifndef SCHISMA_LEDGER_HPP
#define SCHISMA_LEDGER_HPP

#include <optional>
#include <vector>

#include "Schisma_Forecast.hpp"

namespace Schisma {

/// The work that a choice still has a say in.
struct Horizon {
  double digits = 0;  ///< to gain, summed over the solves and their columns
  double digitsPerSolve = Forecast::digits;
  double matricesPerDigit = 0;
  double renewalShare = 0;  ///< of the new matrices, for which a set-up that can be kept is renewed
  bool isPromised = false;  ///< by the user, so that an investment need not wait for work to pay it
};

/// The work so far that pays for trials, and what the lost ones have taken.
struct Account {
  double spent = 0;
  double wasted = 0;
};

/// What each candidate costs, and the rule by which one takes over from another.
///
/// The rule is that of ski rental (Karlin, Manasse, Rudolph and Sleator, Algorithmica 3, 1988): a candidate is set up
/// once the work that it would have saved so far pays for that. All trials draw on one account, so what wrong guesses
/// cost does not grow with the number of candidates.
class Ledger {
 public:
  /// A run is taken to go on for this many times its length so far, and a rate to hold as long. With 1, the rule costs
  /// at most twice the best choice in hindsight. With more it is sooner right in long runs, which are the usual ones.
  static constexpr double reach = 3;

  struct Entry {
    enum Basis { Guessed, Measured, Seen };

    Forecast forecast;
    Basis basis = Guessed;
    bool canKeep = false;
    bool isBuilt = false;
    bool isOut = false;                  ///< it cannot be built, or has failed
    std::optional<double> renewalShare;  ///< if it has been seen to differ from the horizon's
  };

  explicit Ledger(int candidates) : entries_(candidates) {}

  int size() const { return static_cast<int>(entries_.size()); }
  Entry& operator[](int k) { return entries_[k]; }
  const Entry& operator[](int k) const { return entries_[k]; }

  /// With renewals, but without the set-up.
  double perDigit(int k, const Horizon& horizon) const;
  double total(int k, const Horizon& horizon) const;

  enum class Among { All, Unseen };
  /// The least total of those that are not out.
  std::optional<int> cheapest(const Horizon& horizon, std::optional<int> except = {}, Among among = Among::All) const;
  /// The candidate to try against the running one, if any.
  std::optional<int> challenger(int running, const Horizon& horizon, const Account& account) const;

  /// Each lost trial makes the remaining guesses less credible.
  void noteLostTrial() { ++lostTrials_; }

 private:
  double upkeep(int k, const Horizon& horizon) const;

  std::vector<Entry> entries_;
  int lostTrials_ = 0;
};

}  // namespace Schisma

#endif
