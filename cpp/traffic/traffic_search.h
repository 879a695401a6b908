#pragma once

#include <cstdint>
#include <vector>

#include "common/halt.h"
#include "traffic/traffic_plan.h"

namespace mompda {

// A robot's part in a plan that ignores traffic.
struct PlannedRoute {
  int robot;
  std::vector<int> stops;  // its tasks and stations, as places of the Problem
};

// Returns the best tracks found for a plan in about so many steps of `search`, which must outlive
// them. `order` has every task, in an order that all routes keep. The first tracks are found
// however many steps they take, and whether or not the halt is due.
TrafficPlan search_traffic(const Mission& mission, WaySearch& search,
                           const std::vector<PlannedRoute>& routes, const std::vector<int>& order,
                           std::int64_t steps, std::uint64_t seed, const Halt& halt);

}  // namespace mompda
