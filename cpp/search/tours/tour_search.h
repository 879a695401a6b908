#pragma once

#include "common/problem.h"
#include "common/random.h"
#include "evaluator/plan.h"
#include "search/annealing.h"
#include "search/flow/network.h"

namespace mompda {

// Of some tasks together, over the ability that serves them. Their order then hardly changes the
// work.
inline constexpr double kNegligibleGrowth = 0.1;

// The share of the tasks that lie in tours: long runs that one crew serves alone, and in which so
// little grows that the shortest way is also the quickest.
double share_in_tours(const Network& network);

// Shortens those runs, and returns the visits with them. The annealing only counts.
Visits search_tours(const Network& network, Annealing& annealing, Random& random);

}  // namespace mompda
