#include <complex>

#include "Schisma_Config.hpp"
#include "Schisma_Dissection.hpp"
#include "Schisma_MemoryLimit.hpp"

#ifdef SCHISMA_HAVE_MUMPS
#include <cmumps_c.h>
#include <dmumps_c.h>
#include <smumps_c.h>
#include <zmumps_c.h>

#include <Teuchos_DefaultMpiComm.hpp>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif
#endif

namespace Schisma {

#ifdef SCHISMA_HAVE_MUMPS
namespace {

void callMumps(SMUMPS_STRUC_C& instance) { smumps_c(&instance); }
void callMumps(DMUMPS_STRUC_C& instance) { dmumps_c(&instance); }
void callMumps(CMUMPS_STRUC_C& instance) { cmumps_c(&instance); }
void callMumps(ZMUMPS_STRUC_C& instance) { zmumps_c(&instance); }

/// The fill decays into denormals, above all in single precision, and many processors handle those very slowly.
class FlushDenormals {
#ifdef __SSE2__
 public:
  FlushDenormals() { _mm_setcsr(before_ | flushToZero | denormalsAreZero); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { _mm_setcsr(before_); }

 private:
  static constexpr unsigned flushToZero = 0x8000, denormalsAreZero = 0x40;
  unsigned before_ = _mm_getcsr();
#endif
};

/// The names for what MUMPS's users' guide numbers.
namespace Guide {
enum Job { End = -2, Begin = -1, Analyse = 1, Factor = 2, Solve = 3 };
enum Control {
  ErrorStream = 1,
  DiagnosticStream = 2,
  InformationStream = 3,
  PrintLevel = 4,
  Ordering = 7,
  Scaling = 8,
  SolvesForward = 9,
  ExtraPercent = 14,
  Distribution = 18
};
enum OrderingValue { Given = 1, ApproximateMinimumFill = 2, Automatic = 7 };
constexpr int distributedEntries = 3;
enum Information { Status = 1, Detail = 2, MostMegabytes = 16, FactorEntries = 20 };
enum StatusValue { StructurallySingular = -6, NumericallySingular = -10, NoMemory = -13 };
constexpr std::array workspaceTooSmall{-8, -9, -17, -20};
}  // namespace Guide

/// `Value` is the type that `Instance` computes in.
template <class Entry, class Value, class Instance>
class Mumps : public Factorisation<Entry> {
 public:
  explicit Mumps(const Ranks& ranks) : ranks_(ranks) {}
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;
  ~Mumps() override {
    int hasEnded = 0;
    MPI_Finalized(&hasEnded);
    if (!hasBegun_ || hasEnded != 0) return;
    // MUMPS begins each call with a reduction. Ending needs no other, so on this communicator it waits for no rank.
    id_.comm_fortran = MPI_Comm_c2f(MPI_COMM_SELF);
    run(Guide::End);
  }

  void analyse(const Triplets& pattern, bool dissects) {
    prepareBlas(ranks_);
    std::optional<HostVector<int>> turns = dissects ? dissect(pattern, ranks_) : std::nullopt;
    const auto fromOne = [](HostVector<MUMPS_INT>& to, const HostVector<int>& from) {
      to.resize(from.size());
      std::transform(from.begin(), from.end(), to.begin(), [](int index) { return index + 1; });
    };
    ranks_.together<MethodFailure>([&] {
      fromOne(rows_, pattern.rows);
      fromOne(columns_, pattern.columns);
      if (turns) fromOne(turns_, *turns);
      values_.resize(rows_.size());
    });
    const auto* const mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&ranks_.comm());
    id_.comm_fortran = MPI_Comm_c2f(mpi != nullptr ? MPI_Comm(*mpi->getRawMpiComm()) : MPI_COMM_SELF);
    id_.par = 1;
    id_.sym = pattern.isLowerTriangle ? 2 : 0;
    require(run(Guide::Begin));
    hasBegun_ = true;
    for (const auto silenced :
         {Guide::ErrorStream, Guide::DiagnosticStream, Guide::InformationStream, Guide::PrintLevel})
      control(silenced) = 0;
    control(Guide::Scaling) = 0;
    control(Guide::Distribution) = Guide::distributedEntries;
    control(Guide::Ordering) = turns ? Guide::Given : dissects ? Guide::Automatic : Guide::ApproximateMinimumFill;
    id_.n = pattern.size;
    id_.nnz_loc = static_cast<MUMPS_INT8>(rows_.size());
    id_.irn_loc = rows_.data();
    id_.jcn_loc = columns_.data();
    id_.a_loc = reinterpret_cast<decltype(id_.a_loc)>(values_.data());
    id_.perm_in = turns_.data();
    require(run(Guide::Analyse));
    foresee();
  }

  std::string name() const override { return id_.sym == 0 ? "MUMPS's LU" : "MUMPS's LDL^T"; }
  bool isSingle() const override { return sizeof(Value) < sizeof(Entry); }
  FactorCost cost() const override { return cost_; }

