#ifndef SCHISMA_STOPWATCH_HPP
#define SCHISMA_STOPWATCH_HPP

#include <Teuchos_TimeMonitor.hpp>
#include <string>

namespace Schisma {

/// Counts and times one phase of one object. Teuchos::TimeMonitor's table shows the sum over all objects.
class Stopwatch {
 public:
  explicit Stopwatch(const std::string& name) : shared_(Teuchos::TimeMonitor::getNewCounter(name)) {}

  int calls() const { return calls_; }
  double seconds() const { return seconds_; }

  /// A call that throws is not counted. A Teuchos::TimeMonitor would allocate, which apply() must not.
  template <class Work>
  void time(const Work& work) {
    const Running running(*shared_);
    const double start = Teuchos::Time::wallTime();
    work();
    seconds_ += Teuchos::Time::wallTime() - start;
    ++calls_;
  }

 private:
  class Running {
   public:
    explicit Running(Teuchos::Time& timer) : timer_(timer.isRunning() ? nullptr : &timer) {
      if (timer_ != nullptr) timer_->start();
    }
    Running(const Running&) = delete;
    Running& operator=(const Running&) = delete;
    ~Running() {
      if (timer_ == nullptr) return;
      timer_->stop();
      timer_->incrementNumCalls();
    }

   private:
    Teuchos::Time* timer_;  ///< null within another object's call
  };

  Teuchos::RCP<Teuchos::Time> shared_;
  int calls_ = 0;
  double seconds_ = 0;
};

}  // namespace Schisma

#endif
