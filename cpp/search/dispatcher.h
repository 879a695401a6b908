#pragma once

#include <utility>
#include <vector>

#include "common/problem.h"
#include "evaluator/plan.h"

namespace mompda {

// Robots of one kind that became free in the same place at the same time.
struct Group {
  double free;
  int place, kind, count;
};

// Serves tasks one after another, each with the robots that can get there first. It cannot
// deadlock.
class Dispatcher {
 public:
  // `fleet` is the number of robots to take from each depot.
  Dispatcher(const Problem& problem, const std::vector<int>& fleet);

  // Sends a crew of at least the ability `wanted`, less any robot that would come too late, and
  // returns the task's completion. It adds their legs to `legs`.
  double serve(int task, double wanted, std::vector<Leg>& legs);

  double total_ability() const { return total_ability_; }
  int robots() const { return robots_; }

  std::vector<Group> groups;

 private:
  const Problem& problem_;
  double total_ability_ = 0;
  int robots_ = 0;
  std::vector<std::pair<double, int>> arrivals_;  // with the group's index
  std::vector<int> crew_;                         // robots by kind
  std::vector<int> kinds_;                        // those in the crew
};

// Wraps up the legs that a dispatcher recorded.
Solution finish(const Problem& problem, std::vector<Leg> legs, double makespan);

}  // namespace mompda
