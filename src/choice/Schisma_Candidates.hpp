#ifndef SCHISMA_CANDIDATES_HPP
#define SCHISMA_CANDIDATES_HPP

#include "Schisma_AttemptLog.hpp"
#include "Schisma_Ledger.hpp"
#include "Schisma_Method.hpp"

namespace Schisma {

/// The methods on offer for one system. It builds and frees them, and keeps their entries in a Ledger. Every call that
/// is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class Candidates {
 public:
  using System = MeasuredSystem<Scalar, LO, GO, Node>;
  using Chosen = Method<Scalar, LO, GO, Node>;
  using Offers = std::vector<Offer<Scalar, LO, GO, Node>>;

  /// The system and the log must outlive this.
  Candidates(System& system, Offers offers, AttemptLog& log);

  Ledger& ledger() { return ledger_; }
  const Ledger& ledger() const { return ledger_; }
  const std::string& name(int k) const { return offers_[k].name; }
  const std::shared_ptr<Chosen>& method(int k) const { return methods_[k]; }
  /// That of the first offer, if all have one; otherwise empty.
  std::string obstacle() const;
  /// Why the last one that could not be built was not.
  const std::string& lastFailure() const { return lastFailure_; }
  std::string withVariant(int k, const std::string& why) const;

  /// Drops what has been learnt of all but `running`.
  void forget(std::optional<int> running);
  /// Brings the guesses up to date.
  void guess(std::optional<int> running);

  enum class Outcome { Measured, Built, Failed };
  /// Takes the next stage of a set-up. If that passes `budget` the candidate fails, but only for now.
  Outcome advance(int k, std::optional<int> running, double budget, const std::string& why);
  /// Gives a built one new values. Returns false if that has failed, and it was freed.
  bool renew(int k);
  /// Frees all but these. What they have shown stays in the ledger.
  void freeAllBut(std::optional<int> first, std::optional<int> second = {});
  void free(int k);

  /// The work of GMRES itself in an iteration.
  double outerWork() const;

 private:
  typename Chosen::Incumbent incumbent(std::optional<int> running) const;
  void takeGuess(int k, std::optional<int> running);

  System& system_;
  Offers offers_;
  AttemptLog& log_;
  Ledger ledger_;
  std::vector<std::shared_ptr<Chosen>> methods_;
  std::vector<std::string> obstacles_;
  std::vector<double> invested_;  ///< in the stages of each set-up so far
  std::string lastFailure_;
};

}  // namespace Schisma

#endif
