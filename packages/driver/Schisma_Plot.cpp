#include <algorithm>
#include <cmath>
#include <iomanip>

#include "Schisma_Escape.hpp"
#include "Schisma_Report.hpp"

namespace Schisma::Driver {
namespace {

bool isDrawable(double residual) { return residual > 0 && std::isfinite(residual); }

/// Iterations against decades, in pixels.
struct Axes {
  static constexpr double left = 70, right = 690, top = 60, bottom = 390;
  int iterations = 1;
  int lowest = -1;
  int highest = 0;

  explicit Axes(const Report& report) : iterations(std::max(1, static_cast<int>(report.history.size()) - 1)) {
    std::vector<double> values = report.history;
    values.push_back(report.tolerance);
    for (const double value : values) {
      if (!isDrawable(value)) continue;
      lowest = std::min(lowest, static_cast<int>(std::floor(std::log10(value))));
      highest = std::max(highest, static_cast<int>(std::ceil(std::log10(value) - 1e-9)));
    }
  }

  double x(double iteration) const { return left + (right - left) * iteration / iterations; }
  double y(double decade) const { return bottom + (top - bottom) * (decade - lowest) / (highest - lowest); }
};

/// 1, 2 or 5 times a power of ten, for at most ten ticks.
int tickStep(int range) {
  for (int power = 1;; power *= 10) {
    for (const int step : {power, 2 * power, 5 * power}) {
      if (range / step < 10) return step;
    }
  }
}

void label(std::ostream& out, double x, double y, const char* anchor, const std::string& text, const char* more = "") {
  out << "<text x='" << x << "' y='" << y << "' text-anchor='" << anchor << "'" << more << '>' << xmlText(text)
      << "</text>\n";
}

void line(std::ostream& out, double x1, double y1, double x2, double y2, const char* style) {
  out << "<line x1='" << x1 << "' y1='" << y1 << "' x2='" << x2 << "' y2='" << y2 << "' " << style << "/>\n";
}

}  // namespace

void writePlot(std::ostream& out, const Report& report) {
  const Axes axes(report);
  out << std::fixed << std::setprecision(1) << "<?xml version='1.0' encoding='UTF-8'?>\n"
      << "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='440' viewBox='0 0 720 440' "
      << "font-family='sans-serif' font-size='12'>\n<rect width='720' height='440' fill='white'/>\n";
  label(out, Axes::left, 24, "start", report.matrix, " font-size='15'");
  label(out, Axes::left, 44, "start",
        report.solver + (report.preconditioner.empty() ? "" : " with " + report.preconditioner) + ": " + report.reason +
            " after " + std::to_string(report.iterations) + " iterations");
  for (int decade = axes.highest; decade >= axes.lowest; decade -= tickStep(axes.highest - axes.lowest)) {
    line(out, Axes::left, axes.y(decade), Axes::right, axes.y(decade), "stroke='#ddd'");
    label(out, Axes::left - 6, axes.y(decade) + 4, "end", "1e" + std::to_string(decade));
  }
  for (int iteration = 0; iteration <= axes.iterations; iteration += tickStep(axes.iterations)) {
    line(out, axes.x(iteration), Axes::top, axes.x(iteration), Axes::bottom, "stroke='#ddd'");
    label(out, axes.x(iteration), Axes::bottom + 18, "middle", std::to_string(iteration));
  }
  label(out, (Axes::left + Axes::right) / 2, Axes::bottom + 38, "middle", "iteration");
  label(out, -(Axes::top + Axes::bottom) / 2, 18, "middle", "relative residual", " transform='rotate(-90)'");
  if (isDrawable(report.tolerance)) {
    const double y = axes.y(std::log10(report.tolerance));
    line(out, Axes::left, y, Axes::right, y, "stroke='#b33' stroke-dasharray='6 4'");
    label(out, Axes::left + 6, y - 5, "start", "tolerance", " fill='#b33'");
  }
  out << "<polyline fill='none' stroke='#1f5fa8' stroke-width='2' points='";
  for (std::size_t k = 0; k < report.history.size(); ++k) {
    const double residual = report.history[k];
    if (residual != 0 && !isDrawable(residual)) continue;
    out << axes.x(static_cast<double>(k)) << ',' << axes.y(residual == 0 ? axes.lowest : std::log10(residual)) << ' ';
  }
  out << "'/>\n</svg>\n";
}

}  // namespace Schisma::Driver
