#pragma once

#include "common/random.h"
#include "evaluator/plan.h"
#include "search/annealing.h"
#include "search/flow/network.h"

namespace mompda {

// Anneals a network, and returns the plan with the least makespan that it met. Several threads
// each take a part of it.
Solution search_network(Network& network, Annealing& annealing, Random& random, int threads);

}  // namespace mompda
