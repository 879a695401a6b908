#pragma once

#include <vector>

#include "common/random.h"
#include "evaluator/plan.h"
#include "search/annealing.h"

namespace mompda {

// Anneals who serves what and how, robot by robot, and returns the best visits that it met. `fleet`
// has each robot's depot, first for the routes of `start`.
Visits search_crews(const Problem& problem, const Plan& start, const std::vector<int>& fleet,
                    Annealing& annealing, Random& random);

}  // namespace mompda
