#include "Schisma_Deck.hpp"

#include <array>
#include <charconv>
#include <sstream>

#include "BelosHSSSolMgr.hpp"
#include "BelosOrthodirSolMgr.hpp"
#include "Schisma_Escape.hpp"
#include "Schisma_MethodKeys.hpp"
#include "Schisma_MultigridParameters.hpp"
#include "Schisma_StockKeys.hpp"

namespace Schisma::Driver {
namespace {

using MultiVector = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(double)>;
using Operator = Tpetra::Operator<SCHISMA_TPETRA_TYPES(double)>;
using Solver = Belos::HSSSolMgr<double, MultiVector, Operator>;

/// A double gets all the digits that it needs to be read back.
std::string valueOf(const Teuchos::ParameterEntry& entry) {
  if (entry.isType<double>()) {
    std::array<char, 32> digits{};
    const double value = Teuchos::getValue<double>(entry);
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
  }
  std::ostringstream text;
  text << std::boolalpha << entry.getAny();
  return text.str();
}

// Teuchos's writer drops the help of sublists and adds ids and flags that nobody wants in an input deck.
void printList(std::ostream& out, const std::string& name, const Teuchos::ParameterList& list,
               const std::string& indent, bool withHelp) {
  out << indent << "<ParameterList name=\"" << xmlText(name) << "\">\n";
  for (auto item = list.begin(); item != list.end(); ++item) {
    const Teuchos::ParameterEntry& entry = list.entry(item);
    if (entry.getAny().typeName().find("RCP<") != std::string::npos) continue;  // XML cannot hold an object
    if (withHelp) out << indent << "  <!-- " << entry.docString() << " -->\n";
    if (entry.isList()) {
      printList(out, list.name(item), Teuchos::getValue<Teuchos::ParameterList>(entry), indent + "  ", withHelp);
      continue;
    }
    out << indent << "  <Parameter name=\"" << xmlText(list.name(item)) << "\" type=\""
        << xmlText(entry.getAny().typeName()) << "\" value=\"" << xmlText(valueOf(entry)) << "\"/>\n";
  }
  out << indent << "</ParameterList>\n";
}

}  // namespace

ParameterTable Deck::table() {
  ParameterTable table("the list");
  table.text("Solver Type", solverType, "\"HSS\", \"ORTHODIR\" or any other name of Belos::SolverFactory.");
  table.sublist("Solver Settings", solverSettings, "The list of that solver.");
  table.text("Prec Type", precType,
             "\"None\", \"HSS\", \"HSS Auto\", \"HSS Multigrid\", \"MueLu\" or any name of Ifpack2::Factory. The "
             "solver \"HSS\" takes none; "
             "a list that names a preconditioner and no solver gets \"GMRES\".");
  table.sublist("Prec Settings", precSettings, "The list of that preconditioner.");
  return table;
}

void printDeck(std::ostream& out, const Deck& deck) {
  Teuchos::ParameterList list = Deck(deck).table().toList();
  if (deck.precSettings.numParams() == 0) list.remove("Prec Settings");
  printList(out, "hss-solve", list, "", false);
}

void printParameters(std::ostream& out) {
  Deck deck;
  deck.solverSettings = *Solver().getValidParameters();
  printList(out, "hss-solve", deck.table().toList(), "", true);
}

void printReference(std::ostream& out) {
  MethodSettings methods;
  SolverParameters orthodir;
  std::string inert;
  for (const std::string& key : inertStockKeys()) inert += (inert.empty() ? "`" : ", `") + key + '`';
  out << "# Parameters\n\n"
      << "`hss-solve --print-reference` writes this page from the declarations in the code, and a test keeps the "
         "two the same.\nKeys are case-sensitive and choices are not. An integer serves where a number is expected. "
         "An unknown key is an error, but in the two solvers' own lists.\nThere it gets one warning, unless it is a "
         "near miss of a key below.\n\n"
      << "The two solvers also accept these keys of Belos's own, which have nothing to act on: " << inert << ".\n\n"
      << "## Ifpack2::HSS\n\n"
      << Parameters<SCHISMA_TPETRA_TYPES(double)>().table().toMarkdown() << "\n## Belos::HSSSolMgr\n\n"
      << Solver::Parameters().table().toMarkdown() << "\n### The sublist Incomplete LU\n\n"
      << tableOf(methods.ilu).toMarkdown() << "\n### The sublist Multigrid\n\n"
      << tableOf<double>(methods.multigrid).toMarkdown() << "\n## Belos::OrthodirSolMgr\n\n"
      << Belos::OrthodirSolMgr<double, MultiVector, Operator>::table(orthodir).toMarkdown()
      << "\n## HSS Auto\n\nIt takes the first five keys of [the solver](#beloshsssolmgr).\n\n## HSS Multigrid\n\n"
      << MultigridParameters().table().toMarkdown() << "\n## The list of hss-solve\n\n"
      << Deck().table().toMarkdown();
}

}  // namespace Schisma::Driver
