#include "search/adaptation.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "search/flow/insertion.h"
#include "search/flow/network.h"

namespace mompda {
namespace {

double ability_of(const Problem& problem, const Route& route) {
  return problem.kind(problem.depot(route.depot).kind).ability;
}

std::vector<double> crew_abilities(const Problem& problem, const std::vector<Route>& routes) {
  std::vector<double> crew(problem.num_tasks());
  for (const Route& route : routes) {
    for (int task : route.tasks) crew[task] += ability_of(problem, route);
  }
  return crew;
}

template <class Predicate>
void drop_visits(Route& route, const Predicate& unwanted) {
  route.tasks.erase(std::remove_if(route.tasks.begin(), route.tasks.end(), unwanted),
                    route.tasks.end());
}

// Takes away the robots that their crews miss least, give or take some luck.
void dismiss(const Problem& problem, Schedule& plan, std::size_t robots, Random& random,
             const Halt& halt) {
  std::vector<Route>& routes = plan.routes;
  std::vector<double> crew = crew_abilities(problem, routes);
  while (routes.size() > robots && !halt.due()) {
    auto chosen = routes.begin();
    double least = kNever;
    for (auto route = routes.begin(); route != routes.end(); ++route) {
      const double ability = ability_of(problem, *route);
      double loss = 0;
      for (std::size_t stop = 0; stop < route->tasks.size(); ++stop) {
        const int task = route->tasks[stop];
        const double rest = crew[task] - ability - problem.task(task).growth_rate;
        const double share = 1 - route->arrivals[stop] / std::max(plan.completions[task], 1e-300);
        loss += share * ability / std::max(rest, 0.05 * ability);
      }
      loss *= 1 + 0.5 * random.unit();
      if (loss < least) least = loss, chosen = route;
    }
    for (int task : chosen->tasks) crew[task] -= ability_of(problem, *chosen);
    routes.erase(chosen);
  }
  routes.resize(robots);
}

// Adds the best idle robots, each on the route of a robot that finishes late.
void enlist(const Problem& problem, Schedule& plan, std::size_t robots,
            const std::vector<int>& preference, Random& random) {
  std::vector<Route>& routes = plan.routes;
  std::vector<int> busy(problem.num_depots());
  for (const Route& route : routes) ++busy[route.depot];
  const std::size_t veterans = routes.size();
  for (int depot : preference) {
    if (routes.size() >= robots) break;
    if (busy[depot]-- > 0) continue;
    const Route &a = routes[random.below(veterans)], &b = routes[random.below(veterans)];
    Route recruit = plan.completions[a.tasks.back()] > plan.completions[b.tasks.back()] ? a : b;
    recruit.depot = depot;
    routes.push_back(std::move(recruit));
  }
}

std::vector<Leg> legs_of(const Problem& problem, const std::vector<Route>& routes,
                         const std::vector<int>& order) {
  std::vector<std::vector<Leg>> by_task(order.size());
  for (const Route& route : routes) {
    int origin = problem.place_of(route.depot);
    const int kind = problem.depot(route.depot).kind;
    for (int task : route.tasks) {
      std::vector<Leg>& legs = by_task[task];
      const auto same = std::find_if(legs.begin(), legs.end(), [&](auto& leg) {
        return leg.origin == origin && leg.kind == kind;
      });
      if (same == legs.end())
        legs.push_back({origin, task, kind, 1});
      else
        ++same->count;
      origin = task;
    }
  }
  std::vector<Leg> legs;
  for (int task : order) legs.insert(legs.end(), by_task[task].begin(), by_task[task].end());
  return legs;
}

}  // namespace

Solution adopt(const Problem& problem, std::vector<Route> routes, std::vector<int> order,
               int robot_limit, const Halt& halt) {
  std::vector<int> rank(order.size());
  for (std::size_t index = 0; index < order.size(); ++index)
    rank[order[index]] = static_cast<int>(index);
  const auto earlier = [&](int a, int b) { return rank[a] < rank[b]; };
  for (Route& route : routes) {
    if (!std::is_sorted(route.tasks.begin(), route.tasks.end(), earlier))
      std::sort(route.tasks.begin(), route.tasks.end(), earlier);
    route.tasks.erase(std::unique(route.tasks.begin(), route.tasks.end()), route.tasks.end());
    const int kind = problem.depot(route.depot).kind, start = problem.place_of(route.depot);
    drop_visits(route, [&](int task) { return problem.travel(kind, start, task) == kNever; });
  }
  const std::vector<double> crew = crew_abilities(problem, routes);
  const auto short_handed = [&](int task) {
    return !outpaces(crew[task], problem.task(task).growth_rate);
  };
  for (Route& route : routes) drop_visits(route, short_handed);
  if (halt.due()) return {};

  Network network(problem, legs_of(problem, routes, order), order, robot_limit);
  if (!network.feasible()) return {};
  for (int task : order) {
    if (short_handed(task) && (halt.due() || !insert(network, task))) return {};
  }
  return network.solution();
}

Solution resize(const Problem& problem, const Solution& parent, int robots,
                const std::vector<int>& preference, Random& random, const Halt& halt) {
  Schedule plan = schedule_of(problem, parent);
  if (robots < parent.robots_used)
    dismiss(problem, plan, robots, random, halt);
  else
    enlist(problem, plan, robots, preference, random);
  return adopt(problem, std::move(plan.routes), task_order(parent), robots, halt);
}

}  // namespace mompda
