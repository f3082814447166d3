#ifndef SCHISMA_LAUNCH_HPP
#define SCHISMA_LAUNCH_HPP

#include <Kokkos_Core.hpp>
#include <array>
#include <cmath>
#include <string>

#include "Schisma_HostTasks.hpp"
#include "Schisma_Pack.hpp"

#if defined(SCHISMA_HAVE_VECTOR_TYPES) && defined(__x86_64__)
#define SCHISMA_HAVE_X86_DISPATCH
#endif

namespace Schisma {

/// How many rows a kernel takes at once. `OneRow` is the form that a GPU runs.
enum class VectorUnit { OneRow, Baseline, Avx2, Avx512 };

/// The widest unit of the processor that runs the program, whatever it was compiled for.
inline VectorUnit widestVectorUnit() {
#if defined(SCHISMA_HAVE_X86_DISPATCH)
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl")) return VectorUnit::Avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return VectorUnit::Avx2;
#endif
#if defined(SCHISMA_HAVE_VECTOR_TYPES)
  return VectorUnit::Baseline;
#else
  return VectorUnit::OneRow;
#endif
}

/// The unit that host kernels use. Tests narrow it to reach the other forms.
inline VectorUnit& activeVectorUnit() {
  static VectorUnit unit = widestVectorUnit();
  return unit;
}

namespace Details {

#ifdef SCHISMA_HAVE_X86_DISPATCH
template <class Body, class... Args>
[[gnu::target("avx512f,avx512vl,fma"), gnu::flatten]] void runAvx512(const Body& body, Args... args) {
  body.template rows<64 / sizeof(typename Body::Number)>(args...);
}

template <class Body, class... Args>
[[gnu::target("avx2,fma"), gnu::flatten]] void runAvx2(const Body& body, Args... args) {
  body.template rows<32 / sizeof(typename Body::Number)>(args...);
}
#endif

/// Gives each work item a run of rows on a CPU and one row on a GPU.
template <class Device, class Body>
struct RowRunner {
  static constexpr int chunk = runsOnHost<Device> ? 32 * sliceRows : 1;

  Body body;
  int begin;
  int end;
  VectorUnit unit = activeVectorUnit();

  KOKKOS_INLINE_FUNCTION int items() const { return (end - begin + chunk - 1) / chunk; }

  template <class... Results>
  KOKKOS_INLINE_FUNCTION void run(int item, Results... results) const {
    const int first = begin + item * chunk;
    const int last = end - first < chunk ? end : first + chunk;
#ifdef SCHISMA_HAVE_X86_DISPATCH
    if (unit == VectorUnit::Avx512) return runAvx512(body, first, last, results...);
    if (unit == VectorUnit::Avx2) return runAvx2(body, first, last, results...);
#endif
#ifdef SCHISMA_HAVE_VECTOR_TYPES
    if (unit == VectorUnit::Baseline) {
      return body.template rows<16 / sizeof(typename Body::Number)>(first, last, results...);
    }
#endif
    body.template rows<1>(first, last, results...);
  }

  KOKKOS_INLINE_FUNCTION void operator()(int item) const { run(item); }
};

template <class Device, class Body>
struct RowSummer {
  using value_type = double[];
  RowRunner<Device, Body> runner;
  int value_count;

  KOKKOS_INLINE_FUNCTION void operator()(int item, value_type sums) const { runner.run(item, sums); }
};

}  // namespace Details

/// A parallel_for that stays in its thread if that is running a task.
template <class Device, class Body>
void forItems(const std::string& label, int begin, int end, const Body& body) {
  if constexpr (runsOnHost<Device>) {
    if (isInTask()) {
      for (int i = begin; i < end; ++i) body(i);
      return;
    }
  }
  Kokkos::parallel_for(label, range<Device>(begin, end), body);
}

/// Runs `body.rows<Lanes>(first, last)` over whole slices from `begin` to `end`.
template <class Device, class Body>
void forRows(const std::string& label, int begin, int end, const Body& body) {
  const Details::RowRunner<Device, Body> runner{body, begin, end};
  forItems<Device>(label, 0, runner.items(), runner);
}

/// As forRows, but one row after another in one work item of the host.
template <class Device, class Body>
void forRowsInOrder(const std::string& label, int end, const Body& body) {
  const Details::RowRunner<Device, Body> runner{body, 0, end};
  forItems<Device>(
      label, 0, 1, KOKKOS_LAMBDA(int /*only*/) {
        for (int item = 0; item < runner.items(); ++item) runner(item);
      });
}

/// As forRows, for a body that adds to `count` sums.
template <class Device, class Body>
void sumRows(const std::string& label, int end, const Body& body, int count, double* sums) {
  const Details::RowSummer<Device, Body> summer{{body, 0, end}, count};
  Kokkos::parallel_reduce(label, range<Device>(0, summer.runner.items()), summer,
                          Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(sums, count));
  // A reduction into a View may only have been queued.
  if constexpr (!runsOnHost<Device>) executionSpace<Device>().fence();
}

template <class T>
KOKKOS_INLINE_FUNCTION T absolute(T value) {
  return static_cast<T>(::fabs(value));
}

template <class T>
KOKKOS_INLINE_FUNCTION T larger(T a, T b) {
  return a < b ? b : a;
}

}  // namespace Schisma

#endif
