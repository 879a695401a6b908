#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "common/halt.h"
#include "common/problem.h"
#include "evaluator/plan.h"
#include "search/annealing.h"

namespace mompda {

// About what the flow search manages. It sets how time is divided, not how much is used.
inline constexpr double kStepsPerSecond = 4e6;

// How the outer loop wants one offspring made.
struct Recipe {
  int robots;
  const Plan* parent;       // none: build one greedily
  double crew_size_factor;  // of that build
  Effort effort;
  double coarse_share;  // of the effort, for a search that reshapes the plan, if one suits it
  double temperature;   // at the start, relative to what travel costs at an average task
  std::uint64_t seed;
  int threads = 1;  // with more than one, a seed no longer fixes the annealing
};

using StepsBySearch = std::map<std::string, std::int64_t>;

struct Offspring {
  Plan plan;
  std::int64_t evaluations = 0;
  StepsBySearch steps;
};

// Adapts the parent to the fleet size, then runs the searches that suit it. `preference` lists the
// depot of every robot, best first. An `urgent` build ignores the halt, so that there is always one
// plan.
Offspring breed(const Problem& problem, const Recipe& recipe, const std::vector<int>& preference,
                const Halt& halt, bool urgent);

// Whether the flow times a plan as the evaluator does. If not, a rule binds that it does not model.
bool fits_flow(const Problem& problem, const Plan& plan);

}  // namespace mompda
