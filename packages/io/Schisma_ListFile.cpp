#include "Schisma_ListFile.hpp"

#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLParameterListReader.hpp>
#include <Teuchos_YamlParameterListCoreHelpers.hpp>
#include <algorithm>
#include <map>
#include <sstream>

#include "Schisma_Errors.hpp"
#include "Schisma_ParameterTable.hpp"
#include "Schisma_Ranks.hpp"
#include "Schisma_TextFile.hpp"

namespace Schisma::Gallery {
namespace {

constexpr std::size_t largestList = 4 << 20;
// Teuchos's readers recurse, and copy each sublist once for every level above it.
constexpr std::size_t deepestList = 64;
const char* const tooDeep = "the lists are nested deeper than the limit of 64";

std::string readText(const std::string& path) {
  TextFile file(path);
  std::string text;
  for (std::string_view line; file.readLine(line);) {
    text.append(line.substr(0, line.find_last_not_of(" \t\x1a") + 1)) += '\n';
    if (text.size() > largestList) file.fail("the list is larger than the limit of 4 MiB");
  }
  return text;
}

/// Blanks out comments and the declaration, whose encodings Teuchos refuses, and keeps the line numbers.
void blankOut(std::string& text, const std::string& open, const std::string& close) {
  for (std::size_t at = text.find(open); at != std::string::npos; at = text.find(open, at)) {
    const std::size_t end = text.find(close, at + open.size());
    if (end == std::string::npos) throw std::invalid_argument("a \"" + open + "\" is never closed");
    for (; at < end + close.size(); ++at) text[at] = text[at] == '\n' ? '\n' : ' ';
  }
}

void checkXmlDepth(const std::string& text) {
  long depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at + 1 < text.size(); ++at) {
    if (quote != 0 || text[at] == '"' || text[at] == '\'') {
      quote = quote == 0 ? text[at] : text[at] == quote ? '\0' : quote;
    } else if (text[at] == '<') {
      depth += text[at + 1] == '/' ? -1 : 1;
    } else if (text[at] == '/' && text[at + 1] == '>') {
      --depth;
    }
    if (depth > static_cast<long>(deepestList) + 1) throw std::invalid_argument(tooDeep);
  }
}

void checkYamlDepth(const std::string& text) {
  std::vector<std::size_t> indents;
  long brackets = 0;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t indent = line.find_first_not_of(" \t-");
    if (indent == std::string::npos || line[indent] == '#') continue;
    while (!indents.empty() && indents.back() >= indent) indents.pop_back();
    indents.push_back(indent);
    for (const char c : line) {
      brackets = std::max(0L, brackets + (c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0));
      if (indents.size() + brackets > deepestList + 1) throw std::invalid_argument(tooDeep);
    }
  }
}

/// Teuchos's YAML reader refuses accents even in a comment.
void maskYamlComments(std::string& text) {
  bool inComment = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool opens = text[at] == '#' && (at == 0 || std::isspace(static_cast<unsigned char>(text[at - 1])) != 0);
    inComment = text[at] != '\n' && (inComment || opens);
    if (inComment && static_cast<unsigned char>(text[at]) > '~') text[at] = '?';
  }
}

struct YamlLine {
  std::string key;  ///< without quotes; empty if the line has none
  bool opensSublist = false;
};

/// `content` starts after the indentation.
YamlLine parseYamlLine(const std::string& content) {
  const bool isQuoted = content[0] == '"' || content[0] == '\'';
  if (content.find_first_of("{[") == 0 || content.rfind("- ", 0) == 0) return {};
  const std::size_t close = isQuoted ? content.find(content[0], 1) : 0;
  const std::size_t colon = content.find(':', close);
  if (colon == std::string::npos || colon == 0) return {};
  const std::size_t value = content.find_first_not_of(" \t", colon + 1);
  // A second colon may belong to a key that lacks its quotes, which has an error of its own.
  const bool isPlain = value != std::string::npos && content.find_first_of("\"'{[#", value) != value;
  if (!isQuoted && isPlain && content.find(':', value) < content.find(" #", value)) return {};
  return {isQuoted ? content.substr(1, close - 1) : content.substr(0, content.find_last_not_of(" \t", colon - 1) + 1),
          value == std::string::npos || content[value] == '#'};
}

/// Teuchos notices a repeated key only where its value ends, which may be many lines on.
void checkYamlKeys(const std::string& text) {
  std::map<std::size_t, std::map<std::string, int>> linesOfKeys;  // of each open list, by its indentation
  std::size_t valueIndent = std::string::npos;                    // lines deeper than this continue a value
  std::istringstream lines(text);
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    const std::size_t indent = line.find_first_not_of(" \t");
    if (indent == std::string::npos || line[indent] == '#' || indent > valueIndent) continue;
    linesOfKeys.erase(linesOfKeys.upper_bound(indent), linesOfKeys.end());
    const YamlLine parsed = parseYamlLine(line.substr(indent));
    valueIndent = parsed.opensSublist ? std::string::npos : indent;
    if (parsed.key.empty()) continue;
    const int first = linesOfKeys[indent].emplace(parsed.key, number).first->second;
    if (first == number) continue;
    throw std::invalid_argument("line " + std::to_string(number) + ": the key \"" + parsed.key +
                                "\" is repeated; it is already on line " + std::to_string(first));
  }
}

