#ifndef SOLVERCHECKS_HPP
#define SOLVERCHECKS_HPP

#include <sys/resource.h>

#include <BelosHSSSolMgr.hpp>
#include <fstream>

#include "System.hpp"

namespace Sequences {

/// With 0, there is no limit.
inline void leaveRoom(long kilobytes) {
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  limit.rlim_cur = kilobytes > 0 ? (4 * pages + kilobytes) << 10 : limit.rlim_max;
  setrlimit(RLIMIT_AS, &limit);
}

/// Hides a matrix's entries.
template <class Scalar>
struct Hidden : Tpetra::Operator<Scalar> {
  RCP<const Tpetra::Operator<Scalar>> matrix;
  bool transposes = true;
  RCP<const Map> getDomainMap() const override { return matrix->getDomainMap(); }
  RCP<const Map> getRangeMap() const override { return matrix->getRangeMap(); }
  bool hasTransposeApply() const override { return transposes; }
  void apply(const Tpetra::MultiVector<Scalar>& x, Tpetra::MultiVector<Scalar>& y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    if (mode != Teuchos::NO_TRANS && !transposes) throw std::logic_error("a transposed apply was not offered");
    matrix->apply(x, y, mode, alpha, beta);
  }
};

/// Keeps one solver, and holds each of its results against the whole matrix and against a new solver.
template <class Scalar>
struct SolverChecks {
  using Vectors = Tpetra::MultiVector<Scalar>;
  using Column = std::vector<Scalar>;
  using Columns = std::vector<Column>;
  using Operator = Tpetra::Operator<Scalar>;
  using Solver = Belos::HSSSolMgr<Scalar, Vectors, Operator>;

  System<Scalar>& s;
  RCP<Solver> solver{};
  RCP<Hidden<Scalar>> hidden{};
  std::array<Column, 2> last{};
  int solves = 0;
  bool isHopeless = false;  // no solver has solved it, and nothing has changed much since

  void setParameters() {
    const auto all = s.list(true);
    if (!solver.is_null()) solver->setParameters(all);
  }

  struct Outcome {
    bool converged = false, threw = false;
    int iterations = 0;
    string text;
    Columns x;
  };

