#pragma once

#include <vector>

#include "common/halt.h"
#include "common/problem.h"
#include "common/random.h"
#include "common/schedule.h"
#include "evaluator/plan.h"

namespace mompda {

// Builds a plan with limits greedily. `draft` gives the robots, and may give an order and some
// crews: those are kept wherever they can finish. `boldness` scales the other crews. Returns no
// plan if it is halted.
Solution staff(const Problem& problem, Assignment draft, double boldness, const Halt* halt);

// Reads the crews and refills off routes, which may have stations. Each is taken in `order`.
Assignment draft_of(const Problem& problem, const std::vector<Route>& routes,
                    std::vector<int> order);

// Gives a draft this many robots. `preference` lists the depot of every robot, best first.
void resize_fleet(Assignment& draft, int robots, const std::vector<int>& preference,
                  Random& random);

}  // namespace mompda
