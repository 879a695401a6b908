#pragma once

#include <vector>

#include "problem.h"

namespace mompda {

// One robot's share of a plan.
struct Route {
  int depot = 0;
  std::vector<int> tasks;
  std::vector<double> arrivals;
};

// A plan, robot by robot.
struct Schedule {
  std::vector<Route> routes;
  std::vector<double> completions;  // by task; kNever if it is never finished
};

}  // namespace mompda
