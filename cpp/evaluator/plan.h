#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "common/problem.h"
#include "common/score.h"

namespace mompda {

// `count` robots of one kind that go from a place to a task together.
struct Leg {
  int origin, task, kind, count;
};

// What a robot takes on before a task. One that could do no work there always refills.
enum class Refill : std::uint8_t {
  kIfShort,  // whatever it lacks for its share of the work
  kNothing,
  kPayload,
  kEnergy,
  kNeverAgain,  // nothing, and it keeps only the energy to get home
};

// How robots go about a task.
struct Instructions {
  Refill refill = Refill::kIfShort;  // before the first trip
  bool even_if_done = false;         // the paper's robots complete a trip that has become useless
  int most_trips = 0;                // 0: they come back until the task is done
};

// Alike robots need no names for as long as they have the same supplies, so the size of a plan
// need not grow with its crews.
inline constexpr int kUnnamed = -1;

// Robots that serve a task together. A robot with a name goes alone.
struct Visit : Leg {
  int robot = kUnnamed;
  Instructions instructions = {};
};

// The visits to a task stand together, after those to the tasks that its crew comes from.
using Visits = std::vector<Visit>;

// What the evaluator has made of some visits.
struct Plan {
  Visits visits;  // those that take place; a task with none is left
  Score score;
  int robots_used = 0;
  int refills = 0;
  // By task, whatever the objective. A task that is left or held has no completion.
  std::vector<double> completions, damages;
};

inline void keep_better(Plan& best, Plan other) {
  if (other.score.beats(best.score)) best = std::move(other);
}

// One robot's share of the visits.
struct Route {
  int depot;
  std::vector<int> visits;  // indexes
};

// Follows single robots through the visits. Named ones keep the order of their names.
std::vector<Route> routes_of(const Problem& problem, const Visits& visits);

// Returns the same visits by single robots, each named by the index of its route.
Visits with_names(const Problem& problem, const Visits& visits);

// The tasks in the order of their visits, and then those that have none.
std::vector<int> task_order(const Problem& problem, const Visits& visits);

// The robots used over the size of the average crew: 1 if they all move as one.
double parallelism(const Plan& plan);

}  // namespace mompda
