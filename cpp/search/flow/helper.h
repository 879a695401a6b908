#pragma once

#include <atomic>
#include <cstdint>
#include <future>
#include <optional>
#include <vector>

#include "search/annealing.h"
#include "search/flow/network.h"
#include "search/flow/walk.h"

namespace mompda {

// A thread that anneals one part of a network on a copy, a round at a time.
//
// It spins between rounds, since a pause is shorter than a sleeping core takes to wake.
class alignas(128) Helper {  // no two threads share a cache line
 public:
  Helper(const Network& network, int part, std::uint64_t seed);
  ~Helper() {
    stop_ = true;
    closing_ = true;
  }

  // Starts a round of at most `steps`.
  void start(const Network& network, const std::vector<int>& parts, const Annealing& annealing,
             std::int64_t steps);

  // Ends the round, and returns the steps that it took.
  std::int64_t finish();

  // Only between rounds.
  const Network& network() const { return network_; }

 private:
  void run();

  Network network_;
  Walk walk_;
  const int part_;
  std::vector<int> parts_;
  std::optional<Annealing> annealing_;
  std::int64_t steps_ = 0;  // allowed, and after the round those taken
  alignas(128) std::atomic<bool> busy_{false};
  std::atomic<bool> stop_{false}, closing_{false};
  std::future<void> thread_;  // last, so that it is waited for first
};

}  // namespace mompda
