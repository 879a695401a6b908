#include "search/flow/helper.h"

#include <chrono>
#include <thread>

namespace mompda {

Helper::Helper(const Network& network, int part, std::uint64_t seed)
    : network_(network),
      walk_(network_, seed),
      part_(part),
      thread_(std::async(std::launch::async, &Helper::run, this)) {}

void Helper::start(const Network& network, const std::vector<int>& parts,
                   const Annealing& annealing, std::int64_t steps) {
  network_ = network;
  parts_ = parts;
  steps_ = steps;
  annealing_.emplace(annealing);
  stop_ = false;
  busy_ = true;
}

std::int64_t Helper::finish() {
  stop_ = true;
  while (busy_) {
    // The thread ends early only by an exception, which this passes on.
    if (thread_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) thread_.get();
    std::this_thread::yield();
  }
  return steps_;
}

void Helper::run() {
  for (; !closing_; std::this_thread::yield()) {
    if (!busy_) continue;
    const std::int64_t before = annealing_->taken();
    network_.confine(parts_, part_);
    walk_.run(*annealing_, steps_, &stop_);
    steps_ = annealing_->taken() - before;
    busy_ = false;
  }
}

}  // namespace mompda
