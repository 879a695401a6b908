#pragma once

#include "common/problem.h"
#include "common/random.h"
#include "evaluator/plan.h"
#include "search/annealing.h"
#include "search/flow/network.h"

namespace mompda {

// The share of the tasks that lie in tours: long runs that one crew serves alone, and in which so
// little grows that the shortest way is also the quickest.
double share_in_tours(const Network& network);

// Shortens those runs, and returns the plan if that made it faster. The annealing only counts.
Solution search_tours(const Problem& problem, Solution plan, Annealing& annealing, Random& random);

}  // namespace mompda
