#pragma once

#include <vector>

#include "common/halt.h"
#include "common/problem.h"
#include "evaluator/plan.h"

namespace mompda {

// Returns the best of some greedy plans for `fleet`, which has each robot's depot. With a
// `crew_size_factor` of 1, each crew spends the fewest robot-seconds on its task. There is no plan
// if it is halted, unless it is `urgent`.
Plan first_plan(const Problem& problem, const std::vector<int>& fleet, double crew_size_factor,
                int threads, const Halt& halt, bool urgent);

}  // namespace mompda
