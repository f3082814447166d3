// What belongs to the application's process: its signals, its memory, and when it lets go of a solver.

#include <sys/time.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>

#include "KnownSystems.hpp"
#include "Schisma_Dissection.hpp"
#include "Schisma_Memory.hpp"

namespace Test {
namespace {

#ifdef SCHISMA_HAVE_METIS
volatile std::sig_atomic_t sent = 0, received = 0;

TEUCHOS_UNIT_TEST(Process, SignalsReachTheApplicationDuringADissection) {
  constexpr int m = 200;
  Schisma::Triplets grid{m * m, {}, {}};
  for (int i = m; i < m * m && world()->getRank() == 0; ++i) {
    grid.rows.insert(grid.rows.end(), {i, i});
    grid.columns.insert(grid.columns.end(), {i - 1, i - m});
  }
  struct sigaction own {
  }, before{}, after{};
  own.sa_flags = SA_SIGINFO | SA_RESTART;
  own.sa_sigaction = [](int, siginfo_t*, void*) { received = received + 1; };
  sigaction(SIGTERM, &own, &before);
  const auto onTimer = std::signal(SIGVTALRM, [](int) {
    sent = sent + 1;
    std::raise(SIGTERM);
  });
  itimerval timer{{0, 2000}, {0, 2000}};
  setitimer(ITIMER_VIRTUAL, &timer, nullptr);
  const auto turns = Schisma::dissect(grid, Schisma::Ranks(world()));
  setitimer(ITIMER_VIRTUAL, &(timer = {}), nullptr);
  std::signal(SIGVTALRM, onTimer);
  sigaction(SIGTERM, &before, &after);
  TEST_ASSERT(received == sent && (sent > 0 || world()->getRank() > 0));
  TEST_ASSERT((after.sa_flags & SA_SIGINFO) != 0);
  TEST_SAME(turns->size(), world()->getRank() == 0 ? std::size_t{m} * m : 0);
}
#endif

#ifdef SCHISMA_HAVE_MUMPS
TEUCHOS_UNIT_TEST(Process, EachRankDestroysItsSolverWhenItLikes) {
  auto solver = solved(problemOf<double>(model<double>("cd3d", 16, 10)), methodList("Direct"));
  TEST_ASSERT(holdsWords(solver->getMethodReason(), "MUMPS"));
  for (int turn = 0; turn < world()->getSize(); ++turn) {
    if (turn == world()->getRank()) solver = Teuchos::null;
    world()->barrier();
  }
}
#endif

TEUCHOS_UNIT_TEST(Process, TheMemoryLeftIsThatOfTheTightestGroup) {
  const auto root = std::filesystem::temp_directory_path() / ("schisma-root-" + std::to_string(getpid()));
  const auto write = [&](const std::string& name, const std::string& text) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  write("proc/meminfo", "MemTotal: 900000 kB\nMemAvailable: 1000 kB\n");
  TEST_SAME(Schisma::bytesLeft(4, root), 256000.0);
  write("proc/self/cgroup", "0::/job/step/task\n");
  write("sys/fs/cgroup/job/step/task/memory.max", "max\n");
  write("sys/fs/cgroup/job/memory.max", "8000\n");
  write("sys/fs/cgroup/job/memory.current", "5000\n");
  write("sys/fs/cgroup/job/memory.stat", "anon 4000\ninactive_file 1000\n");
  TEST_SAME(Schisma::bytesLeft(2, root), 2000.0);
  write("proc/self/cgroup", "5:cpu:/other\n4:memory:/job/step\n");
  write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "700\n");
  write("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "100\n");
  TEST_SAME(Schisma::bytesLeft(1, root), 600.0);
  std::filesystem::remove_all(root);
}

}  // namespace
}  // namespace Test