/// Teuchos takes the first key at the top as the name of the list, and drops the others without a word.
std::string underOneKey(const std::string& text) {
  std::string indented = "list:\n";
  int keys = 0;
  bool namesTheList = false;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (line.rfind('%', 0) == 0 || line.rfind("---", 0) == 0 || line == "...") line.clear();
    indented += (line.empty() ? "" : "  ") + line + '\n';
    if (line.empty() || line[0] == ' ' || line[0] == '#') continue;
    ++keys;
    const YamlLine parsed = parseYamlLine(line);
    namesTheList =
        parsed.opensSublist && !sameName(parsed.key, "Solver Settings") && !sameName(parsed.key, "Prec Settings");
  }
  return keys == 1 && namesTheList ? text : indented;
}

/// Throws with the first line of which `isFaulty` holds.
template <class Test>
void blameLine(const std::string& text, const Test& isFaulty, const std::string& cause) {
  std::istringstream lines(text);
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    if (isFaulty(line)) throw std::invalid_argument("line " + std::to_string(number) + ": " + cause);
  }
}

bool isBeyondAscii(const std::string& line) {
  return std::any_of(line.begin(), line.end(), [](char c) { return static_cast<unsigned char>(c) > '~'; });
}

bool isIndentedByTab(const std::string& line) { return line.find('\t') < line.find_first_not_of(" \t"); }

Teuchos::RCP<Teuchos::ParameterList> parseYaml(const std::string& text) {
  const std::string wrapped = underOneKey(text);
  try {
    return Teuchos::getParametersFromYamlString(wrapped);
  } catch (const std::exception& error) {
    // Teuchos tells the state of its parser, and counts the line that underOneKey() added.
    const std::string message = error.what();
    if (message.find("Unexpected character") != std::string::npos)
      blameLine(text, isBeyondAscii, "Trilinos reads only ASCII in YAML, but for comments");
    if (message.find("Indentation characters") != std::string::npos)
      blameLine(text, isIndentedByTab, "it is indented with a tab, and other lines with spaces");
    const std::string lead = "Parser failure at line ";
    const std::size_t at = message.find(lead);
    if (at == std::string::npos) throw;
    const int line = std::stoi(message.substr(at + lead.size())) - static_cast<int>(wrapped != text);
    if (const std::size_t end = message.find("\" already exists"); end != std::string::npos && end > 0) {
      const std::size_t key = message.rfind('"', end - 1) + 1;  // within braces, where checkYamlKeys() does not look
      throw std::invalid_argument("at or just before line " + std::to_string(line) + ": the key \"" +
                                  message.substr(key, end - key) + "\" is repeated");
    }
    throw std::invalid_argument("not valid YAML at or just before line " + std::to_string(line) +
                                (message.find("Got: :") != std::string::npos
                                     ? ": a key with a colon in it needs quotes, as in \"hss: gamma\": 1"
                                     : ": each line needs a key, a colon and then a value or an indented list"));
  }
}

/// Teuchos reads value="0,5" as 0 and value="1e3" of type int as 1, without a word.
void checkValues(const Teuchos::XMLObject& element) {
  for (int k = 0; k < element.numChildren(); ++k) checkValues(element.getChild(k));
  if (!element.hasAttribute("type") || !element.hasAttribute("value") || !element.hasAttribute("name")) return;
  const std::string& type = element.getAttribute("type");
  const std::string& value = element.getAttribute("value");
  const auto readsWhole = [&](auto number) {
    std::istringstream text(value);
    return text >> number && (text.eof() || (text >> std::ws).eof());
  };
  bool isValid = true;
  if (type == "double" || type == "float") isValid = readsWhole(0.0);
  for (const char* word : {"int", "long", "short", "unsigned"}) {
    if (type.find(word) != std::string::npos && type.find('(') == std::string::npos) {
      isValid = type == "int" ? readsWhole(0) : readsWhole(0LL);
    }
  }
  if (type == "bool") {
    const bool isTrue = sameName(value, "true") || sameName(value, "1") || sameName(value, "yes");
    isValid = isTrue || sameName(value, "false") || sameName(value, "0") || sameName(value, "no");
    if (isValid) Teuchos::XMLObject(element).addAttribute("value", std::string(isTrue ? "true" : "false"));
  }
  if (isValid) return;
  throw std::invalid_argument("the value \"" + value + "\" of \"" + element.getAttribute("name") +
                              "\" is not a valid " + type +
                              (value.find(',') != std::string::npos ? ": write a decimal point, not a comma" : ""));
}

Teuchos::RCP<Teuchos::ParameterList> parse(std::string text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string::npos) throw std::invalid_argument("the file is empty");
  if (text[first] != '<') {
    maskYamlComments(text);
    checkYamlDepth(text);
    checkYamlKeys(text);
    return parseYaml(text);
  }
  blankOut(text, "<!--", "-->");
  blankOut(text, "<?", "?>");
  checkXmlDepth(text);
  const Teuchos::XMLObject root = Teuchos::StringInputSource(text).getObject();
  checkValues(root);
  Teuchos::XMLParameterListReader reader;
  reader.setAllowsDuplicateSublists(false);
  return Teuchos::parameterList(reader.toParameterList(root));
}

}  // namespace

Teuchos::RCP<Teuchos::ParameterList> readList(const std::string& path,
                                              const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  const Ranks ranks(comm);
  std::string text;
  ranks.together([&] {
    if (ranks.isRoot()) text = readText(path);
  });
  ranks.broadcast(text);
  try {
    return parse(text);
  } catch (const std::exception& error) {
    throw std::invalid_argument(path + ": " + withoutThrowSite(error.what()));
  }
}

}  // namespace Schisma::Gallery