  bool factor(const HostVector<Entry>& values, double mostMegabytes) override {
    std::transform(values.begin(), values.end(), values_.begin(), [](Entry value) { return Value(value); });
    for (;;) {
      const int status = run(Guide::Factor);
      if (status == Guide::StructurallySingular || status == Guide::NumericallySingular) return false;
      if (std::count(Guide::workspaceTooSmall.begin(), Guide::workspaceTooSmall.end(), status) == 0) {
        require(status);
        return true;
      }
      // Pivots that had to be put off take room that the analysis could not foresee.
      const auto before = std::exchange(control(Guide::ExtraPercent), 2 * control(Guide::ExtraPercent) + 30);
      cost_.megabytes *= (100.0 + control(Guide::ExtraPercent)) / (100.0 + before);
      if (cost_.megabytes > mostMegabytes) throw MethodFailure(pastMemoryLimit(cost_.megabytes, mostMegabytes));
    }
  }

  bool pivotStrictly() override { return std::exchange(id_.cntl[0], strictPivotShare) < strictPivotShare; }

  void solve(HostVector<Entry>& onRoot, int columns, bool isTransposed) override {
    solution_.resize(ranks_.isRoot() ? static_cast<std::size_t>(columns) * id_.n : 0);
    id_.rhs = reinterpret_cast<decltype(id_.rhs)>(solution_.data());
    id_.nrhs = columns;
    id_.lrhs = id_.n;
    std::transform(onRoot.begin(), onRoot.begin() + solution_.size(), solution_.begin(),
                   [](Entry value) { return Value(value); });
    control(Guide::SolvesForward) = isTransposed ? 0 : 1;
    require(run(Guide::Solve));
    std::copy(solution_.begin(), solution_.end(), onRoot.begin());
  }

 private:
  MUMPS_INT& control(Guide::Control number) { return id_.icntl[number - 1]; }
  double information(Guide::Information number) const { return id_.infog[number - 1]; }

  /// Returns the status, which is the same on every rank.
  int run(Guide::Job job) {
    [[maybe_unused]] const FlushDenormals flush;
    id_.job = job;
    callMumps(id_);
    return static_cast<int>(information(Guide::Status));
  }

  void require(int status) const {
    if (status == Guide::NoMemory) throw MethodFailure("MUMPS ran out of memory");
    if (status >= 0) return;
    throw MethodFailure("MUMPS failed with INFOG(1) = " + std::to_string(status) +
                        " and INFOG(2) = " + std::to_string(id_.infog[Guide::Detail - 1]));
  }

  void foresee() {
    const double counted = information(Guide::FactorEntries);
    const double entries = counted < 0 ? -1e6 * counted : counted;
    const double words = static_cast<double>(sizeof(Value)) / sizeof(double);
    const double planes = static_cast<double>(sizeof(Entry)) / sizeof(double);
    cost_ = multifrontalCost(id_.n, planes * id_.rinfog[0], entries, words, ranks_.size());
    cost_.megabytes = std::max<double>(1, information(Guide::MostMegabytes));  // MUMPS rounds down
  }

  Ranks ranks_;
  Instance id_{};
  bool hasBegun_ = false;
  HostVector<MUMPS_INT> rows_, columns_, turns_;
  HostVector<Value> values_, solution_;
  FactorCost cost_;
};

template <class Entry, class Value, class Instance>
std::unique_ptr<Factorisation<Entry>> analysed(const Triplets& pattern, const Ranks& ranks, bool dissects) {
  auto mumps = std::make_unique<Mumps<Entry, Value, Instance>>(ranks);
  mumps->analyse(pattern, dissects);
  return mumps;
}

}  // namespace
#endif

template <class Entry>
std::unique_ptr<Factorisation<Entry>> analyseWithMumps([[maybe_unused]] const Triplets& pattern,
                                                       [[maybe_unused]] const Ranks& ranks,
                                                       [[maybe_unused]] const MumpsChoices& choices) {
#ifdef SCHISMA_HAVE_MUMPS
  int hasMpi = 0;
  MPI_Initialized(&hasMpi);
  if (hasMpi == 0) return nullptr;
  if constexpr (std::is_same_v<Entry, double>) {
    return choices.isSingle ? analysed<Entry, float, SMUMPS_STRUC_C>(pattern, ranks, choices.dissects)
                            : analysed<Entry, Entry, DMUMPS_STRUC_C>(pattern, ranks, choices.dissects);
  } else {
    return choices.isSingle ? analysed<Entry, std::complex<float>, CMUMPS_STRUC_C>(pattern, ranks, choices.dissects)
                            : analysed<Entry, Entry, ZMUMPS_STRUC_C>(pattern, ranks, choices.dissects);
  }
#else
  return nullptr;
#endif
}

template std::unique_ptr<Factorisation<double>> analyseWithMumps(const Triplets&, const Ranks&, const MumpsChoices&);
template std::unique_ptr<Factorisation<std::complex<double>>> analyseWithMumps(const Triplets&, const Ranks&,
                                                                               const MumpsChoices&);

}  // namespace Schisma
