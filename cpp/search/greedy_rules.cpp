#include "search/greedy_rules.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "search/dispatcher.h"

namespace mompda {
namespace {

// A task that does not grow counts as growing by these shares of the mean growth rate and of a
// robot's ability, so that such tasks too are taken nearest first.
constexpr double kOfMeanGrowth = 0.01, kOfAbility = 0.001;
// Over the time for the first demands alone: a guess of a mission's length, with growth and travel.
constexpr double kMissionLength = 4;
// Times a task's growth up to the horizon, which counts as demand that it has already. Growth
// does damage, and it is also work that keeps robots from other tasks.
constexpr double kForesight = 2;

}  // namespace

MakespanRule::MakespanRule(const Problem& problem, double robot_ability, double crew_size_factor)
    : problem_(problem), crew_size_factor_(crew_size_factor) {
  double mean_growth = 0;
  for (int task = 0; task < problem.num_tasks(); ++task)
    mean_growth += problem.task(task).growth_rate / problem.num_tasks();
  const double least_growth = kOfMeanGrowth * mean_growth + kOfAbility * robot_ability;
  for (int task = 0; task < problem.num_tasks(); ++task)
    slowness_.push_back(1 / (problem.task(task).growth_rate + least_growth));
}

// The ability that spends the fewest robot-seconds: P spends P * (travel + backlog / (P - growth)).
double MakespanRule::crew_for(int task, double arrival, double travel) {
  if (!(travel > 0)) return kNever;
  const Task& goal = problem_.task(task);
  const double backlog = goal.demand + goal.growth_rate * arrival;
  return goal.growth_rate + crew_size_factor_ * std::sqrt(goal.growth_rate * backlog / travel);
}

DamageRule::DamageRule(const Problem& problem, const std::vector<int>& fleet,
                       double crew_size_factor)
    : problem_(problem), crew_size_factor_(crew_size_factor), end_(problem.objective().horizon) {
  std::map<int, int> counts;  // by kind
  double ability = 0;
  for (int depot : fleet) {
    ++counts[problem.depot(depot).kind];
    ability += problem.kind(problem.depot(depot).kind).ability;
  }
  double demand = 0;
  for (int index = 0; index < problem.num_tasks(); ++index) {
    const Task& task = problem.task(index);
    double lasting = 0;
    for (const auto& [kind, count] : counts)
      lasting += count * lasting_ability(problem, kind, index);
    abilities_.push_back(lasting > 0 ? lasting : ability);  // with no station, first loads do all
    demand += task.demand;
    weighted_demand_ += task.weight * task.demand;
    weighted_growth_ += task.weight * task.growth_rate;
  }
  if (end_ == kNever) end_ = kMissionLength * demand / ability;
}

double DamageRule::cost(int task, double arrival, double travel) const {
  const Task& goal = problem_.task(task);
  const double ability = abilities_[task];
  if (arrival >= goal.cutoff || !outpaces(ability, goal.growth_rate)) return kNever;
  const double backlog = goal.demand + goal.growth_rate * arrival;
  const double surplus = std::min(surplus_for(task, arrival, travel), ability - goal.growth_rate);
  const double work = (goal.growth_rate + surplus) * (travel + backlog / surplus);
  const double to_come = goal.growth_rate * std::max(0.0, end_ - arrival);
  return work / ability / (goal.weight * (backlog + kForesight * to_come));
}

double DamageRule::crew_for(int task, double arrival, double travel) {
  const Task& goal = problem_.task(task);
  weighted_demand_ -= goal.weight * goal.demand;
  weighted_growth_ -= goal.weight * goal.growth_rate;
  return goal.growth_rate + crew_size_factor_ * surplus_for(task, arrival, travel);
}

// A larger surplus s lowers the task's own damage, weight * backlog^2 / (2 s). Each ability-second
// that it takes, of (growth + s) * (travel + backlog / s), keeps the other tasks waiting.
double DamageRule::surplus_for(int index, double arrival, double travel) const {
  const Task& task = problem_.task(index);
  const double price = (weighted_demand_ + weighted_growth_ * arrival) / abilities_[index];
  if (!(price * travel > 0)) return kNever;
  const double backlog = task.demand + task.growth_rate * arrival;
  return std::sqrt(backlog * (task.weight * backlog / 2 + price * task.growth_rate) /
                   (price * travel));
}

}  // namespace mompda
