#include <algorithm>
#include <array>
#include <optional>

#include "Schisma_FileFormats.hpp"
#include "Schisma_NumpyArray.hpp"
#include "Schisma_Words.hpp"
#include "Schisma_ZipArchive.hpp"

namespace Schisma::Gallery {

namespace {

/// Goes through the items of an array of values, and leaves their places to the format.
class ArrayReader : public EntryReader {
 public:
  void read(std::vector<Triplet>& entries, std::size_t count) final {
    entries.clear();
    for (; entries.size() < count && next_ < values_.size(); ++next_) {
      const auto [row, column] = placeOf(next_);
      const bool isInside = row >= 0 && row < shape_.rows && column >= 0 && column < shape_.columns;
      if (!isInside && isFilled_) continue;
      if (!isInside) {
        fail("item " + std::to_string(next_) + " lies at (" + std::to_string(row) + ", " + std::to_string(column) +
             "), outside the matrix");
      }
      const std::complex<double> value = values_.numberAt(next_);
      if (value != 0.0 || !isFilled_) entries.push_back({row, column, value.real(), value.imag()});
    }
  }

 protected:
  /// `isFilled` says that the array holds zeros and padding that are no entries.
  ArrayReader(std::string path, NumpyArray values, bool isFilled)
      : path_(std::move(path)), values_(std::move(values)), isFilled_(isFilled) {
    shape_.isComplex = values_.isComplex();
  }

  void setSize(long long rows, long long columns) {
    checkSize(rows, columns);
    shape_.rows = rows;
    shape_.columns = columns;
  }
  const NumpyArray& values() const { return values_; }

 private:
  std::string place() const final { return path_; }
  /// It is called for one item after another.
  virtual std::pair<long long, long long> placeOf(long long item) = 0;

  std::string path_;
  NumpyArray values_;
  bool isFilled_;
  long long next_ = 0;
};

class DenseArrayReader final : public ArrayReader {
 public:
  DenseArrayReader(std::string path, NumpyArray array) : ArrayReader(std::move(path), std::move(array), true) {
    const std::vector<long long>& lengths = values().shape();
    if (lengths.empty() || lengths.size() > 2) fail("the array must have one axis or two");
    setSize(lengths[0], lengths.size() == 2 ? lengths[1] : 1);
  }

 private:
  std::pair<long long, long long> placeOf(long long item) override {
    return {item / shape_.columns, item % shape_.columns};
  }
};

/// The members of an .npz file, each of which can be taken once.
class NumpyArchive {
 public:
  explicit NumpyArchive(ByteFile& file) : path_(file.path()), members_(unzip(file)) {}

  const std::string& path() const { return path_; }
  const std::map<std::string, std::string>& members() const { return members_; }

  NumpyArray take(const std::string& name) {
    auto member = members_.extract(name);
    if (member.empty()) throw std::invalid_argument(path_ + ": the sparse matrix lacks its " + name);
    return {std::move(member.mapped()), path_ + ", " + name};
  }

 private:
  std::string path_;
  std::map<std::string, std::string> members_;
};

/// What scipy.sparse.save_npz writes. "csr" and "csc" are "bsr" with blocks of one entry.
class SparseArrayReader final : public ArrayReader {
 public:
  SparseArrayReader(NumpyArchive& archive, const std::string& format)
      : ArrayReader(archive.path(), archive.take("data.npy"), format == "dia"),
        format_(format),
        indices_(archive.take(format == "coo"   ? "col.npy"
                              : format == "dia" ? "offsets.npy"
                                                : "indices.npy")) {
    const NumpyArray size = archive.take("shape.npy");
    if (size.size() != 2) fail("the sparse array must have two axes");
    setSize(size.integerAt(0), size.integerAt(1));
    const std::vector<long long>& lengths = values().shape();
    if (lengths.size() != (format == "bsr" ? 3U : format == "dia" ? 2U : 1U) || lengths[0] != indices_.size())
      fail("its values do not fit its indices");
    if (format == "dia") return;
    runs_.emplace(archive.take(format == "coo" ? "row.npy" : "indptr.npy"));
    if (format == "bsr") block_ = {std::max(lengths[1], 1LL), std::max(lengths[2], 1LL)};
    format == "coo" ? require(runs_->size() == indices_.size()) : checkStarts();
  }

 private:
  void require(bool fits) const {
    if (!fits) fail("its rows do not fit its shape or the number of its values");
  }

