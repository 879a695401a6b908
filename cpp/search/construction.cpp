#include "search/construction.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/parallel.h"
#include "evaluator/evaluator.h"
#include "search/annealing.h"
#include "search/dispatcher.h"
#include "search/tour_splitting.h"

namespace mompda {
namespace {

// Each choice looks at this many of the most urgent open tasks, and at those nearby, which keeps a
// build near linear.
constexpr std::size_t kCandidates = 600;
// A task that does not grow counts as growing by these shares of the mean growth rate and of a
// robot's ability, so that such tasks too are taken nearest first.
constexpr double kOfMeanGrowth = 0.01, kOfAbility = 0.001;
constexpr double kLastTravelWeight = 0.2;  // in the running mean of the travel between tasks
constexpr int kMostFinders = 4;  // threads; more would be done long before the greedy plan
constexpr std::size_t kTasksPerLook = 16;  // at the clock

// The tasks that have no crew yet.
class OpenTasks {
 public:
  OpenTasks(const Problem& problem, double robot_ability, bool due_first)
      : problem_(problem), due_first_(due_first), served_(problem.num_tasks()) {
    double mean_growth = 0;
    for (int task = 0; task < problem.num_tasks(); ++task)
      mean_growth += problem.task(task).growth_rate / problem.num_tasks();
    const double least_growth = kOfMeanGrowth * mean_growth + kOfAbility * robot_ability;
    for (int task = 0; task < problem.num_tasks(); ++task) {
      slowness_.push_back(1 / (problem.task(task).growth_rate + least_growth));
      tasks_.push_back(task);
    }
    const auto key = [&](int task) {
      const double value = problem.task(task).demand * slowness_[task];
      return std::pair(due_first ? due(task) : 0, std::isnan(value) ? 0 : value);
    };
    std::stable_sort(tasks_.begin(), tasks_.end(), [&](int a, int b) { return key(a) > key(b); });
  }

  std::size_t size() const { return tasks_.size(); }

  // Without travel, ascending demand over growth is the best order. Travel from `place` counts as
  // more demand: `loss` for each unit of length.
  int take_next(int place, double loss) {
    int best = tasks_.back();
    double least = kNever;
    const auto consider = [&](int task) {
      const double work = problem_.task(task).demand + loss * problem_.length(place, task);
      if (!(work * slowness_[task] < least) || served_[task]) return;
      least = work * slowness_[task];
      best = task;
    };
    if (!due_first_ || due(best) == kNever) {
      std::for_each(tasks_.end() - std::min(size(), kCandidates), tasks_.end(), consider);
      if (size() > kCandidates && problem_.is_task(place)) {
        for (int near : problem_.neighbours(place)) consider(near);
      }
    }
    served_[best] = true;
    tasks_.erase(std::find(tasks_.rbegin(), tasks_.rend(), best).base() - 1);
    return best;
  }

 private:
  // A task that only some robots may serve is due at once, before others take those robots away.
  double due(int task) const {
    for (int kind = 0; problem_.rules().barred && kind < problem_.num_kinds(); ++kind) {
      if (!problem_.kind(kind).may_serve(task)) return 0;
    }
    return problem_.task(task).deadline;
  }

  const Problem& problem_;
  const bool due_first_;
  std::vector<int> tasks_;        // the most urgent at the back
  std::vector<double> slowness_;  // by task: the inverse of its growth rate
  std::vector<char> served_;      // by task
};

// The ability that spends the fewest robot-seconds: P spends P * (travel + backlog / (P - growth)).
double thrifty_ability(const Task& task, double arrival, double travel, double crew_size_factor) {
  if (!(travel > 0)) return kNever;
  const double backlog = task.demand + task.growth_rate * arrival;
  return task.growth_rate + crew_size_factor * std::sqrt(task.growth_rate * backlog / travel);
}

Plan construct(const Problem& problem, const std::vector<int>& fleet, double crew_size_factor,
               bool due_first, const Halt* halt) {
  Dispatcher dispatcher(problem, groups_at_start(problem, fleet));
  const double total = dispatcher.ability();
  const double mean_ability = total / static_cast<double>(fleet.size());
  double crew = mean_ability;
  OpenTasks open(problem, crew, due_first);
  double mean_travel = 0;
  while (open.size() > 0) {
    if (halt && open.size() % kTasksPerLook == 0 && halt->due()) return {};
    const Group leader =
        *std::min_element(dispatcher.groups().begin(), dispatcher.groups().end(),
                          [](auto& a, auto& b) { return a.state.time < b.state.time; });
    const double even_share = total / static_cast<double>(open.size());
    const int task = open.take_next(leader.state.place, crew * problem.kind(leader.kind).pace);
    double travel = problem.travel(leader.kind, leader.state.place, task);
    if (travel == kNever) travel = mean_travel;
    mean_travel += (dispatcher.visits().empty() ? 1 : kLastTravelWeight) * (travel - mean_travel);

    const Task& goal = problem.task(task);
    const double arrival = leader.state.time + travel;
    crew = std::max(even_share, thrifty_ability(goal, arrival, mean_travel, crew_size_factor));
    if (due_first && goal.deadline > arrival && goal.deadline < kNever) {
      const double backlog = goal.demand + goal.growth_rate * arrival;
      crew = std::max(crew, goal.growth_rate + backlog / (goal.deadline - arrival));
    }
    crew = std::min(crew, total);
    dispatcher.serve(task, crew);
    if (dispatcher.overflowed()) return {};
    crew = std::min(crew, goal.max_crew * mean_ability);
  }
  return evaluate(problem, dispatcher.visits());
}

}  // namespace

Plan first_plan(const Problem& problem, const std::vector<int>& fleet, double crew_size_factor,
                int threads, const Halt& halt, bool urgent) {
  Plan plan;
  // Meanwhile any other threads find the neighbours, which the tour will need.
  const int to_find = threads > 1 && is_large(problem) ? problem.num_tasks() : 0;
  in_parallel(1 + to_find, std::min(threads, kMostFinders), [&](std::size_t job) {
    if (job == 0)
      plan = construct(problem, fleet, crew_size_factor, false, urgent ? nullptr : &halt);
    else if (!halt.due())
      problem.neighbours(static_cast<int>(job) - 1);
  });
  // In a smaller mission the forest search soon replaces the routes.
  if (is_large(problem) && plan.score.exists() && plan.refills == 0)
    keep_better(plan, split_tour(problem, fleet, plan.score.makespan, halt));
  if (plan.score.lateness > 0 || problem.rules().barred)
    keep_better(plan, construct(problem, fleet, crew_size_factor, true, &halt));
  if (plan.score.tasks_left > 0)  // a fleet that moves as one finishes whatever it can
    keep_better(plan, construct(problem, fleet, kNever, true, &halt));
  return plan;
}

}  // namespace mompda
