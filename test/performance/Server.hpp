#ifndef SERVER_HPP
#define SERVER_HPP

#include <malloc.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <iostream>
#include <sstream>
#include <string>

namespace Benchmark {

/// Ends the process after `seconds`; with 0, never.
inline void setCap(double seconds) {
  const itimerval timer{{}, {static_cast<time_t>(seconds), static_cast<suseconds_t>(1e6 * std::fmod(seconds, 1))}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

/// Answers each line "CAP STEPS REQUEST" of standard input by work(cap, steps, request), and then prints "end".
///
/// The work runs in a child of its own. So it starts with untouched memory, as in a new process, and can be ended at
/// its cap, but the system is read only once.
template <class Work>
void serve(const Work& work) {
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream words(line);
    double cap = 0;
    int steps = 0;
    std::string request;
    if (!std::getline(words >> cap >> steps >> std::ws, request)) continue;  // for a child that has crashed
    malloc_trim(0);
    const pid_t child = fork();
    if (child == 0) {
      try {
        work(cap, steps, request);
      } catch (const std::exception& error) {
        std::cerr << error.what() << std::endl;
      }
      _exit(0);
    }
    waitpid(child, nullptr, 0);
    std::cout << "\nend" << std::endl;
  }
}

}  // namespace Benchmark

#endif
