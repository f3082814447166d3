#include "Schisma_ParameterTable.hpp"

#include <algorithm>
#include <cctype>
#include <climits>
#include <cmath>
#include <locale>
#include <numeric>
#include <sstream>

namespace Schisma {
namespace {

using Entry = Teuchos::ParameterEntry;

std::string plain(const std::string& name) {
  const std::size_t first = name.find_first_not_of(" \t\r\n");
  if (first == std::string::npos) return "";
  std::string result = name.substr(first, name.find_last_not_of(" \t\r\n") + 1 - first);
  for (char& letter : result) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return result;
}

int editDistance(const std::string& a, const std::string& b) {
  std::vector<int> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    int diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const int replaced = diagonal + static_cast<int>(letter != b[j - 1]);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

template <class... Types>
bool readAnyOf(const Entry& entry, double& value) {
  return (... || (entry.isType<Types>() && (value = static_cast<double>(Teuchos::getValue<Types>(entry)), true)));
}

bool readNumber(const Entry& entry, double& value) {
  if (!entry.isType<std::string>()) {
    return readAnyOf<double, float, int, long, long long, unsigned, unsigned long>(entry, value);
  }
  std::istringstream text(plain(Teuchos::getValue<std::string>(entry)));
  text.imbue(std::locale::classic());
  return text >> value && text.eof();
}

std::string show(const Entry& entry) {
  if (entry.isList()) return "a sublist";
  if (entry.isType<std::string>()) return '"' + Teuchos::getValue<std::string>(entry) + '"';
  std::ostringstream text;
  text << std::boolalpha << entry.getAny(false);
  return text.str();
}

std::string show(double value) { return show(Entry(value)); }

}  // namespace

bool sameName(const std::string& a, const std::string& b) { return plain(a) == plain(b); }

std::string nearestName(const std::string& name, const std::vector<std::string>& candidates) {
  const std::string wanted = plain(name).substr(0, 200);
  const auto distance = [&](const std::string& candidate) {
    const std::string whole = plain(candidate);
    const std::size_t prefix = whole.find(": ");  // which is easily forgotten
    return std::min(editDistance(wanted, whole),
                    prefix == std::string::npos ? INT_MAX : editDistance(wanted, whole.substr(prefix + 2)));
  };
  return *std::min_element(candidates.begin(), candidates.end(),
                           [&](const std::string& a, const std::string& b) { return distance(a) < distance(b); });
}

bool ParameterTable::readInteger(const Entry& entry, int& value) {
  double number = 0;
  if (!readNumber(entry, number) || number != std::floor(number) || std::abs(number) > INT_MAX) return false;
  value = static_cast<int>(number);
  return true;
}

void ParameterTable::number(const std::string& key, double& field, Interval interval, const std::string& help) {
  std::string takes = (interval.includesLowest ? "a number from " : "a number above ") + show(interval.lowest);
  if (std::isfinite(interval.highest)) takes += " and below " + show(interval.highest);
  const auto read = [&field, interval](const Entry& entry) {
    return readNumber(entry, field) && field < interval.highest &&
           (interval.includesLowest ? field >= interval.lowest : field > interval.lowest);
  };
  add({key, takes, help, read, [&field] { return Entry(field); }});
}

void ParameterTable::integer(const std::string& key, int& field, int lowest, const std::string& help) {
  add({key, "an integer from " + std::to_string(lowest), help,
       [&field, lowest](const Entry& entry) { return readInteger(entry, field) && field >= lowest; },
       [&field] { return Entry(field); }});
}

void ParameterTable::flag(const std::string& key, bool& field, const std::string& help) {
  const auto read = [&field](const Entry& entry) {
    const std::string text = plain(show(entry));
    field = text == "true" || text == "\"true\"";
    return field || text == "false" || text == "\"false\"";
  };
  add({key, "true or false", help, read, [&field] { return Entry(field); }});
}

void ParameterTable::text(const std::string& key, std::string& field, const std::string& help) {
  const auto read = [&field](const Entry& entry) {
    if (entry.isType<std::string>()) field = Teuchos::getValue<std::string>(entry);
    return entry.isType<std::string>();
  };
  add({key, "a string", help, read, [&field] { return Entry(field); }});
}

void ParameterTable::nested(const std::string& key, const ParameterTable& table, const std::string& help) {
  const auto read = [table](const Entry& entry) {
    if (entry.isList()) table.read(Teuchos::getValue<Teuchos::ParameterList>(entry));
    return entry.isList();
  };
  add({key, "a sublist", help, read, [table] { return Entry(table.toList()); }});
}

void ParameterTable::sublist(const std::string& key, Teuchos::ParameterList& field, const std::string& help) {
  const auto read = [&field](const Entry& entry) {
    if (entry.isList()) field.setParameters(Teuchos::getValue<Teuchos::ParameterList>(entry));
    return entry.isList();
  };
  add({key, "a sublist", help, read, [&field] { return Entry(field, false, true); }});
}

void ParameterTable::choiceByName(const std::string& key, const std::vector<std::string>& names,
                                  const std::function<std::string()>& get, const std::function<void(std::size_t)>& set,
                                  const std::string& help) {
  std::string takes;
  for (const std::string& name : names) takes += (takes.empty() ? "one of \"" : ", \"") + name + '"';
  const auto read = [names, set](const Entry& entry) {
    for (std::size_t k = 0; k < names.size() && entry.isType<std::string>(); ++k) {
      if (!sameName(names[k], Teuchos::getValue<std::string>(entry))) continue;
      set(k);
      return true;
    }
    return false;
  };
  add({key, takes, help, read, [get] { return Entry(get()); }});
}

void ParameterTable::alias(const std::string& key, const std::string& original) {
  const Row& row = find(original);
  add({key, row.takes, "Stands for \"" + original + "\" where that is not given.", row.read, {}, true});
}

const ParameterTable::Row& ParameterTable::find(const std::string& key) const {
  std::vector<std::string> keys;
  for (const Row& row : rows_) {
    if (row.key == key) return row;
    keys.push_back(row.key);
  }
  if (has("HSS") && plain(key).rfind("hss:", 0) == 0) {
    throw Teuchos::Exceptions::InvalidParameterName(owner_ + ": \"" + key + "\" belongs in the sublist \"HSS\".");
  }
  throw Teuchos::Exceptions::InvalidParameterName(owner_ + ": unknown parameter \"" + key + "\". Did you mean \"" +
                                                  nearestName(key, keys) + "\"?");
}

bool ParameterTable::has(const std::string& key) const {
  return std::any_of(rows_.begin(), rows_.end(), [&](const Row& row) { return row.key == key; });
}

bool ParameterTable::isNearMiss(const std::string& key) const {
  const std::string typed = plain(key).substr(0, 200);
  const auto isNear = [&](const Row& row) {
    return editDistance(typed, plain(row.key)) <= (row.key.size() < 8 ? 1 : 2);
  };
  return typed.rfind("hss:", 0) == 0 || std::any_of(rows_.begin(), rows_.end(), isNear);
}

void ParameterTable::read(const Teuchos::ParameterList& list) const {
  // A key that only carries its default gives way to an alias; one that was set does not.
  const auto turn = [](const Row& row, const Entry& entry) { return row.isAlias ? 1 : entry.isDefault() ? 0 : 2; };
  for (const int pass : {0, 1, 2}) {
    for (auto item = list.begin(); item != list.end(); ++item) {
      const Row& row = find(list.name(item));
      const Entry& entry = list.entry(item);
      if (turn(row, entry) != pass || row.read(entry)) continue;
      throw Teuchos::Exceptions::InvalidParameterValue(owner_ + ": \"" + row.key + "\" must be " + row.takes +
                                                       ", but it is " + show(entry) + ".");
    }
  }
}

Teuchos::ParameterList ParameterTable::toList() const {
  Teuchos::ParameterList list(owner_);
  for (const Row& row : rows_) {
    if (!row.write) continue;
    const Entry value = row.write();
    const std::string help = row.help + " Takes " + row.takes + ".";
    if (value.isList()) {
      list.sublist(row.key, false, help)
          .setParameters(Teuchos::getValue<Teuchos::ParameterList>(value))
          .disableRecursiveValidation();
    } else {
      Entry entry;
      entry.setAnyValue(value.getAny(false), true);
      entry.setDocString(help);
      list.setEntry(row.key, entry);
    }
  }
  return list;
}

std::string ParameterTable::toMarkdown() const {
  const auto code = [](std::string text) {
    std::replace(text.begin(), text.end(), '"', '`');
    return text;
  };
  std::string page = "| key | default | takes | meaning |\n| --- | --- | --- | --- |\n";
  for (const Row& row : rows_) {
    const std::string value = row.write && !row.write().isList() ? show(row.write()) : "";
    page += "| `" + row.key + "` | " + code(value) + " | " + code(row.takes) + " | " + code(row.help) + " |\n";
  }
  return page;
}

}  // namespace Schisma
