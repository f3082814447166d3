#include "Schisma_Memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <new>
#include <optional>
#include <sstream>

namespace Schisma {
namespace {

/// The number after the word `key` at the start of a line; without a key, the first number of the file.
std::optional<double> numberIn(const std::string& path, const std::string& key = "") {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    std::string word;
    double number = 0;
    if ((key.empty() || (words >> word && word == key)) && words >> number) return number;
  }
  return std::nullopt;
}

/// The names that one version of control groups has for its files.
struct GroupFiles {
  const char *mount, *limit, *usage, *reclaimable;
};

/// A batch system puts its limit on a group some levels above the process's own.
double bytesLeftInGroups(const std::string& root) {
  constexpr GroupFiles first{"/memory", "/memory.limit_in_bytes", "/memory.usage_in_bytes", "total_inactive_file"};
  constexpr GroupFiles second{"", "/memory.max", "/memory.current", "inactive_file"};
  double least = HUGE_VAL;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string number, controllers, path;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    if (!controllers.empty() && controllers.find("memory") == std::string::npos) continue;
    const GroupFiles& files = controllers.empty() ? second : first;
    for (path += '/'; path.find('/') != std::string::npos;) {
      path.erase(path.rfind('/'));
      const std::string folder = root + "/sys/fs/cgroup" + files.mount + path;
      const double limit = numberIn(folder + files.limit).value_or(HUGE_VAL);
      if (limit > 0x1p60) continue;
      least = std::min(least, limit - numberIn(folder + files.usage).value_or(0) +
                                  numberIn(folder + "/memory.stat", files.reclaimable).value_or(0));
    }
  }
  return least;
}

}  // namespace

double bytesLeft(int processesOnNode, const std::string& root) {
  constexpr double kilobyte = 1024;
  const double all = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double onNode = kilobyte * numberIn(root + "/proc/meminfo", "MemAvailable:").value_or(all / kilobyte);
  double bytes = std::min(onNode, bytesLeftInGroups(root)) / processesOnNode;
  for (const auto& [resource, usage] : {std::pair(RLIMIT_AS, "VmSize:"), std::pair(RLIMIT_DATA, "VmData:")}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    const double used = kilobyte * numberIn(root + "/proc/self/status", usage).value_or(0);
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - used);
  }
  return std::max(0.0, bytes);
}

bool canAllocate(double bytes) {
  const auto size = static_cast<std::size_t>(bytes) + 1;
  void* const trial = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return trial != MAP_FAILED && munmap(trial, size) == 0;
}

bool isAllocationFailure(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return true;
  // Kokkos throws a plain runtime_error, and an error that is passed among the ranks keeps only its text.
  const std::string text = error.what();
  const std::string standard = std::bad_alloc().what();
  const auto has = [&](const char* words) { return text.find(words) != std::string::npos; };
  return (has("Kokkos") && has("failed to allocate")) ||
         (text.size() >= standard.size() && text.substr(text.size() - standard.size()) == standard);
}

}  // namespace Schisma
