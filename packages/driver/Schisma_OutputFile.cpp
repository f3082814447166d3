#include "Schisma_OutputFile.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <optional>
#include <random>
#include <regex>
#include <vector>

namespace Schisma::Driver {

namespace fs = std::filesystem;

namespace {

bool isSpecial(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(fs::status(path, ignored));
}

/// `path`, and each file that its links lead to, also one that does not exist yet. Their folders are canonical.
std::vector<fs::path> linksFrom(fs::path path) {
  std::error_code ignored;
  for (std::vector<fs::path> chain;; path = chain.back().parent_path() / fs::read_symlink(chain.back(), ignored)) {
    const fs::path folder = fs::weakly_canonical(fs::absolute(path).parent_path(), ignored);
    chain.push_back(folder.empty() ? path : folder / path.filename());
    if (chain.size() == 40 || !fs::is_symlink(chain.back(), ignored)) return chain;
  }
}

/// Where a write to `path` would land.
fs::path resolved(const fs::path& path) { return linksFrom(path).back(); }

/// Whether it names a file descriptor, as /dev/stdout does, or the file behind standard output or error.
bool isOpenFile(const fs::path& path) {
  std::error_code ignored;
  const auto isDescriptor = [](const fs::path& link) {
    const fs::path folder = link.parent_path();
    return folder == "/dev/fd" || (folder.filename() == "fd" && folder.string().rfind("/proc/", 0) == 0);
  };
  const std::vector<fs::path> chain = linksFrom(path);
  return std::any_of(chain.begin(), chain.end(), isDescriptor) || fs::equivalent(path, "/dev/stdout", ignored) ||
         fs::equivalent(path, "/dev/stderr", ignored);
}

/// A solution is told from a user's array by its exact form, and from a matrix by its shape.
bool isEarlierResult(const fs::path& path, OutputFile::Kind kind) {
  std::string start(256, '\0');
  start.resize(std::ifstream(path).read(start.data(), static_cast<std::streamsize>(start.size())).gcount());
  const char* const form =
      kind == OutputFile::Kind::Report ? R"(\{\n  "format_version": \d+,\n)"
      : kind == OutputFile::Kind::Plot
          ? R"(<\?xml version='1.0' encoding='UTF-8'\?>\n<svg xmlns='[^']*' width='720' )"
          : R"(%%MatrixMarket matrix array (real|complex) general\n(1 1|(\d+) (?!\3\n)\d+)\n-?(\d\.\d{16}e[-+]\d+|nan|inf)\s)";
  return std::regex_search(start, std::regex(form), std::regex_constants::match_continuous);
}

/// Removes a draft at the end of its scope, and also if a signal ends the program before that.
class DraftGuard {
 public:
  explicit DraftGuard(const fs::path& draft) {
    path = draft.c_str();
    for (std::size_t k = 0; k < signals.size(); ++k) {
      before_[k] = std::signal(signals[k], removeAndEnd);
      if (before_[k] == SIG_IGN) std::signal(signals[k], SIG_IGN);
    }
  }
  DraftGuard(const DraftGuard&) = delete;
  DraftGuard& operator=(const DraftGuard&) = delete;
  ~DraftGuard() {
    unlink(path);
    for (std::size_t k = 0; k < signals.size(); ++k) std::signal(signals[k], before_[k]);
  }

 private:
  static void removeAndEnd(int signal) {
    unlink(path);
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }

  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP, SIGQUIT};
  static inline const char* volatile path = nullptr;
  std::array<void (*)(int), signals.size()> before_{};
};

}  // namespace

bool isSameFile(const std::string& a, const std::string& b) {
  return !a.empty() && !b.empty() && !isSpecial(a) && resolved(a) == resolved(b);
}

OutputFile::OutputFile(std::string path, Kind kind, Ranks ranks)
    : path_(std::move(path)), kind_(kind), ranks_(std::move(ranks)) {
  ranks_.together([&] {
    if (!path_.empty() && ranks_.isRoot()) plan();
  });
}

void OutputFile::fail(const std::string& cause) const {
  throw std::invalid_argument("cannot write " + path_ + ": " + cause);
}

void OutputFile::plan() {
  std::error_code ignored;
  if (fs::is_directory(path_, ignored)) fail("it is a directory");
  if (access(path_.c_str(), W_OK) != 0 && errno != ENOENT) fail(std::strerror(errno));
  target_ = path_;
  if (isSpecial(target_) || isOpenFile(target_)) return;
  target_ = resolved(target_);
  if (fs::exists(target_, ignored) && !fs::is_empty(target_, ignored) && !isEarlierResult(target_, kind_))
    fail("it exists, and is no earlier result of this kind. Remove it first, or choose another name.");
  // Two containers may give their processes the same number.
  std::random_device random;
  draft_ = target_.parent_path() / (".hss-solve-" + std::to_string(random()) + std::to_string(random()) + ".part");
  const DraftGuard guard(draft_);
  if (!std::ofstream(draft_)) fail(std::strerror(errno));
}

void OutputFile::write(const std::function<void(std::ostream&)>& content) const {
  if (path_.empty()) return;
  std::optional<DraftGuard> guard;
  if (!draft_.empty()) guard.emplace(draft_);
  std::ofstream out;
  if (ranks_.isRoot()) draft_.empty() ? out.open(target_, std::ios::app) : out.open(draft_);
  content(out);
  ranks_.together([&] {
    if (!ranks_.isRoot()) return;
    out.close();
    std::error_code failure(out ? 0 : errno != 0 ? errno : EIO, std::generic_category());
    std::error_code ignored;
    if (!failure && !draft_.empty()) {
      if (fs::exists(target_, ignored)) fs::permissions(draft_, fs::status(target_, ignored).permissions(), ignored);
      fs::rename(draft_, target_, failure);
    }
    if (failure) fail(failure.message());
  });
}

}  // namespace Schisma::Driver
