#pragma once

#include <vector>

#include "search/flow/network.h"

namespace mompda {

// Scores moves by a network's prices. It only reads the network, so each thread can have one.
class Estimator {
 public:
  explicit Estimator(const Network& network) : network_(network), deltas_(network.sink() + 1) {}

  // The change in cost to first order, or kNever if the move is plainly infeasible.
  double operator()(const Move& move);

 private:
  struct Delta {
    double ability = 0, work = 0, onward = 0;
    int robots = 0;
    bool touched = false, moved = false, ends_change = false;
  };

  Delta& touch(int task);

  const Network& network_;
  std::vector<Delta> deltas_;
  std::vector<int> touched_;
};

}  // namespace mompda
