// Reruns the experiments of Zou and Magoules, and prints the results as JSON objects, one to a line, for draw.py.
//
//   hss-paper EXAMPLE_FOLDER [quick]
#include <Tpetra_Core.hpp>
#include <iomanip>
#include <iostream>

#include "InnerCost.hpp"
#include "Schisma_GammaEstimator.hpp"
#include "Schisma_ListFile.hpp"
#include "Schisma_Register.hpp"
#include "Schisma_Solve.hpp"
#include "Schisma_WrappedOperator.hpp"

namespace {

using namespace Schisma;
using Complex = std::complex<double>;
using Numbers = std::vector<double>;

/// The paper gives none.
constexpr double theta = 100;

void emit(const std::string& what, const std::vector<std::pair<const char*, Numbers>>& fields) {
  if (Tpetra::getDefaultComm()->getRank() != 0) return;
  std::cout << std::setprecision(10) << R"({"what": ")" << what << '"';
  for (const auto& [key, values] : fields) {
    std::cout << ", \"" << key << "\": [";
    for (std::size_t k = 0; k < values.size(); ++k) std::cout << (k > 0 ? ", " : "") << values[k];
    std::cout << ']';
  }
  std::cout << '}' << std::endl;
}

/// diag(eigenvalues) + shift I, and a right-hand side.
struct Diagonal {
  Teuchos::RCP<Gallery::Matrix<double>> matrix;
  Teuchos::RCP<Gallery::Vectors<double>> b;

  Diagonal(const Numbers& eigenvalues, const Numbers& rightHandSide, double shift = 0) {
    const Gallery::ModelProblem problem{
        static_cast<long long>(eigenvalues.size()), false,
        [&](long long i, Gallery::Row& row) { row.emplace_back(i, eigenvalues[i] + shift); },
        [&](long long i) { return rightHandSide[i]; }};
    matrix = Gallery::buildMatrix<double>(problem, Tpetra::getDefaultComm());
    b = Gallery::buildRightHandSide<double>(problem, matrix->getRowMap());
  }

  Estimate estimate(const EstimatorSettings& settings) const {
    return GammaEstimator<double>(matrix, settings).run(*b->getVector(0));
  }
};

Numbers logarithmic(double first, double last, int count) {
  Numbers values(count);
  for (int k = 0; k < count; ++k) values[k] = first * std::pow(last / first, k / (count - 1.0));
  return values;
}

void figure1() {
  const Numbers eigenvalues{1, 2, 10, 20, 100, 200, 1000, 2000};
  const Estimate estimate = Diagonal(eigenvalues, eigenvalues).estimate({EstimatorMethod::SteepestDescent, 1000});
  for (const int n : {1, 3, 10, 100, 1000}) {
    const EstimatorStep& step = estimate.steps.at(n - 1);
    emit("figure1", {{"n", {1.0 * n}}, {"Gamma", {step.Gamma}}, {"sum", {1 / step.stepA}}});
  }
}

void figure2() {
  const Diagonal problem(logarithmic(1e-3, 1, 1000), Numbers(1000, 1));
  const auto map = problem.matrix->getRowMap();
  const Layout<SCHISMA_TPETRA_TYPES(double)> layout(map, map, map);
  Space<double, DefaultDevice> products(Ranks(map->getComm()), layout.rows(), 1);
  const WrappedOperator<SCHISMA_TPETRA_TYPES(double)> part(problem.matrix, layout, products);
  for (const double tolerance : logarithmic(1e-1, 1e-6, 11)) {
    const auto iterations = [&](bool lagged) {
      Space<double, DefaultDevice> space(products.ranks(), layout.rows(), 1);
      const auto r = space.borrow();
      const auto x = space.borrow();
      space.fill(r, 1);
      if (lagged) {
        GradientMethod<double, DefaultDevice>({&part}, space, {tolerance, 10000}, InnerSolver::BB).solve(r, x, false);
      } else {
        ConjugateGradient<double, DefaultDevice>({&part}, space, {tolerance, 10000}).solve(r, x, false);
      }
      return static_cast<double>(space.work().dots - 1) / 2;
    };
    emit("figure2", {{"tolerance", {tolerance}}, {"CG", {iterations(false)}}, {"BB", {iterations(true)}}});
  }
}

/// MATLAB's sprandsym turns a diagonal matrix by random plane rotations. Turning b instead gives the same steps.
Numbers rotatedOnes(int size, int seed) {
  Numbers b(size, 1);
  for (int k = 0; k < 3 * size; ++k) {
    const auto draw = [&](int which) { return (hashedUniform(3 * k + which, seed) + 1) / 2; };
    const auto i = static_cast<int>(draw(0) * size);
    const int j = (i + 1 + static_cast<int>(draw(1) * (size - 1))) % size;
    const Complex turned = Complex(b[i], b[j]) * std::polar(1.0, 2 * M_PI * draw(2));
    b[i] = turned.real();
    b[j] = turned.imag();
  }
  return b;
}

