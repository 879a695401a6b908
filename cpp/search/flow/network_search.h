#pragma once

#include "annealing.h"
#include "network.h"
#include "random.h"
#include "solution.h"

namespace mompda {

// Anneals a network, and returns the plan with the least makespan that it met.
Solution search_network(Network& network, Annealing& annealing, Random& random);

}  // namespace mompda
