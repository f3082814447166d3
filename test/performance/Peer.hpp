#ifndef PEER_HPP
#define PEER_HPP

#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "Schisma_TransferKernels.hpp"
#include "TwoSteps.hpp"

/// Gives a program outside Tpetra the very system that hss-solve solves, and prints its result in the same terms.
class Peer {
 public:
  Peer(int argc, char** argv) {
    if (argc < 4) std::exit(2);
    steps_ = Benchmark::twoSteps(argv[1], std::atoi(argv[2]), std::atof(argv[3]));
    if (steps_[0].isComplex) std::exit(2);
  }

  int rows() const { return static_cast<int>(steps_[0].rows); }
  double rightHandSide(int row) const {
    return steps_[0].rightHandSide ? steps_[0].rightHandSide(row).real()
                                   : Schisma::hashedUniform(row, Schisma::Gallery::firstRandomStream);
  }

  /// Entries in the same place add up.
  template <class Visit>
  void forEachEntry(const Visit& visit, int step = 0) const {
    Schisma::Gallery::Row entries;
    for (int row = 0; row < rows(); ++row) {
      entries.clear();
      steps_.at(step).row(row, entries);
      for (const auto& [column, value] : entries) visit(row, static_cast<int>(column), value.real());
    }
  }

  static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  }

  static void report(int iterations, double residual, double seconds) {
    std::printf("{\"iterations\": %d, \"residual\": %g, \"setup_seconds\": 0, \"solve_seconds\": %g}\n", iterations,
                std::isfinite(residual) ? residual : 1, seconds);
    std::fflush(stdout);
  }

 private:
  std::array<Benchmark::ModelProblem, 2> steps_;
};

#endif