void figure3(int steps) {
  for (const auto& [optimal, condition] : {std::pair{0.8, 100}, {3.1, 300}, {11.7, 1000}}) {
    const Numbers eigenvalues = logarithmic(optimal / std::sqrt(condition), optimal * std::sqrt(condition), 1000);
    for (const double shift : {0.0, 1.0}) {
      const Diagonal problem(eigenvalues, rotatedOnes(1000, condition), shift);
      const auto history = [&](EstimatorMethod method) {
        Numbers gammas;
        for (const EstimatorStep& step : problem.estimate({method, steps, 0, shift}).steps)
          gammas.push_back(step.gamma);
        return gammas;
      };
      emit("figure3", {{"optimal", {optimal}},
                       {"shift", {shift}},
                       {"steepest descent", history(EstimatorMethod::SteepestDescent)},
                       {"minimal gradient", history(EstimatorMethod::MinimalGradient)},
                       {"Lanczos", history(EstimatorMethod::Lanczos)}});
    }
  }
}

void table2() {
  const auto numbers = [](const std::array<long, 4>& cost) { return Numbers(cost.begin(), cost.end()); };
  emit("table2", {{"CG", numbers(Test::costOf<ConjugateGradient<double, DefaultDevice>>(false))},
                  {"BB", numbers(Test::costOf<GradientMethod<double, DefaultDevice>>(false, InnerSolver::BB))},
                  {"CGNE", numbers(Test::costOf<Cgne<double, DefaultDevice>>(true))}});
}

/// Example 1 of the paper, with a random complex right-hand side.
class Example {
 public:
  explicit Example(int m)
      : m_(m), A_(Gallery::buildMatrix<Complex>(Gallery::modelProblem("cd3d", m, theta), Tpetra::getDefaultComm())) {}

  void solve(const std::string& what, const Driver::Deck& deck, double setting) const {
    const auto x = Teuchos::rcp(new Gallery::Vectors<Complex>(A_->getDomainMap(), 1));
    const Driver::Report report =
        Driver::Solve<Complex>(deck).run(A_, Gallery::randomVectors<Complex>(A_->getRangeMap()), x);
    emit(what, {{"m", {1.0 * m_}},
                {"setting", {setting}},
                {"converged", {report.converged ? 1.0 : 0.0}},
                {"gamma", {report.findings ? report.findings->gamma : 0}},
                {"seconds", {report.setupSeconds + report.solveSeconds}},
                {"history", report.history}});
  }

 private:
  int m_;
  Teuchos::RCP<const Gallery::Matrix<Complex>> A_;
};

Driver::Deck deckIn(const std::string& path) {
  Driver::Deck deck;
  deck.table().read(*Gallery::readList(path, Tpetra::getDefaultComm()));
  return deck;
}

template <class Value>
Driver::Deck with(Driver::Deck deck, const char* key, const Value& value) {
  deck.solverSettings.sublist("HSS").set(key, value);
  return deck;
}

void figures4And5(const Driver::Deck& pahss, bool quick) {
  for (int m = 9; m <= (quick ? 10 : 21); ++m) {
    const Example example(m);
    for (int k = 2; k <= 14; k += quick ? 6 : 1) example.solve("figure4", with(pahss, "hss: gamma", k / 4.0), k / 4.0);
  }
  for (const int m : quick ? std::vector{8} : std::vector{16, 32, 64, 128}) {
    const Example example(m);
    for (const int eta : m < 128 ? std::vector{10, 20, 30, 50, 70, 100, 130, 160} : std::vector{10, 50, 100, 160}) {
      example.solve("figure5", with(pahss, "hss: estimator iterations", eta), eta);
    }
  }
}

void table1(const Driver::Deck& lagged, bool quick) {
  Driver::Deck orthodir;
  orthodir.solverType = "ORTHODIR";
  orthodir.solverSettings.set("Convergence Tolerance", 1e-6).set("Maximum Iterations", 5000);
  for (const int m : quick ? std::vector{10} : std::vector{40, 60, 80}) {
    const Example example(m);
    example.solve("HSS-CG", with(lagged, "hss: hermitian solver", "CG"), 0);
    example.solve("HSS-BB", lagged, 0);
    for (const int restart : {0, 20}) {
      orthodir.solverSettings.set("Num Blocks", restart);
      example.solve(restart == 0 ? "ORTHODIR" : "ORTHODIR(20)", orthodir, restart);
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const bool quick = arguments.size() > 1;
  try {
    registerSolvers();
    figure1();
    figure2();
    figure3(quick ? 30 : 500);
    table2();
    table1(deckIn(arguments.at(0) + "/hss_bb.xml"), quick);
    figures4And5(deckIn(arguments.at(0) + "/pahss.xml"), quick);
  } catch (const std::exception& error) {
    std::cerr << "usage: hss-paper EXAMPLE_FOLDER [quick]\n" << error.what() << '\n';
    return 2;
  }
  return 0;
}
