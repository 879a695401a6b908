#pragma once

#include <atomic>
#include <chrono>

namespace mompda {

// Tells running loops to return: when its time is up, or when any thread asks.
class Halt {
 public:
  explicit Halt(double seconds) : seconds_(seconds) {}

  void request() { requested_.store(true, std::memory_order_relaxed); }
  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  bool due(double now) const {
    return requested_.load(std::memory_order_relaxed) || now >= seconds_;
  }
  bool due() const { return due(elapsed()); }

 private:
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start_ = Clock::now();
  const double seconds_;
  std::atomic<bool> requested_{false};
};

}  // namespace mompda
