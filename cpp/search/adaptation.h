#pragma once

#include <vector>

#include "common/halt.h"
#include "common/problem.h"
#include "common/random.h"
#include "common/schedule.h"
#include "evaluator/plan.h"

namespace mompda {

// Makes a plan of routes that no longer fit: tasks without a sufficient crew are inserted where
// they cost least. `order` lists every task, and each route is taken in that order.
Solution adopt(const Problem& problem, std::vector<Route> routes, std::vector<int> order,
               int robot_limit, const Halt& halt);

// Turns a plan into one for another number of robots. `preference` lists the depot of every robot,
// best first.
Solution resize(const Problem& problem, const Solution& parent, int robots,
                const std::vector<int>& preference, Random& random, const Halt& halt);

}  // namespace mompda
