#include "Schisma_Report.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <iomanip>
#include <sstream>

#include "Schisma_Escape.hpp"

namespace Schisma::Driver {
namespace {

const char* toString(Definiteness definiteness) {
  return definiteness == Definiteness::Positive   ? "positive"
         : definiteness == Definiteness::Negative ? "negative"
                                                  : "indefinite";
}

/// JSON has no NaN and no infinity.
std::string json(double value) {
  if (!std::isfinite(value)) return "null";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

std::string json(const std::vector<double>& values) {
  std::string text;
  for (const double value : values) text += (text.empty() ? "" : ", ") + json(value);
  return '[' + text + ']';
}

}  // namespace

void writeSummary(std::ostream& out, const Report& report) {
  std::ostringstream text;
  text << std::setprecision(4) << "matrix      " << printable(report.matrix) << "\nsize        " << report.rows
       << " rows, " << report.entries << (report.isComplex ? " complex" : " real") << " entries, ";
  if (report.columns > 1) text << report.columns << " right-hand sides, ";
  text << report.ranks << (report.ranks == 1 ? " rank" : " ranks") << "\nsolver      " << report.solver;
  if (!report.preconditioner.empty()) text << " with " << report.preconditioner;
  if (report.findings) {
    const Spectrum& spectrum = report.findings->spectrum;
    if (report.method.empty() || report.method == "HSS") text << " (" << report.findings->innerSolvers << ')';
    if (!report.method.empty()) text << "\nmethod      " << report.method << ": " << report.methodReason;
    text << "\nspectrum    " << (spectrum.definiteness == Definiteness::Negative ? "-H" : "H") << " from about "
         << spectrum.lambdaMin << " to at most " << spectrum.lambdaMax << ", norm of S at most " << spectrum.skewNorm
         << (spectrum.definiteness == Definiteness::Indefinite ? "; H is not definite" : "") << "\ngamma       "
         << report.findings->gamma << " (" << report.findings->gammaOrigin << ')';
    if (!spectrum.rowRemedy.isNone()) text << "\nscaling     " << spectrum.rowRemedy.inWords();
  }
  text << "\niterations  " << report.iterations << "\nresidual    " << std::scientific << std::setprecision(2)
       << report.residual << " (true, relative to b; tolerance " << report.tolerance << "), "
       << report.equilibratedResidual << " with equilibrated rows\ntime        " << std::fixed << std::setprecision(3)
       << report.setupSeconds << " s set-up + " << report.solveSeconds << " s solve\nresult      "
       << (report.converged ? "converged" : "NOT converged: " + report.reason + ". " + report.message) << '\n';
  out << text.str() << std::flush;
}

void writeJson(std::ostream& out, const Report& report) {
  const char* separator = "{\n";
  const auto field = [&](const char* key, const auto& value) {
    out << std::exchange(separator, ",\n") << "  \"" << key << "\": " << std::boolalpha << value;
  };
  const Findings found = report.findings.value_or(Findings());
  const auto ifFound = [&](const std::string& value) { return report.findings ? value : "null"; };
  field("format_version", 1);
  field("matrix", jsonString(report.matrix));
  field("rows", report.rows);
  field("entries", report.entries);
  field("right_hand_sides", report.columns);
  field("complex", report.isComplex);
  field("ranks", report.ranks);
  field("solver", jsonString(report.solver));
  field("preconditioner", jsonString(report.preconditioner.empty() ? "None" : report.preconditioner));
  field("method", report.method.empty() ? "null" : jsonString(report.method));
  field("method_reason", report.method.empty() ? "null" : jsonString(report.methodReason));
  field("converged", report.converged);
  field("reason", jsonString(report.reason));
  field("message", jsonString(report.message));
  field("iterations", report.iterations);
  field("tolerance", json(report.tolerance));
  field("residual", json(report.residual));
  field("equilibrated_residual", json(report.equilibratedResidual));
  field("history", json(report.history));
  field("gamma", ifFound(json(found.gamma)));
  field("gamma_origin", ifFound(jsonString(found.gammaOrigin)));
  field("gamma_history", json(found.spectrum.gammaHistory));
  field("lambda_min", ifFound(json(found.spectrum.lambdaMin)));
  field("lambda_max", ifFound(json(found.spectrum.lambdaMax)));
  field("skew_norm", ifFound(json(found.spectrum.skewNorm)));
  field("definiteness", ifFound(jsonString(toString(found.spectrum.definiteness))));
  field("row_scaling", ifFound(jsonString(found.spectrum.rowRemedy.factorsName())));
  field("turn_degrees", ifFound(json(found.spectrum.rowRemedy.degrees)));
  field("hermitian_iterations", ifFound(std::to_string(found.hermitianIterations)));
  field("skew_iterations", ifFound(std::to_string(found.skewIterations)));
  field("polynomial_degree", ifFound(std::to_string(found.polynomialDegree)));
  field("setup_seconds", json(report.setupSeconds));
  field("solve_seconds", json(report.solveSeconds));
  out << "\n}\n";
}

}  // namespace Schisma::Driver
