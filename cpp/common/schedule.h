#pragma once

#include <vector>

#include "common/problem.h"

namespace mompda {

// One robot's share of a plan.
struct Route {
  int depot = 0;
  std::vector<int> tasks;  // with limits, also its stations and its home
  std::vector<double> arrivals;
  std::vector<double> departures = {};  // only with limits; otherwise it stays until a task is done
};

// A plan, robot by robot.
struct Schedule {
  std::vector<Route> routes;
  std::vector<double> completions;  // by task; kNever if it is never finished
};

}  // namespace mompda
