#include <complex>

#include "Schisma_Config.hpp"
#include "Schisma_Factorisation.hpp"

#ifdef SCHISMA_HAVE_AMESOS2
// Amesos2's own interface tells nothing of the work before it factors, and in Trilinos 13 gathers wrongly.
#include <Amesos2_KLU2_FunctionMap.hpp>
#endif

namespace Schisma {

#ifdef SCHISMA_HAVE_AMESOS2
namespace {

constexpr double kluCyclesPerFlop = 1.2;
constexpr double kluCyclesPerEntry = 15;
constexpr double kluSolvePerEntry = 2.5;

/// KLU2 takes columns, and is given rows. So it factors the transpose.
template <class Entry>
class Klu : public Factorisation<Entry> {
 public:
  Klu(const Triplets& pattern, const Ranks& ranks)
      : ranks_(ranks), gather_(ranks, pattern.rows.size()), columns_(gather_.gathered(pattern.columns, ranks)) {
    const HostVector<int> rows = gather_.gathered(pattern.rows, ranks);
    std::array<double, 2> foreseen{};
    ranks.together<MethodFailure>([&] {
      if (!ranks.isRoot()) return;
      columns_.reserve(1);  // KLU2 refuses a null pointer, even for a matrix without entries
      start_.assign(pattern.size + 1, 0);
      for (const int row : rows) ++start_[row + 1];
      std::partial_sum(start_.begin(), start_.end(), start_.begin());
      KLU2::klu_defaults(&common_);
      common_.scale = 0;
      symbolic_ = KLU2::klu_analyze(pattern.size, start_.data(), columns_.data(), &common_);
      if (symbolic_ == nullptr) throw std::runtime_error("KLU2 could not analyse the matrix");
      foreseen = {symbolic_->est_flops, symbolic_->lnz + symbolic_->unz + symbolic_->nzoff};
    });
    ranks.sum(foreseen.data(), foreseen.size());
    const auto [flops, entries] = foreseen;
    constexpr double planes = std::is_floating_point_v<Entry> ? 1 : 2;
    cost_ = {planes * (kluCyclesPerFlop * flops + kluCyclesPerEntry * entries), planes * kluSolvePerEntry * entries,
             common_.initmem_amd * entries * (sizeof(Entry) + sizeof(int)) / 1e6};
    cost_.megabytes = ranks.largest(cost_.megabytes);
  }
  Klu(const Klu&) = delete;
  Klu& operator=(const Klu&) = delete;
  ~Klu() override {
    if (numeric_ != nullptr) KLU2::klu_free_numeric(&numeric_, &common_);
    if (symbolic_ != nullptr) KLU2::klu_free_symbolic(&symbolic_, &common_);
  }

  std::string name() const override { return "KLU2"; }
  FactorCost cost() const override { return cost_; }

  bool factor(const HostVector<Entry>& values, double /*mostMegabytes*/) override {
    HostVector<Entry> all = gather_.gathered(values, ranks_);
    all.reserve(1);
    common_.tol = tolerance_;
    if (numeric_ != nullptr) KLU2::klu_free_numeric(&numeric_, &common_);
    if (ranks_.isRoot()) numeric_ = KLU2::klu_factor(start_.data(), columns_.data(), all.data(), symbolic_, &common_);
    const double status = ranks_.sum(ranks_.isRoot() ? common_.status : 0);
    if (status < 0) throw MethodFailure("KLU2 ran out of memory");
    return status == KLU_OK;
  }

  bool pivotStrictly() override { return std::exchange(tolerance_, strictPivotShare) < strictPivotShare; }

  void solve(HostVector<Entry>& onRoot, int columns, bool isTransposed) override {
    if (!ranks_.isRoot()) return;
    isTransposed ? KLU2::klu_solve(symbolic_, numeric_, symbolic_->n, columns, onRoot.data(), &common_)
                 : KLU2::klu_tsolve(symbolic_, numeric_, symbolic_->n, columns, onRoot.data(), &common_);
  }

 private:
  Ranks ranks_;
  RootGather gather_;
  HostVector<int> columns_, start_;
  FactorCost cost_;
  double tolerance_ = 0.001;  ///< KLU2's default
  KLU2::klu_common<Entry, int> common_{};
  KLU2::klu_symbolic<Entry, int>* symbolic_ = nullptr;
  KLU2::klu_numeric<Entry, int>* numeric_ = nullptr;
};

}  // namespace
#endif

template <class Entry>
std::unique_ptr<Factorisation<Entry>> analyseWithKlu([[maybe_unused]] const Triplets& pattern,
                                                     [[maybe_unused]] const Ranks& ranks) {
#ifdef SCHISMA_HAVE_AMESOS2
  return std::make_unique<Klu<Entry>>(pattern, ranks);
#else
  return nullptr;
#endif
}

#ifdef SCHISMA_COMPILING_COMPLEX
template std::unique_ptr<Factorisation<std::complex<double>>> analyseWithKlu(const Triplets&, const Ranks&);
#else
template std::unique_ptr<Factorisation<double>> analyseWithKlu(const Triplets&, const Ranks&);
#endif

}  // namespace Schisma
