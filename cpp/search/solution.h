#pragma once

#include <vector>

#include "problem.h"
#include "schedule.h"

namespace mompda {

// `count` robots of one kind that go from a place to a task together.
struct Leg {
  int origin, task, kind, count;
};

// A plan as a flow of robots. It names none of them, so its size does not grow with the crews.
struct Solution {
  std::vector<Leg> legs;  // grouped by task, and every task after those that its crew comes from
  double makespan = kNever;
  int robots_used = 0;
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
