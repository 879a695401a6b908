#pragma once

#include "common/problem.h"

namespace mompda {

// How good a plan is. The searches, the archive and a live mission all compare plans by this.
struct Score {
  int tasks_left = 0;
  double lateness = 0;  // seconds, summed over the tasks that are finished
  double makespan = kNever;

  // Whether there is a plan at all. There is none if its times overflow.
  bool exists() const { return makespan < kNever; }

  // Fewer tasks left come first, then less lateness, then a makespan that is less by more than the
  // share `margin`.
  bool beats(const Score& other, double margin = 0) const {
    constexpr double kAsLate = 1 + 1e-9;  // lateness that differs by rounding error is the same
    if (!exists() || !other.exists()) return exists();
    if (tasks_left != other.tasks_left) return tasks_left < other.tasks_left;
    if (lateness * kAsLate < other.lateness) return true;
    if (other.lateness * kAsLate < lateness) return false;
    return makespan < other.makespan * (1 - margin);
  }
};

}  // namespace mompda
