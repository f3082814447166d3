#ifndef PEER_HPP
#define PEER_HPP

#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "Schisma_ModelProblem.hpp"
#include "Schisma_TransferKernels.hpp"

/// Gives a program outside Tpetra the very system that hss-solve solves, and prints its result in the same terms.
class Peer {
 public:
  Peer(int argc, char** argv) {
    if (argc < 4) std::exit(2);
    problem_ = Schisma::Gallery::modelProblem(argv[1], std::atoi(argv[2]), std::atof(argv[3]));
  }

  int rows() const { return static_cast<int>(problem_.rows); }
  static double rightHandSide(int row) { return Schisma::hashedUniform(row, Schisma::Gallery::firstRandomStream); }

  /// Entries in the same place add up.
  template <class Visit>
  void forEachEntry(const Visit& visit) const {
    Schisma::Gallery::Row entries;
    for (int row = 0; row < rows(); ++row) {
      entries.clear();
      problem_.row(row, entries);
      for (const auto& [column, value] : entries) visit(row, static_cast<int>(column), value.real());
    }
  }

  static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  }

  static void report(int iterations, double residual, double seconds) {
    std::printf("{\"iterations\": %d, \"residual\": %g, \"setup_seconds\": 0, \"solve_seconds\": %g}\n", iterations,
                std::isfinite(residual) ? residual : 1, seconds);
  }

 private:
  Schisma::Gallery::ModelProblem problem_;
};

#endif
