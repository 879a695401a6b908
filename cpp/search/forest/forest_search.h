#pragma once

#include "common/problem.h"
#include "common/random.h"
#include "evaluator/plan.h"
#include "search/annealing.h"

namespace mompda {

// Turns a plan into a forest, and anneals that by ruin and recreate. The result may be slower than
// `start` until the flow search has let its crews part again. Every robot must be free to go
// anywhere. Returns no visits if the plan makes no forest.
Visits search_forest(const Problem& problem, const Visits& start, Annealing& annealing,
                     Random& random);

}  // namespace mompda
