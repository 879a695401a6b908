#include "evaluator/plan.h"

#include <algorithm>
#include <map>
#include <utility>

namespace mompda {

std::vector<int> task_order(const Solution& solution) {
  std::vector<int> order;
  for (const Leg& leg : solution.legs) {
    if (order.empty() || order.back() != leg.task) order.push_back(leg.task);
  }
  return order;
}

std::vector<int> robots_by_depot(const Problem& problem, const Solution& solution) {
  std::vector<int> robots(problem.num_depots());
  for (const Leg& leg : solution.legs) {
    if (leg.origin >= problem.num_tasks()) robots[leg.origin - problem.num_tasks()] += leg.count;
  }
  return robots;
}

Schedule schedule_of(const Problem& problem, const Solution& solution) {
  if (solution.assignment) return solution.assignment->schedule;
  Schedule result;
  std::vector<double> time(problem.num_places(), kNever);
  std::map<std::pair<int, int>, std::vector<int>> standing;  // by place and kind
  const std::vector<int> fleet = robots_by_depot(problem, solution);
  for (int depot = 0; depot < problem.num_depots(); ++depot) {
    time[problem.place_of(depot)] = problem.depot(depot).ready_time;
    for (int robot = 0; robot < fleet[depot]; ++robot) {
      standing[{problem.place_of(depot), problem.depot(depot).kind}].push_back(
          static_cast<int>(result.routes.size()));
      result.routes.push_back({depot, {}, {}});
    }
  }
  for (auto leg = solution.legs.begin(); leg != solution.legs.end();) {
    const int task = leg->task;
    double work = problem.task(task).demand, ability = 0, latest = 0;
    for (; leg != solution.legs.end() && leg->task == task; ++leg) {
      const double arrival = time[leg->origin] + problem.travel(leg->kind, leg->origin, task);
      const double brought = leg->count * problem.kind(leg->kind).ability;
      work += brought * arrival;
      ability += brought;
      latest = std::max(latest, arrival);
      const auto from = standing.find({leg->origin, leg->kind});
      std::vector<int>& crew = standing[{task, leg->kind}];
      for (int moved = 0; moved < leg->count; ++moved) {
        crew.push_back(from->second.back());
        from->second.pop_back();
        result.routes[crew.back()].tasks.push_back(task);
        result.routes[crew.back()].arrivals.push_back(arrival);
      }
      if (from->second.empty()) standing.erase(from);
    }
    time[task] = std::max(latest, work / (ability - problem.task(task).growth_rate));
  }
  result.completions.assign(time.begin(), time.begin() + problem.num_tasks());
  return result;
}

double parallelism(const Problem& problem, const Solution& solution) {
  double visits = 0;
  for (const Leg& leg : solution.legs) visits += leg.count;
  return visits > 0 ? 1.0 * solution.robots_used * problem.num_tasks() / visits : 1;
}

}  // namespace mompda
