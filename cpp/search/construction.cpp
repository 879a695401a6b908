#include "search/construction.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/parallel.h"
#include "evaluator/evaluator.h"
#include "search/annealing.h"
#include "search/dispatcher.h"
#include "search/greedy_rules.h"
#include "search/tour_splitting.h"

namespace mompda {
namespace {

// Each choice looks at this many of the most urgent open tasks, and at those nearby, which keeps a
// build near linear.
constexpr std::size_t kCandidates = 600;
constexpr double kLastTravelWeight = 0.2;  // in the running mean of the travel between tasks
constexpr int kMostFinders = 4;  // threads; more would be done long before the greedy plan
constexpr std::size_t kTasksPerLook = 16;  // at the clock

constexpr double kDamageCrews =
    2;  // times the crew size factor: for damage, larger crews do better

// Which tasks go before all that the rule prefers.
enum class First { kNone, kDue, kHeavy };

// The tasks that have no crew yet.
template <class Rule>
class OpenTasks {
 public:
  OpenTasks(const Problem& problem, const Rule& rule, First first)
      : problem_(problem),
        rule_(rule),
        first_(first),
        tasks_(problem.num_tasks()),
        served_(problem.num_tasks()) {
    std::iota(tasks_.begin(), tasks_.end(), 0);
    std::vector<std::pair<double, double>> keys;
    for (int task : tasks_) {
      const double cost = rule.cost(task);
      keys.emplace_back(turn(task), std::isnan(cost) ? 0 : cost);
    }
    std::stable_sort(tasks_.begin(), tasks_.end(), [&](int a, int b) { return keys[a] > keys[b]; });
  }

  std::size_t size() const { return tasks_.size(); }

  int take_next(const Leader& leader) {
    int best = tasks_.back();
    double least = kNever;
    const auto consider = [&](int task) {
      const double cost = rule_.cost(task, leader);
      if (!(cost < least) || served_[task]) return;
      least = cost;
      best = task;
    };
    if (turn(best) == kNever) {
      std::for_each(tasks_.end() - std::min(size(), kCandidates), tasks_.end(), consider);
      if (size() > kCandidates && problem_.is_task(leader.place)) {
        for (int near : problem_.neighbours(leader.place)) consider(near);
      }
    }
    served_[best] = true;
    tasks_.erase(std::find(tasks_.rbegin(), tasks_.rend(), best).base() - 1);
    return best;
  }

 private:
  // Tasks are taken in ascending order of this. Where it is kNever, the rule decides.
  double turn(int task) const {
    if (first_ == First::kNone || problem_.task(task).is_optional()) return kNever;
    if (first_ == First::kHeavy) return -problem_.task(task).weight;
    // A task that only some robots may serve is due at once, before others take those robots away.
    for (int kind = 0; problem_.rules().barred && kind < problem_.num_kinds(); ++kind) {
      if (!problem_.kind(kind).may_serve(task)) return 0;
    }
    return problem_.task(task).deadline;
  }

