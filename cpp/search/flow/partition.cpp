#include "search/flow/partition.h"

#include <algorithm>
#include <cmath>

namespace mompda {
namespace {

constexpr double kLeastSize = 0.8;  // of a part, over the mean
constexpr int kPreference = 2;      // for parts in space, which also keep near tasks together
constexpr int kFewRoutes = 6;       // a part

// Keeps each route whole, and cuts across the line between two tasks.
std::vector<int> in_space(const Network& network, int count, Random& random) {
  const Problem& problem = network.problem();
  const int tasks = problem.num_tasks(), from = random.below(tasks), to = random.below(tasks);
  struct Route {
    double along = 0;  // the line
    int size = 0, part = 0;
  };
  std::vector<Route> routes;
  std::vector<int> route_of(tasks);
  for (int rank = tasks - 1; rank >= 0; --rank) {
    const int task = network.task_at(rank);
    const int next = network.has_crew(task) ? network.node(task).out[0].place : network.sink();
    if (next == network.sink()) routes.emplace_back();
    route_of[task] = next == network.sink() ? static_cast<int>(routes.size()) - 1 : route_of[next];
    Route& route = routes[route_of[task]];
    const double along = problem.length(task, from) - problem.length(task, to);
    if (std::isfinite(along)) route.along += along;
    ++route.size;
  }
  std::vector<Route*> sorted;
  for (Route& route : routes) {
    route.along /= route.size;
    sorted.push_back(&route);
  }
  std::sort(sorted.begin(), sorted.end(), [](auto* a, auto* b) { return a->along < b->along; });
  int before = 0;
  for (Route* route : sorted) {
    route->part = (before + route->size / 2) * count / tasks;
    before += route->size;
  }
  std::vector<int> parts(tasks);
  for (int task = 0; task < tasks; ++task) parts[task] = routes[route_of[task]].part;
  return parts;
}

// For a few large crews, which cross the whole mission.
std::vector<int> in_time(const Network& network, int count, Random& random) {
  const int tasks = network.problem().num_tasks(), offset = random.below(tasks);
  std::vector<int> parts(tasks);
  for (int task = 0; task < tasks; ++task)
    parts[task] = (network.rank(task) + offset) % tasks * count / tasks;
  return parts;
}

int legs_between(const Network& network, const std::vector<int>& parts) {
  const int tasks = network.problem().num_tasks();
  int legs = 0;
  for (int task = 0; task < tasks; ++task) {
    for (const Network::Link& link : network.node(task).in)
      legs += link.place < tasks && parts[link.place] != parts[task];
  }
  return legs;
}

bool are_even(const std::vector<int>& parts, int count) {
  const double least = kLeastSize * static_cast<double>(parts.size()) / count;
  for (int part = 0; part < count; ++part) {
    if (static_cast<double>(std::count(parts.begin(), parts.end(), part)) < least) return false;
  }
  return true;
}

// Then a cut in space keeps falling between the same routes, which could never trade work.
bool has_few_routes(const Network& network, int count) {
  int routes = 0;
  for (int task : network.open()) routes += network.node(task).finishers > 0;
  return routes < kFewRoutes * count;
}

}  // namespace

std::vector<int> partition(const Network& network, int count, Random& random) {
  std::vector<int> time = in_time(network, count, random);
  if (random.coin() && has_few_routes(network, count)) return time;
  std::vector<int> space = in_space(network, count, random);
  const bool spatial = are_even(space, count) &&
                       legs_between(network, space) <= kPreference * legs_between(network, time);
  return spatial ? space : time;
}

}  // namespace mompda
