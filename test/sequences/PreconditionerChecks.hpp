#ifndef PRECONDITIONERCHECKS_HPP
#define PRECONDITIONERCHECKS_HPP

#include <Schisma_AutoPreconditioner.hpp>

#include "System.hpp"

namespace Sequences {

/// Keeps one "HSS Auto", and checks that each compute() gives a linear operator with an adjoint.
template <class Scalar>
struct PreconditionerChecks {
  using Vectors = Tpetra::MultiVector<Scalar>;
  using Column = std::vector<Scalar>;
  using Columns = std::vector<Column>;
  using Preconditioner = Schisma::AutoPreconditioner<Scalar>;

  System<Scalar>& s;
  RCP<Preconditioner> preconditioner{};

  Columns apply(const Preconditioner& M, const Columns& x, char mode, Scalar alpha = 1, Scalar beta = 0) const {
    Vectors X(mode == 'N' ? M.getDomainMap() : M.getRangeMap(), x.size()),
        Y(mode == 'N' ? M.getRangeMap() : M.getDomainMap(), x.size());
    s.scatter(x, X);
    beta == Scalar(0) ? Y.putScalar(NAN) : s.scatter(x, Y);
    M.apply(X, Y, s.modeOf(mode), alpha, beta);
    return s.gather(Y);
  }

  /// The residual after 15 steps of GCR.
  double quality(const Preconditioner& M) const {
    const Column b = s.times(s.randomColumn(1), 'N');
    Column r = s.plus(Column(s.n), static_cast<double>(1 / s.norm(b)), b);
    Columns basis;
    while (basis.size() < 15 && s.norm(r) > 1e-6) {
      Column w = s.times(apply(M, {basis.empty() ? r : basis.back()}, 'N')[0], 'N');
      for (const Column& v : basis) w = s.plus(w, -s.dot(v, w), v);
      if (!(s.norm(w) > 0)) break;
      basis.push_back(s.plus(Column(s.n), static_cast<double>(1 / s.norm(w)), w));
      r = s.plus(r, -s.dot(basis.back(), r), basis.back());
    }
    return s.norm(r);
  }

  string compute(Preconditioner& M) {
    try {
      M.setParameters(*s.list(false));
      if (M.getMatrix().get() != s.A.get()) M.setMatrix(s.A);
      M.compute();
      return "";
    } catch (const std::exception& error) {
      return "threw " + string(error.what()).substr(0, 200);
    }
  }

  void testPreconditioner() {
    if (preconditioner.is_null()) preconditioner = rcp(new Preconditioner(s.A));
    Preconditioner& M = *preconditioner;
    Preconditioner fresh(s.A);
    const string error = compute(M);
    ++counts["computes"];
    s.require(s.ranksAgree(error.empty() ? M.getMethodName() : error), "the ranks disagree: " + error);
    if (isVerbose) s.say("", error.empty() ? M.description() : error);
    if (!s.isFinite()) return error.empty() ? s.note("compute() took NaN, by " + M.getMethodName()) : void();
    if (!error.empty())
      return s.require(!compute(fresh).empty() && !(s.is("method", "Auto") && s.isRegular()),
                       "compute(), unlike a fresh one or under Auto, " + error);
    if (!s.isRegular()) return void(apply(M, {s.randomColumn(1)}, 'N'));
    const string name = M.getMethodName() + ": ";
    const Scalar a = s.scalar(0.7, -0.4), c = s.scalar(-1.3, 0.2);
    const Column x = s.randomColumn(1), y = s.randomColumn(2);
    const Columns images = apply(M, {x, y, s.plus(x, a, y), Column(s.n)}, 'N');
    const auto requireSmall = [&](double defect, const char* what) {
      s.require(defect < 1e-7, words(name, what, " by ", defect));
    };
    requireSmall(s.distance(images[2], s.plus(images[0], a, images[1])), "not linear");
    requireSmall(s.norm(images[3]), "zero is not mapped to zero");
    for (const char mode : string(s.isComplex ? "TH" : "T")) {
      const Column back = apply(M, {y}, mode)[0];
      const Wide size = std::max(s.norm(back) * s.norm(x), s.norm(y) * s.norm(images[0])) / std::sqrt(s.n);
      requireSmall(std::abs(s.dot(y, images[0], mode == 'H') - s.dot(back, x, mode == 'H')) / size,
                   "the transpose is not the adjoint");
    }
    apply(M, {Column(s.n, NAN)}, 'N');
    requireSmall(s.distance(apply(M, {x}, 'N')[0], images[0]), "one column, after NaN, differs");
    requireSmall(s.distance(apply(M, {x}, 'N', a, c)[0], s.plus(s.plus(Column(s.n), c, x), a, images[0])),
                 "alpha and beta are off");
    Vectors wideX(M.getDomainMap(), 18), wideY(M.getRangeMap(), 18);
    const auto even = Teuchos::tuple<size_t>(0, 2, 4, 6, 8, 10, 12, 14, 16);
    Columns nine(9, Column(s.n));
    nine[8] = x;
    s.scatter(nine, *wideX.subViewNonConst(even()));
    M.apply(*wideX.subView(even()), *wideY.subViewNonConst(even()));
    requireSmall(s.distance(s.gather(*wideY.getVector(16))[0], images[0]), "the ninth column of a view differs");
    const double used = quality(M);
    if (isVerbose) s.say("", words("15 steps leave ", used));
    if (s.is("method", "Direct") && s.is("rows", "0")) s.require(used < 1e-5, words(name, "15 steps leave ", used));
    if (used < 1e-2 || !compute(fresh).empty()) return;
    if (const double other = quality(fresh); !(used < 1000 * other))
      s.note(words(name, "15 steps leave ", used, ", but ", other, " with a fresh ", fresh.getMethodName()));
  }
};

}  // namespace Sequences

#endif
