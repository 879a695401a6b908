#pragma once

#include <vector>

#include "common/random.h"
#include "evaluator/plan.h"
#include "search/annealing.h"

namespace mompda {

// Anneals the routes of robots that each work alone, by taking out strings of tasks that lie near
// each other and inserting them anew (Christiaens and Vanden Berghe, 2020). It knows no growth, and
// weighs lateness only once all are inserted.
// `fleet` has each robot's depot, first for the routes of `start`.
Visits search_routes(const Problem& problem, const Visits& start, const std::vector<int>& fleet,
                     Annealing& annealing, Random& random);

}  // namespace mompda
