#ifndef SCHISMA_PARAMETERTABLE_HPP
#define SCHISMA_PARAMETERTABLE_HPP

#include <Teuchos_ParameterList.hpp>
#include <algorithm>
#include <functional>
#include <limits>
#include <string>
#include <utility>
#include <vector>

namespace Schisma {

/// Whether two names are the same but for letter case and blanks at their ends.
bool sameName(const std::string& a, const std::string& b);

/// The candidate that the fewest edits turn `name` into.
std::string nearestName(const std::string& name, const std::vector<std::string>& candidates);

/// The numbers that a parameter takes.
struct Interval {
  double lowest = 0;
  double highest = std::numeric_limits<double>::infinity();  ///< not included
  bool includesLowest = true;

  static Interval from(double lowest) { return {lowest}; }
  static Interval positive() { return {0, std::numeric_limits<double>::infinity(), false}; }
};

/// Binds the keys of a parameter list to the fields of a struct. Each key is declared once, with its range and its
/// help; the field's value at that moment is what the table shows as the default.
class ParameterTable {
 public:
  using Entry = Teuchos::ParameterEntry;
  template <class Value>
  using Choices = std::vector<std::pair<std::string, Value>>;

  struct Row {
    std::string key;
    std::string takes;  ///< in words, for the manual and for errors
    std::string help;
    std::function<bool(const Entry&)> read;  ///< returns whether the entry is valid
    std::function<Entry()> write;            ///< empty for an object or an alias, which lists of values leave out
    bool isAlias = false;
  };

  /// `owner` starts every error message.
  explicit ParameterTable(std::string owner) : owner_(std::move(owner)) {}

  void add(Row row) { rows_.push_back(std::move(row)); }
  void number(const std::string& key, double& field, Interval interval, const std::string& help);
  void integer(const std::string& key, int& field, int lowest, const std::string& help);
  void flag(const std::string& key, bool& field, const std::string& help);
  void text(const std::string& key, std::string& field, const std::string& help);
  /// Another key for the same field. Where a list has both, `original` counts.
  void alias(const std::string& key, const std::string& original);
  /// A list that the table passes on unread.
  void sublist(const std::string& key, Teuchos::ParameterList& field, const std::string& help);

  /// A list whose keys another table binds.
  void nested(const std::string& key, const ParameterTable& table, const std::string& help);

  template <class Value>
  void choice(const std::string& key, Value& field, const Choices<Value>& choices, const std::string& help) {
    std::vector<std::string> names;
    for (const auto& item : choices) names.push_back(item.first);
    const auto get = [&field, choices] {
      const auto isCurrent = [&](const auto& item) { return item.second == field; };
      return std::find_if(choices.begin(), choices.end(), isCurrent)->first;
    };
    choiceByName(
        key, names, get, [&field, choices](std::size_t k) { field = choices[k].second; }, help);
  }

  /// An RCP to a `Base`, or to one of `Kinds`; const or not.
  template <class... Kinds, class Base>
  void object(const std::string& key, Teuchos::RCP<Base>& field, const std::string& takes, const std::string& help) {
    const auto read = [&field](const Entry& entry) {
      return (readPointer<Base>(entry, field) || ... || readPointer<Kinds>(entry, field));
    };
    add({key, takes, help, read, {}});
  }

  /// Sets the fields that `list` names, or throws a Teuchos::Exceptions::InvalidParameter.
  void read(const Teuchos::ParameterList& list) const;
  bool has(const std::string& key) const;
  /// Whether a slip of the pen, or a forgotten sublist, would explain a key that the table lacks.
  bool isNearMiss(const std::string& key) const;
  /// The values of the fields, with their help.
  Teuchos::ParameterList toList() const;
  /// The table for the manual.
  std::string toMarkdown() const;

  /// An int, or an integer in another type or in text.
  static bool readInteger(const Entry& entry, int& value);

  /// An RCP to a `Kind`; const or not.
  template <class Kind, class Base>
  static bool readPointer(const Entry& entry, Teuchos::RCP<Base>& field) {
    const auto take = [&](auto pointer) {
      if (!entry.isType<decltype(pointer)>()) return false;
      field = Teuchos::getValue<decltype(pointer)>(entry);
      return true;
    };
    if constexpr (std::is_const_v<Base>) {
      if (take(Teuchos::RCP<const Kind>())) return true;
    }
    return take(Teuchos::RCP<std::remove_const_t<Kind>>());
  }

 private:
  void choiceByName(const std::string& key, const std::vector<std::string>& names,
                    const std::function<std::string()>& get, const std::function<void(std::size_t)>& set,
                    const std::string& help);

  const Row& find(const std::string& key) const;

  std::string owner_;
  std::vector<Row> rows_;
};

}  // namespace Schisma

#endif
