#pragma once

#include <cstdint>
#include <vector>

#include "common/halt.h"
#include "common/problem.h"
#include "evaluator/plan.h"
#include "search/annealing.h"

namespace mompda {

// How the outer loop wants one offspring made.
struct Recipe {
  int robots;
  const Solution* parent;  // none: build one greedily
  double boldness;         // of that build
  Effort effort;
  double forest_share;  // of the effort; the flow search gets the rest
  double heat;  // the starting temperature, relative to what travel costs at an average task
  std::uint64_t seed;
  int threads = 1;  // with more than one, a seed no longer fixes the annealing
};

struct Offspring {
  Solution solution;  // its makespan is kNever if none was found
  std::int64_t evaluations = 0;
};

// Adapts the parent to the fleet size, then anneals it. An `urgent` build ignores the halt, so that
// there is always one plan.
Offspring breed(const Problem& problem, const Recipe& recipe, const std::vector<int>& preference,
                const Halt& halt, bool urgent);

}  // namespace mompda