  const Problem& problem_;
  const Rule& rule_;
  const First first_;
  std::vector<int> tasks_;    // the most urgent at the back
  std::vector<char> served_;  // by task
};

// Adds visits by which each group ends at the optional task where holding saves the most.
Visits with_holds(const Problem& problem, Visits visits, const std::vector<Group>& groups) {
  std::vector<int> room;  // by task
  for (int task = 0; task < problem.num_tasks(); ++task)
    room.push_back(problem.task(task).is_optional() ? problem.task(task).max_crew : 0);
  for (const Visit& visit : visits) room[visit.task] = 0;
  const std::size_t first_hold = visits.size();
  for (const Group& group : groups) {
    int best = -1;
    double most = 0;
    for (int task = 0; task < problem.num_tasks(); ++task) {
      if (room[task] == 0) continue;
      const double arrival = group.state.time + problem.travel(group.kind, group.state.place, task);
      const double seconds = std::max(0.0, problem.task(task).cutoff - arrival);
      if (const double saved = problem.task(task).weight * seconds * seconds; saved > most) {
        most = saved;
        best = task;
      }
    }
    if (best < 0) continue;
    const int count = std::min(group.count, room[best]);
    room[best] -= count;
    visits.push_back({{group.state.place, best, group.kind, count}, group.robot});
  }
  std::stable_sort(visits.begin() + first_hold, visits.end(),
                   [](auto& a, auto& b) { return a.task < b.task; });
  return visits;
}

template <class Rule>
Plan construct(const Problem& problem, const std::vector<int>& fleet, Rule rule, First first,
               const Halt* halt) {
  Dispatcher dispatcher(problem, groups_at_start(problem, fleet));
  const double total = dispatcher.ability();
  const double mean_ability = total / static_cast<double>(fleet.size());
  double crew = mean_ability;
  OpenTasks open(problem, rule, first);
  double mean_travel = 0;
  while (open.size() > 0) {
    if (halt && open.size() % kTasksPerLook == 0 && halt->due()) return {};
    const Group leader =
        *std::min_element(dispatcher.groups().begin(), dispatcher.groups().end(),
                          [](auto& a, auto& b) { return a.state.time < b.state.time; });
    const double even_share = total / static_cast<double>(open.size());
    const int task = open.take_next({leader.kind, leader.state.place, leader.state.time, crew});
    double travel = problem.travel(leader.kind, leader.state.place, task);
    if (travel == kNever) travel = mean_travel;
    mean_travel += (dispatcher.visits().empty() ? 1 : kLastTravelWeight) * (travel - mean_travel);

    const Task& goal = problem.task(task);
    const double arrival = leader.state.time + travel;
    const double backlog = goal.demand + goal.growth_rate * arrival;
    crew = std::max(even_share, rule.crew_for(task, arrival, mean_travel));
    if (first != First::kNone && goal.deadline > arrival && goal.deadline < kNever)
      crew = std::max(crew, goal.growth_rate + backlog / (goal.deadline - arrival));
    crew = std::min(crew, total);
    const bool has_time =
        !goal.is_optional() || backlog < (total - goal.growth_rate) * (goal.cutoff - arrival);
    if (has_time) dispatcher.serve(task, crew);
    if (dispatcher.overflowed()) return {};
    crew = std::min(crew, goal.max_crew * mean_ability);
  }
  return evaluate(problem, with_holds(problem, dispatcher.visits(), dispatcher.groups()));
}

Plan greedy_plan(const Problem& problem, const std::vector<int>& fleet, double crew_size_factor,
                 First first, const Halt& halt, bool urgent) {
  double ability = 0;
  for (const Group& group : groups_at_start(problem, fleet))
    ability += group.count * problem.kind(group.kind).ability;
  const MakespanRule quickest(problem, ability / static_cast<double>(fleet.size()),
                              crew_size_factor);
  if (!problem.objective().damage)
    return construct(problem, fleet, quickest, first, urgent ? nullptr : &halt);
  const DamageRule rule(problem, fleet, crew_size_factor * kDamageCrews);
  Plan plan = construct(problem, fleet, rule, first, urgent ? nullptr : &halt);
  if (problem.objective().horizon < kNever)  // a task that no crew can finish may matter most
    keep_better(plan, evaluate(problem, with_holds(problem, {}, groups_at_start(problem, fleet))));
  else  // putting light tasks off lets them grow out of all bounds
    keep_better(plan, construct(problem, fleet, quickest, first, &halt));
  return plan;
}

}  // namespace

Plan first_plan(const Problem& problem, const std::vector<int>& fleet, double crew_size_factor,
                int threads, const Halt& halt, bool urgent) {
  Plan plan;
  // Meanwhile any other threads find the neighbours, which the tour will need.
  const int to_find = threads > 1 && is_large(problem) ? problem.num_tasks() : 0;
  in_parallel(1 + to_find, std::min(threads, kMostFinders), [&](std::size_t job) {
    if (job == 0)
      plan = greedy_plan(problem, fleet, crew_size_factor, First::kNone, halt, urgent);
    else if (!halt.due())
      problem.neighbours(static_cast<int>(job) - 1);
  });
  // In a smaller mission the forest search soon replaces the routes.
  if (is_large(problem) && plan.score.exists() && plan.refills == 0 && !problem.objective().damage)
    keep_better(plan, split_tour(problem, fleet, plan.score.makespan, halt));
  if (plan.score.lateness > 0 || problem.rules().barred)
    keep_better(plan, greedy_plan(problem, fleet, crew_size_factor, First::kDue, halt, false));
  if (plan.score.tasks_left > 0)  // a fleet that moves as one finishes whatever it can
    keep_better(plan, greedy_plan(problem, fleet, kNever, First::kDue, halt, false));
  if (plan.score.tasks_left > 0 && problem.rules().unlike_weights)
    keep_better(plan, greedy_plan(problem, fleet, kNever, First::kHeavy, halt, false));
  return plan;
}

}  // namespace mompda
