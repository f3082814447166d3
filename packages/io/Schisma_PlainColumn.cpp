#include <deque>

#include "Schisma_FileFormats.hpp"
#include "Schisma_Words.hpp"

namespace Schisma::Gallery {
namespace {

/// Those of NumPy and Octave, and of MATLAB.
constexpr std::string_view columnCommentMarks = "#%";
constexpr long long rowsBetweenChecks = 1 << 22;

/// One real number on each line. Only its end tells its length, and a pipe cannot be read twice, so it is kept whole.
class PlainColumnReader final : public EntryReader {
 public:
  explicit PlainColumnReader(TextFile file) : file_(std::move(file)) {
    shape_.columns = 1;
    for (std::string_view line; Words::readFilledLine(file_, columnCommentMarks, line);) {
      checkSize(++shape_.rows, 1);
      if (shape_.rows % rowsBetweenChecks == 0)
        requireMemory(static_cast<double>(shape_.rows) * sizeof(double), place());
      values_.push_back(numberOn(Words::trimmed(line)));
    }
    checkSize(shape_.rows, 1);
  }

  void read(std::vector<Triplet>& entries, std::size_t count) override {
    entries.clear();
    for (; entries.size() < count && !values_.empty(); values_.pop_front()) {
      entries.push_back({row_++, 0, values_.front(), 0});
    }
  }

 private:
  std::string place() const override { return file_.place(); }

  double numberOn(std::string_view line) const {
    double value = 0;
    if (Words::parseFinite(line, value) != std::errc()) {
      fail(Words::inQuotes(line) + " is not one finite number, which each line of a plain column must be" +
           (line.find(',') != std::string_view::npos ? ": write a decimal point, not a comma" : ""));
    }
    return value;
  }

  TextFile file_;
  std::deque<double> values_;
  long long row_ = 0;
};

}  // namespace

bool isPlainColumn(std::string_view start) {
  while (!start.empty()) {
    const std::string_view line = Words::trimmed(Words::takeLine(start));
    if (line.empty()) continue;
    if (columnCommentMarks.find(line[0]) == std::string_view::npos) {
      // Loosely a number, so that a decimal comma is refused as what it is.
      return line.find_first_not_of("0123456789+-.,eEdD") == std::string_view::npos;
    }
    if (Words::lowered(line).find("%matrixmarket") != std::string::npos) return false;
  }
  return false;
}

std::unique_ptr<EntryReader> openPlainColumn(TextFile file) {
  return std::make_unique<PlainColumnReader>(std::move(file));
}

}  // namespace Schisma::Gallery
