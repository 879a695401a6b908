#pragma once

#include "common/random.h"
#include "evaluator/plan.h"
#include "search/annealing.h"

namespace mompda {

// Anneals a plan with limits, and returns the best that it met.
Solution search_crews(const Problem& problem, Solution start, Annealing& annealing, Random& random);

}  // namespace mompda
