#include "evaluator/plan.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace mompda {

std::vector<Route> routes_of(const Problem& problem, const Visits& visits) {
  int names = 0;
  for (const Visit& visit : visits) names = std::max(names, visit.robot + 1);
  std::vector<Route> routes(names);
  std::map<std::pair<int, int>, std::vector<int>> standing;  // unnamed robots, by place and kind
  for (int index = 0; index < static_cast<int>(visits.size()); ++index) {
    const Visit& visit = visits[index];
    if (visit.robot != kUnnamed) {
      Route& route = routes[visit.robot];
      if (route.visits.empty()) route.depot = problem.depot_at(visit.origin);
      route.visits.push_back(index);
      continue;
    }
    std::vector<int>& there = standing[{visit.origin, visit.kind}];
    std::vector<int>& crew = standing[{visit.task, visit.kind}];
    for (int moved = 0; moved < visit.count; ++moved) {
      if (!problem.is_task(visit.origin)) {
        there.push_back(static_cast<int>(routes.size()));
        routes.push_back({problem.depot_at(visit.origin), {}});
      }
      crew.push_back(there.back());
      there.pop_back();
      routes[crew.back()].visits.push_back(index);
    }
    if (there.empty()) standing.erase({visit.origin, visit.kind});
  }
  const auto idle = [](const Route& route) { return route.visits.empty(); };
  routes.erase(std::remove_if(routes.begin(), routes.end(), idle), routes.end());
  return routes;
}

Visits with_names(const Problem& problem, const Visits& visits) {
  std::vector<int> next = {0};  // by visit: where its next robot goes in the result
  for (const Visit& visit : visits) next.push_back(next.back() + visit.count);
  Visits named(next.back());
  int robot = 0;
  for (const Route& route : routes_of(problem, visits)) {
    for (int index : route.visits) {
      Visit& visit = named[next[index]++];
      visit = visits[index];
      visit.count = 1;
      visit.robot = robot;
    }
    ++robot;
  }
  return named;
}

std::vector<int> task_order(const Problem& problem, const Visits& visits) {
  std::vector<int> order;
  std::vector<char> served(problem.num_tasks());
  for (const Visit& visit : visits) {
    if (!std::exchange(served[visit.task], true)) order.push_back(visit.task);
  }
  for (int task = 0; task < problem.num_tasks(); ++task) {
    if (!served[task]) order.push_back(task);
  }
  return order;
}

double parallelism(const Plan& plan) {
  double visits = 0;
  int served = 0;
  int last = -1;
  for (const Visit& visit : plan.visits) {
    visits += visit.count;
    if (std::exchange(last, visit.task) != visit.task) ++served;
  }
  return visits > 0 ? 1.0 * plan.robots_used * served / visits : 1;
}

}  // namespace mompda
