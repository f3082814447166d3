#include "Schisma_Options.hpp"

#include <charconv>
#include <cmath>
#include <functional>
#include <iomanip>
#include <sstream>
#include <stdexcept>

#include "Schisma_ModelProblem.hpp"
#include "Schisma_ParameterTable.hpp"

namespace Schisma::Driver {
namespace {

constexpr int timeCapOfComparison = 20;

struct Option {
  std::string name;
  std::string placeholder;  ///< empty for a switch
  std::string help;
  std::function<void(const std::string&)> set;
};

template <class Number>
Number toNumber(const std::string& option, const std::string& text) {
  Number value{};
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (status != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
    throw std::invalid_argument(option + " must be " + (std::is_integral_v<Number> ? "an integer" : "a finite number") +
                                ", but it is \"" + text + "\".");
  }
  return value;
}

std::string petscScalarNames() {
  std::string names;
  for (const auto& scalar : Gallery::petscScalars) names += (names.empty() ? "" : ", ") + std::string(scalar.name);
  return names;
}

const Gallery::PetscScalar& petscScalarNamed(const std::string& name) {
  for (const auto& scalar : Gallery::petscScalars) {
    if (scalar.name == name) return scalar;
  }
  throw std::invalid_argument("--petsc-scalar must be one of " + petscScalarNames() + ", but it is \"" + name + "\".");
}

std::vector<Option> declare(Options& options) {
  const auto text = [](std::string& field) { return [&field](const std::string& value) { field = value; }; };
  const auto on = [](bool& field) { return [&field](const std::string& /*none*/) { field = true; }; };
  std::string models;
  for (const Gallery::ModelInfo& model : Gallery::models()) models += (models.empty() ? "" : ", ") + model.name;
  return {
      {"--matrix", "A.mtx", "a Matrix Market, PETSc, SciPy, NumPy or Harwell-Boeing file; may be gzipped",
       text(options.matrix)},
      {"--mirror", "", "it holds the upper triangle of a symmetric matrix", on(options.mirrors)},
      {"--mirror-conjugate", "", "or that of a Hermitian one", on(options.mirrorsConjugate)},
      {"--no-mirror", "", "or a PETSc file's upper triangle is the whole matrix", on(options.isTriangular)},
      {"--petsc-scalar", "KIND", "the numbers in PETSc files: " + petscScalarNames(),
       [&](const std::string& value) { options.petscScalar = &petscScalarNamed(value); }},
      {"--problem", "NAME", "or one of: " + models + " (default: cd3d)", text(options.problem)},
      {"--size", "M", "the problem's points along each axis",
       [&](const std::string& value) { options.size = toNumber<int>("--size", value); }},
      {"--theta", "T", "the strength of its skew part",
       [&](const std::string& value) { options.theta = toNumber<double>("--theta", value); }},
      {"--rhs", "b.mtx", "right-hand sides, also as plain columns of numbers (default: pseudo-random)",
       text(options.rightHandSide)},
      {"--guess", "x0.mtx", "the initial guess, in any format of --rhs (default: zero)", text(options.guess)},
      {"--fields", "f.mtx", "the \"Field Labels\" of a flow, in any format of --rhs", text(options.fields)},
      {"--gradient", "G.mtx", "the \"Discrete Gradient\" of edge elements, in any format of --matrix",
       text(options.gradient)},
      {"--coordinates", "xyz.mtx", "the \"Coordinates\" of its vertices, or of a solid's nodes, in any format of --rhs",
       text(options.coordinates)},
      {"--nullspace", "V.mtx", "the \"Nullspace\", in any format of --rhs", text(options.nullspace)},
      {"--complex", "", "work in complex arithmetic although the input is real", on(options.isComplex)},
      {"--xml", "list.xml", "the solver and its settings, in XML or YAML; also a Belos or Stratimikos list",
       text(options.list)},
      {"--tolerance", "TOL", "for the true relative residual; overrides the list (default: 1e-8)",
       [&](const std::string& value) { options.tolerance = toNumber<double>("--tolerance", value); }},
      {"--compare", "", "race Schisma against stock Trilinos solvers, and print the winner's list",
       on(options.compares)},
      {"--time-cap", "SECONDS",
       "for each solver; cannot interrupt a set-up (default: none, or " + std::to_string(timeCapOfComparison) +
           " with --compare)",
       [&](const std::string& value) { options.timeCap = toNumber<double>("--time-cap", value); }},
      {"--solution", "x.mtx", "write the solution", text(options.solution)},
      {"--report", "r.json", "write the results", text(options.report)},
      {"--plot", "p.svg", "draw the convergence, in SVG", text(options.plot)},
      {"--print-parameters", "", "print a list with every key, its default and its help", on(options.printsParameters)},
      {"--print-reference", "", "print the same as Markdown", on(options.printsReference)},
      {"--help", "", "print this", on(options.printsHelp)}};
}

const Option& find(const std::vector<Option>& all, const std::string& name) {
  std::vector<std::string> names;
  for (const Option& option : all) {
    if (option.name == name) return option;
    names.push_back(option.name);
  }
  throw std::invalid_argument("unknown option \"" + name + "\". Did you mean " + nearestName(name, names) +
                              "? --help lists them all.");
}

}  // namespace

Options parseOptions(const std::vector<std::string>& arguments) {
  Options options;
  const std::vector<Option> all = declare(options);
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const std::size_t equals = arguments[k].find('=');
    const Option& option = find(all, arguments[k] == "-h" ? "--help" : arguments[k].substr(0, equals));
    std::string value;
    if (equals != std::string::npos) {
      value = arguments[k].substr(equals + 1);
    } else if (!option.placeholder.empty() && k + 1 < arguments.size() && arguments[k + 1].rfind("--", 0) != 0) {
      value = arguments[++k];
    }
    if (value.empty() != option.placeholder.empty()) {
      throw std::invalid_argument(option.name + (value.empty() ? " needs a value." : " takes no value."));
    }
    option.set(value);
  }
  if (!options.matrix.empty() && (!options.problem.empty() || options.size || options.theta)) {
    throw std::invalid_argument(
        "--matrix does not go with --problem, --size or --theta: give a file or a model problem.");
  }
  if ((options.mirrors || options.mirrorsConjugate) && options.matrix.empty())
    throw std::invalid_argument("--mirror and --mirror-conjugate need --matrix.");
  if (options.mirrors && options.mirrorsConjugate)
    throw std::invalid_argument("--mirror does not go with --mirror-conjugate.");
  if (options.isTriangular && (options.mirrors || options.mirrorsConjugate))
    throw std::invalid_argument("--no-mirror does not go with --mirror or --mirror-conjugate.");
  if (options.tolerance && *options.tolerance <= 0) throw std::invalid_argument("--tolerance must be above 0.");
  if (options.timeCap && *options.timeCap <= 0) throw std::invalid_argument("--time-cap must be above 0.");
  if (options.compares && !options.timeCap) options.timeCap = static_cast<double>(timeCapOfComparison);
  if (options.matrix.empty() && options.problem.empty()) options.problem = "cd3d";
  return options;
}

std::string usage() {
  Options unused;
  std::ostringstream text;
  text << "Solves A x = b by the Hermitian/skew-Hermitian splitting, alone or under mpirun.\n\n"
       << "usage: hss-solve [options]\n";
  for (const Option& option : declare(unused)) {
    text << "  " << std::left << std::setw(23)
         << option.name + (option.placeholder.empty() ? "" : "=") + option.placeholder << option.help << '\n';
  }
  text << "\nExit status: 0 converged (with --compare: any solver did), 1 not converged, 2 bad input, out of "
          "memory, or output that could not be written.\n";
  return text.str();
}

}  // namespace Schisma::Driver
