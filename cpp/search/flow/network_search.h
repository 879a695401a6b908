#pragma once

#include "common/random.h"
#include "evaluator/plan.h"
#include "search/annealing.h"
#include "search/flow/network.h"

namespace mompda {

// Anneals a network, and returns the best visits that it met. Several threads
// each take a part of it.
Visits search_network(Network& network, Annealing& annealing, Random& random, int threads);

}  // namespace mompda