  Outcome attempt(Solver& with, const Columns& known, const Columns& b, const Columns& guess) {
    const char mode = s.keys["mode"][0];
    const size_t count = b.size(), spread = s.is("via", "view") || s.is("via", "back-view") ? 2 : 1;
    Vectors allX(mode == 'N' ? s.domain : s.range, spread * count),
        allB(mode == 'N' ? s.range : s.domain, spread * count);
    std::vector<size_t> picked;
    for (size_t j = 0; j < count; ++j) picked.push_back(s.is("via", "back-view") ? 2 * (count - j) - 1 : spread * j);
    const auto X = allX.subViewNonConst(Teuchos::arrayViewFromVector(picked)),
               B = allB.subViewNonConst(Teuchos::arrayViewFromVector(picked));
    s.scatter(guess, *X), s.scatter(b, *B);
    RCP<const Operator> op = s.A;
    if (s.is("via", "operator")) {
      if (hidden.is_null() || hidden->matrix.get() != s.A.get()) hidden = rcp(new Hidden<Scalar>);
      hidden->matrix = s.A, hidden->transposes = s.near.is_null() || mode != 'N';
      op = hidden;
    }
    Outcome out;
    if (!s.is("room", "0") && s.comm->getRank() + 1 == s.comm->getSize()) leaveRoom(s.number("room"));
    const double before = std::clock();
    try {
      if (s.is("via", "set-up") && s.isFinite()) with.setUp(op);
      if (s.is("via", "problem") && mode == 'N') {
        const auto problem = rcp(new Belos::LinearProblem<Scalar, Vectors, Operator>(op, X, B));
        problem->setProblem();
        with.setProblem(problem);
        out.converged = with.solve() == Belos::Converged;
      } else {
        out.converged = with.solveFor(op, *X, *B, s.modeOf(mode)) == Belos::Converged;
      }
      out.iterations = with.getNumIters();
      out.text = words(toString(with.getStopReason()), " in ", out.iterations, " by ", with.getMethodName());
    } catch (const std::exception& error) {
      out.threw = true;
      out.text = "threw " + string(error.what()).substr(0, 200);
    }
    const double seconds = (std::clock() - before) / CLOCKS_PER_SEC;
    if (!s.is("room", "0")) leaveRoom(0);
    if (out.threw && !s.is("room", "0") && s.comm->getRank() > 0)
      std::printf("rank %d %s\n", s.comm->getRank(), out.text.c_str()), std::fflush(stdout);
    s.require(s.ranksAgree(out.threw ? "" : out.text), "the ranks disagree: " + out.text);
    out.x = s.gather(*X);
    if (out.threw) return out;
    const Columns after = s.gather(*B);
    const double tolerance = s.number("tol");
    double worst = 0, error = 0;
    bool hasNaN = !s.isFinite(), hasWork = false;
    for (size_t j = 0; j < count; ++j) {
      const bool isZero = s.norm(b[j]) == 0,
                 isBad = !s.isFinite() || !std::isfinite(s.norm(b[j])) || (!isZero && !std::isfinite(s.norm(guess[j])));
      hasNaN = hasNaN || isBad, hasWork = hasWork || !isZero;
      if (isBad) continue;
      const double residual = s.distance(s.times(out.x[j], mode), b[j]);
      s.require(after[j] == b[j], "b was changed");
      s.require(!isZero || s.norm(out.x[j]) == 0, "a zero b gave a nonzero x");
      s.require(isZero || residual <= 1.01 * s.distance(s.times(guess[j], mode), b[j]) + tolerance,
                words("x is worse than the guess: ", residual, "; ", out.text));
      worst = std::max(worst, residual);
      if (!known[j].empty()) error = std::max(error, s.distance(out.x[j], known[j]));
    }
    out.text += words(", residual ", worst, ", error ", error, ", ", seconds, " s");
    if (!out.converged) out.text += " (" + with.getStopMessage() + ")";
    if (isVerbose)
      for (const auto& turn : with.getAttempts()) out.text += "\n      " + turn.inWords();
    if (hasNaN && hasWork) s.require(!out.converged, "NaN passed: " + out.text);
    if (hasNaN && hasWork && count == 1)
      s.require(with.getStopReason() == Schisma::StopReason::NotFinite, "NaN went unnamed: " + out.text);
    if (hasNaN) return out;
    s.require(with.getStopReason() != Schisma::StopReason::NotFinite, "NaN from finite input: " + out.text);
    if (s.isRegular())
      s.require(std::abs(with.achievedTol() - worst) <= 0.05 * worst + 1e-12,
                words("achievedTol is ", with.achievedTol(), ": ", out.text));
    s.require(s.is("method", "Auto") || with.getMethodName() == s.keys["method"], "another method ran: " + out.text);
    if (!out.converged) return out;
    s.require(worst <= 1.02 * tolerance + 1e-14, "falsely converged: " + out.text);
    if (s.isRegular() && s.number("mass") >= 0 && !s.is("via", "operator")) {
      s.require(!std::isinf(with.getLikelyError()), "a regular A was called singular: " + out.text);
      if (error > std::max(1e6 * tolerance, 1e-3) && with.getLikelyError() == 0) s.note("x is far off: " + out.text);
    }
    return out;
  }

