#pragma once

#include <vector>

#include "common/halt.h"
#include "common/problem.h"
#include "evaluator/plan.h"

namespace mompda {

// Builds a plan for `fleet` (each robot's depot) by cutting one tour of all the tasks into
// stretches, each for a crew that goes straight there. It suits tasks that lie far apart and grow
// slowly. Returns no plan unless it finds one that finishes before `to_beat`.
Plan split_tour(const Problem& problem, const std::vector<int>& fleet, double to_beat,
                const Halt& halt);

}  // namespace mompda
