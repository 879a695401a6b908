#pragma once

#include <vector>

#include "common/problem.h"
#include "evaluator/plan.h"
#include "evaluator/trips.h"

namespace mompda {

// Carries out the visits that a search proposes, under every rule, and returns what comes of them.
// Every plan and every time that leaves the kernel is from here.
Plan evaluate(const Problem& problem, const Visits& visits);

// A plan, robot by robot.
struct Schedule {
  struct Robot {
    int depot;
    std::vector<Stop> stops;
  };
  std::vector<Robot> robots;
  std::vector<double> completions;  // by task; kNever if it is left
};

Schedule schedule_of(const Problem& problem, const Visits& visits);

}  // namespace mompda
