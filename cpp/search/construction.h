#pragma once

#include <vector>

#include "common/halt.h"
#include "common/problem.h"
#include "evaluator/plan.h"

namespace mompda {

// Builds a plan greedily for `fleet` (robots by depot). `boldness` scales the crews; 1 is the size
// that spends the fewest robot-seconds on each task. Returns no plan if it is halted or overflows.
Solution construct(const Problem& problem, const std::vector<int>& fleet, double boldness,
                   const Halt* halt);

}  // namespace mompda
