#pragma once

#include <memory>
#include <vector>

#include "common/problem.h"
#include "common/schedule.h"
#include "common/score.h"
#include "evaluator/trips.h"

namespace mompda {

// `count` robots of one kind that go from a place to a task together.
struct Leg {
  int origin, task, kind, count;
};

// A plan with limits, in which robots differ by what they have left, and so are named.
struct Assignment {
  struct Part {
    int task, robot;
    Refill refill;
    int most_visits;
  };
  std::vector<int> depots;  // by robot
  std::vector<int> order;   // of the tasks, which every route keeps to
  std::vector<Part> parts;
  Schedule schedule;
  int refills = 0;
};

// A plan as a flow of robots. It names none of them, so its size does not grow with the crews.
struct Solution {
  std::vector<Leg> legs;  // grouped by task, and every task after those that its crew comes from
  double makespan = kNever;
  int robots_used = 0;
  // With limits, this stands in for the legs.
  std::shared_ptr<const Assignment> assignment = nullptr;
  double lateness = 0;  // summed over the tasks
  int unfinished = 0;   // tasks

  Score score() const { return {unfinished, lateness, makespan}; }
  bool better_than(const Solution& other) const { return score().beats(other.score()); }
};

// The tasks in the order of the legs.
std::vector<int> task_order(const Solution& solution);

// Robots that leave each depot.
std::vector<int> robots_by_depot(const Problem& problem, const Solution& solution);

// Follows single robots through the flow.
Schedule schedule_of(const Problem& problem, const Solution& solution);

// The robots used over the size of the average crew: 1 if they all move as one.
double parallelism(const Problem& problem, const Solution& solution);

}  // namespace mompda
