#pragma once

#include "common/problem.h"

namespace mompda {

// How good a plan is. The searches, the archive and a live mission all compare plans by this.
struct Score {
  int tasks_left = 0;   // of those that must be finished
  double lateness = 0;  // seconds, summed over the tasks that are finished
  double makespan = kNever;
  double damage = 0;       // zero unless it is the objective
  double weight_left = 0;  // of the tasks in `tasks_left`

  // Whether there is a plan at all. There is none if its times overflow.
  bool exists() const { return makespan < kNever; }

  // Less weight left comes first, then fewer tasks left, then less lateness, and then an objective
  // that is less by more than the share `margin`.
  bool beats(const Score& other, double margin = 0) const {
    if (!exists() || !other.exists()) return exists();
    if (differ(weight_left, other.weight_left)) return weight_left < other.weight_left;
    if (tasks_left != other.tasks_left) return tasks_left < other.tasks_left;
    if (differ(lateness, other.lateness)) return lateness < other.lateness;
    if (damage > 0 || other.damage > 0) return damage < other.damage * (1 - margin);
    return makespan < other.makespan * (1 - margin);
  }

  // Whether two sums differ by more than rounding error.
  static bool differ(double a, double b) {
    constexpr double kSame = 1 + 1e-9;
    return a * kSame < b || b * kSame < a;
  }

  // Counts a task that is done at `completion`, or never.
  void add(const Task& task, double completion) {
    if (completion < kNever) {
      lateness += task.lateness(completion);
    } else if (!task.is_optional()) {
      ++tasks_left;
      weight_left += task.weight;
    }
  }
};

}  // namespace mompda