  void checkStarts() const {
    const long long count = (format_ == "csc" ? shape_.columns : shape_.rows) / block_.first;
    require(runs_->size() == count + 1 && runs_->integerAt(0) == 0 && runs_->integerAt(count) == indices_.size());
    for (long long run = 0; run < count; ++run) require(runs_->integerAt(run) <= runs_->integerAt(run + 1));
  }

  /// Any index beyond the limits is as far outside as the next, and must not overflow.
  long long indexAt(long long item) const { return std::clamp(indices_.integerAt(item), -2 * mostRows, 2 * mostRows); }

  std::pair<long long, long long> placeOf(long long item) override {
    if (format_ == "coo") return {runs_->integerAt(item), indexAt(item)};
    if (format_ == "dia") {
      const long long width = values().shape()[1];
      return {item % width - indexAt(item / width), item % width};
    }
    const auto [height, width] = block_;
    const long long block = item / width / height;
    while (runs_->integerAt(run_ + 1) <= block) ++run_;
    if (format_ == "csc") return {indexAt(block), run_};
    return {run_ * height + item / width % height, indexAt(block) * std::min(width, mostRows) + item % width};
  }

  std::string format_;
  NumpyArray indices_;
  std::optional<NumpyArray> runs_;  ///< where each starts; for "coo", the row of each item
  std::pair<long long, long long> block_{1, 1};
  long long run_ = 0;
};

/// An archive's matrix, and the right-hand sides that may lie beside it.
class ArchiveReader final : public EntryReader {
 public:
  explicit ArchiveReader(ByteFile& file) : archive_(file) {
    if (archive_.members().count("format.npy") > 0) {
      const std::string format = archive_.take("format.npy").text();
      constexpr std::array formats{"csr", "csc", "coo", "bsr", "dia"};
      if (std::find(formats.begin(), formats.end(), format) == formats.end())
        fail("the sparse format " + Words::inQuotes(format) + " is not read; save A.tocsr() instead");
      reader_ = std::make_unique<SparseArrayReader>(archive_, format);
    } else {
      reader_ = takeDense(
          {"A.npy"}, "it holds several arrays and no sparse matrix; name the matrix A, or give each a file of its own");
    }
    shape_ = reader_->shape();
  }

  void turnToVectors() override {
    if (shape_.isOneOfSeveral || names().empty()) return;
    reader_ = takeDense({"b.npy", "B.npy", "rhs.npy"},
                        "it holds several arrays beside its matrix; name the right-hand side b");
    shape_ = reader_->shape();
    shape_.isOneOfSeveral = true;
  }

  void read(std::vector<Triplet>& entries, std::size_t count) override { reader_->read(entries, count); }

 private:
  std::string place() const override { return archive_.path(); }

  /// Of the arrays that are left, without the mark that SciPy adds to a sparse one.
  std::vector<std::string> names() const {
    std::vector<std::string> all;
    for (const auto& member : archive_.members()) {
      if (member.first != "_is_array.npy") all.push_back(member.first);
    }
    return all;
  }

  /// The only array that is left, or else the only one with a usual name.
  std::unique_ptr<EntryReader> takeDense(const std::vector<std::string>& usual, const char* ifUnclear) {
    std::vector<std::string> found = names();
    const auto isUnusual = [&](const std::string& name) { return std::count(usual.begin(), usual.end(), name) == 0; };
    if (found.size() > 1) found.erase(std::remove_if(found.begin(), found.end(), isUnusual), found.end());
    if (found.size() != 1) fail(ifUnclear);
    return std::make_unique<DenseArrayReader>(archive_.path(), archive_.take(found[0]));
  }

  NumpyArchive archive_;
  std::unique_ptr<EntryReader> reader_;
};

}  // namespace

bool isNumpyArray(std::string_view start) { return start.substr(0, 6) == "\x93NUMPY"; }

std::unique_ptr<EntryReader> openNumpyArray(ByteFile file) {
  std::string bytes = NumpyArray::collect([&] { return file.read(ByteFile::chunkBytes); }, file.path());
  return std::make_unique<DenseArrayReader>(file.path(), NumpyArray(std::move(bytes), file.path()));
}

bool isNumpyArchive(std::string_view start) {
  return start.substr(0, 4) == "PK\x03\x04" && start.find(".npy") != std::string_view::npos;
}

std::unique_ptr<EntryReader> openNumpyArchive(ByteFile file) { return std::make_unique<ArchiveReader>(file); }

}  // namespace Schisma::Gallery