  void solve() {
    if (isHopeless) return;
    const char mode = s.keys["mode"][0];
    const int count = s.number("columns"), m = s.number("m");
    Columns known(count), b(count), guess(count, Column(s.n));
    Column& kept = last[mode != 'N'];
    ++solves;
    for (int j = 0; j < count; ++j) {
      const string kind =
          s.is("rhs", "mixed") ? Steps{"smooth", "zero", "huge", "tiny", "random"}[j % 5] : s.keys["rhs"];
      const bool isExtreme = std::abs(std::log10(std::abs(s.number("scale")))) > 50;
      const double size = kind == "zero"   ? 0
                          : kind == "tiny" ? (isExtreme ? 1e-40 : 1e-200)
                          : kind == "huge" ? (isExtreme ? 1e40 : 1e200)
                                           : 1;
      known[j] = s.randomColumn(solves * 16 + j);
      for (int i = 0; i < s.n && kind != "random"; ++i)
        known[j][i] = size * s.scalar(1 + std::sin(5.0 * (i % m) / m + 7.0 * i / s.n + 3 * s.time + j),
                                      std::cos(4.0 * i / s.n - 2 * s.time));
      b[j] = s.times(known[j], mode);
      if (kind == "nan" && j == count / 2) b[j][s.n / 2] = NAN;
      if (kind == "outside") b[j] = s.plus(Column(s.n, 1), 0.5, s.randomColumn(solves)), known[j].clear();
      if (!s.isFinite()) b[j] = s.randomColumn(j);
      if (s.is("guess", "last") && kept.size() == size_t(s.n)) guess[j] = kept;
      if (s.is("guess", "random")) guess[j] = s.plus(guess[j], size, s.randomColumn(j + 3));
      if (s.is("guess", "nan")) guess[j][s.n / 3] = NAN;
    }
    if (solver.is_null()) solver = rcp(new Solver(Teuchos::null, s.list(true))), ++counts["solvers"];
    const Outcome used = attempt(*solver, known, b, guess);
    ++counts["solves"], ++counts[used.threw ? "threw" : used.converged ? "converged" : "unconverged"];
    if (used.converged) ++counts["by " + solver->getMethodName()];
    if (used.converged && count == 1 && s.is("rhs", "smooth")) kept = used.x[0];
    if (isVerbose) s.say("", used.text);
    if (!s.is("room", "0")) return;
    s.require(!used.threw || !s.is("method", "Auto"), "Auto " + used.text);
    const bool isSolvable =
        s.isFinite() && !s.is("rhs", "nan") && !s.is("guess", "nan") && (s.isRegular() || !s.is("rhs", "outside"));
    if (!s.is("fresh", "1") && (!isSolvable || (used.converged && used.iterations < 200))) return;
    Solver other(Teuchos::null, s.list(true));
    const Outcome fresh = attempt(other, known, b, guess);
    ++counts["comparisons"];
    const string both = "used: " + used.text + "; fresh: " + fresh.text;
    if (isVerbose) s.say("", "fresh: " + fresh.text);
    const bool isClear = fresh.converged && (used.threw || 3 * fresh.iterations < s.number("its"));
    s.require(used.converged || !isClear, "only a fresh solver solves it. " + both);
    if (!used.converged && isClear && !s.is("fresh", "1")) solver = Teuchos::null;
    isHopeless = !used.converged && !used.threw && !fresh.converged && used.iterations > 50 &&
                 !s.is("via", "operator") && !s.is("fresh", "1");
    if (used.converged && fresh.converged && used.iterations > 100 + 5 * fresh.iterations)
      s.note("a fresh solver is far quicker. " + both);
    if (used.converged && !fresh.converged && s.isRegular() && s.is("method", "Auto") && s.is("reuse", "0") &&
        s.number("its") >= 300)
      s.note("only the used solver solves it. " + both);
    if (!used.converged && !fresh.converged && s.isRegular() && s.is("method", "Auto") && s.is("limit", "-1") &&
        s.is("acceleration", "Auto") && s.near.is_null() && !s.is("via", "operator") && s.number("its") >= 300)
      s.note("Auto leaves a regular system unsolved. " + both);
  }
};

}  // namespace Sequences

#endif
