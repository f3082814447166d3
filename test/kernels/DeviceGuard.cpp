// A Kokkos tool for a device that is really the CPU. There the host can follow a pointer into device memory, which on a
// GPU would crash. This takes all access from those pages, except while a kernel or a deep_copy runs.
#include <execinfo.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <map>
#include <string_view>

namespace {

struct SpaceHandle {
  char name[64];
};

/// What Kokkos offers a tool.
struct Actions {
  void (*fence)(std::uint32_t device);
  std::array<void (*)(), 31> spare;
};

Actions kokkos{};
/// The whole pages of each allocation. Those at its ends may hold something else too.
std::map<const void*, std::pair<char*, std::size_t>> pages;
int depth = 0;

void protectAll(int access) {
  for (const auto& [allocation, run] : pages) mprotect(run.first, run.second, access);
}

void begin() {
  if (depth++ == 0) protectAll(PROT_READ | PROT_WRITE);
}

void end() {
  if (--depth == 0) protectAll(PROT_NONE);
}

void onFault(int /*signal*/, siginfo_t* fault, void* /*context*/) {
  const char* const address = static_cast<char*>(fault->si_addr);
  std::string_view message = "A segmentation fault outside device memory.\n";
  for (const auto& [allocation, run] : pages) {
    if (address >= run.first && address < run.first + run.second) message = "The host has touched device memory.\n";
  }
  if (write(STDERR_FILENO, message.data(), message.size()) < 0) _exit(2);
  std::array<void*, 20> callers{};
  backtrace_symbols_fd(callers.data(), backtrace(callers.data(), callers.size()), STDERR_FILENO);
  _exit(1);
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): Kokkos looks for these names.
extern "C" {

void kokkosp_provide_tool_programming_interface(std::uint32_t /*count*/, Actions actions) { kokkos = actions; }

void kokkosp_allocate_data(SpaceHandle space, const char* label, void* memory, std::uint64_t bytes) {
  // Kokkos fills its own scratch by other means.
  if (std::string_view(space.name) != "SYCLDeviceUSM" || std::string_view(label).substr(0, 8) == "Kokkos::") return;
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  // Kokkos copies a header in front of the data after this call.
  constexpr std::uintptr_t header = 256;
  const std::uintptr_t skipped = header + (page - (reinterpret_cast<std::uintptr_t>(memory) + header) % page) % page;
  if (bytes < skipped + page) return;
  pages[memory] = {static_cast<char*>(memory) + skipped, (bytes - skipped) / page * page};
  if (depth == 0) protectAll(PROT_NONE);
  struct sigaction action {};
  action.sa_sigaction = onFault;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGSEGV, &action, nullptr);
}

void kokkosp_deallocate_data(SpaceHandle /*space*/, const char* /*label*/, void* memory, std::uint64_t /*bytes*/) {
  if (const auto gone = pages.extract(memory))
    mprotect(gone.mapped().first, gone.mapped().second, PROT_READ | PROT_WRITE);
}

void kokkosp_begin_parallel_for(const char* /*label*/, std::uint32_t /*device*/, std::uint64_t* /*id*/) { begin(); }
void kokkosp_begin_parallel_reduce(const char* /*label*/, std::uint32_t /*device*/, std::uint64_t* /*id*/) { begin(); }
void kokkosp_begin_parallel_scan(const char* /*label*/, std::uint32_t /*device*/, std::uint64_t* /*id*/) { begin(); }
void kokkosp_begin_deep_copy(SpaceHandle /*toSpace*/, const char* /*toLabel*/, const void* /*to*/,
                             SpaceHandle /*fromSpace*/, const char* /*fromLabel*/, const void* /*from*/,
                             std::uint64_t /*bytes*/) {
  begin();
}
void kokkosp_end_parallel_for(std::uint64_t /*id*/) { end(); }
void kokkosp_end_parallel_reduce(std::uint64_t /*id*/) { end(); }
void kokkosp_end_parallel_scan(std::uint64_t /*id*/) { end(); }
void kokkosp_end_deep_copy() {
  kokkos.fence(0);  // Kokkos does that by itself only for kernels
  end();
}
}
// NOLINTEND(readability-identifier-naming)
