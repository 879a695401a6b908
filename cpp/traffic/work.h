#pragma once

#include <algorithm>
#include <vector>

#include "common/problem.h"

namespace mompda {

// The shifts that robots work at one task, and what comes of them.
class Work {
 public:
  struct Shift {
    double arrival, until;  // it leaves sooner if the task is done
    double ability;
  };

  explicit Work(const Task& task) : task_(task) {}

  void add(const Shift& shift);
  double completion() const { return completion_; }
  // Of the work: the completion, or else the task's cutoff.
  double end() const { return std::min(completion_, task_.cutoff); }
  // Up to the completion or the horizon, whichever is first.
  double damage(double horizon) const;
  double completion_with(const Shift& shift) const;
  // The demand at a time or, if that is later, when the last robot that must leave has left.
  double left_over(double time) const;

 private:
  struct Change {
    double time, ability;
  };
  struct Progress {
    double time, demand, ability;
    bool done;
  };
  static void insert(std::vector<Change>& changes, const Shift& shift);
  Progress progress(const std::vector<Change>& changes) const;

  const Task& task_;
  std::vector<Change> changes_;  // by time, with arrivals first
  double completion_ = kNever;
};

}  // namespace mompda
