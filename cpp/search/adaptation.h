#pragma once

#include <cstdint>
#include <vector>

#include "common/halt.h"
#include "common/problem.h"
#include "evaluator/plan.h"

namespace mompda {

// A robot's part in a plan that may no longer fit the mission or the fleet.
struct Itinerary {
  struct Entry {
    int task;
    Instructions instructions;
  };
  int depot;
  std::vector<Entry> entries;
};

// Reads a robot's refills off the stations among its stops. If it is `strict`, it makes no others.
Itinerary itinerary_of(const Problem& problem, int depot, const std::vector<int>& stops,
                       bool strict);

// In all of these, `preference` lists the depot of every robot, best first.

// Returns the depot of each of a plan's routes, and then of the best idle robots, up to `robots`.
std::vector<int> fleet_of(const Problem& problem, const Plan& plan, int robots,
                          const std::vector<int>& preference);

// Makes a plan of itineraries, and finds a crew for each task whose own is too weak. `order` lists
// every task, and each itinerary is taken in that order. Returns no plan if it is halted.
Plan adopt(const Problem& problem, std::vector<Itinerary> itineraries,
           const std::vector<int>& order, int robots, const std::vector<int>& preference,
           const Halt& halt);

// Turns a plan into one for another number of robots.
Plan resize(const Problem& problem, const Plan& parent, int robots,
            const std::vector<int>& preference, std::uint64_t seed, const Halt& halt);

}  // namespace mompda
