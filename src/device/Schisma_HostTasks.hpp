#ifndef SCHISMA_HOSTTASKS_HPP
#define SCHISMA_HOSTTASKS_HPP

#include <algorithm>
#include <exception>
#include <mutex>
#include <string>
#include <vector>

#include "Schisma_Block.hpp"
#include "Schisma_Range.hpp"

namespace Schisma {

struct TaskLimits {
  int threads;
  int fewestRows;  ///< that are worth waking a thread for
};

/// Tests change these, to get several tasks on small matrices and without threads.
inline TaskLimits& taskLimits() {
  static TaskLimits limits{static_cast<int>(executionSpace<HostDevice>().concurrency()), 8192};
  return limits;
}

inline int tasksFor(int rows) { return std::clamp(rows / taskLimits().fewestRows, 1, taskLimits().threads); }

/// The k-th of `count` nearly equal parts of `rows`. The cuts between them lie at multiples of `unit` from its start.
inline RowRange partOf(RowRange rows, int k, int count, int unit = 1) {
  const long long units = (rows.end - rows.begin) / unit;
  const auto cut = [&](int at) {
    return at == count ? rows.end : rows.begin + static_cast<int>(units * at / count) * unit;
  };
  return {cut(k), cut(k + 1)};
}

/// Whether this thread is running one of several tasks. Kokkos takes no launch from there.
inline bool& isInTask() {
  static thread_local bool flag = false;
  return flag;
}

/// Runs task(k) for k < count, side by side on the host's threads, and passes on an exception.
template <class Task>
void forTasks(int count, const Task& task) {
  if (count == 1) return task(0);
  static const std::string label = "Schisma::tasks";
  std::mutex mutex;
  std::exception_ptr failure;
  Kokkos::parallel_for(label, range<HostDevice>(0, count), [&](int k) {
    isInTask() = true;
    try {
      task(k);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex);
      failure = std::current_exception();
    }
    isInTask() = false;
  });
  if (failure) std::rethrow_exception(failure);
}

/// Runs task(part) for nearly equal parts of so many rows, one on each thread that is worth waking.
template <class Task>
void forParts(int rows, const Task& task) {
  const int count = tasksFor(rows);
  forTasks(count, [&](int k) { task(partOf({0, rows}, k, count)); });
}

/// Runs visit(row) for each row, in those parts.
template <class Visit>
void forRows(int rows, const Visit& visit) {
  forParts(rows, [&](RowRange part) {
    for (int row = part.begin; row < part.end; ++row) visit(row);
  });
}

/// As forParts(), and returns what the tasks return, in their order. `unit` is as in partOf().
template <class Task>
auto resultsOfParts(int rows, const Task& task, int unit = 1) {
  const int count = tasksFor(rows);
  std::vector<decltype(task(RowRange{}))> results(count);
  forTasks(count, [&](int k) { results[k] = task(partOf({0, rows}, k, count, unit)); });
  return results;
}

}  // namespace Schisma

#endif
