#include "search/construction.h"

#include <algorithm>
#include <cmath>

#include "search/dispatcher.h"

namespace mompda {
namespace {

// Each choice looks at this many of the most urgent open tasks, and at those nearby, which keeps a
// build near linear.
constexpr std::size_t kCandidates = 600;

struct Candidate {
  int task;
  double demand;
  double patience;  // the inverse of its growth rate, softened so that still tasks have one
};

// The open tasks, with the most urgent at the back.
std::vector<Candidate> by_urgency(const Problem& problem, double robot_ability) {
  double mean_growth = 0;
  for (int task = 0; task < problem.num_tasks(); ++task) {
    mean_growth += problem.task(task).growth_rate / problem.num_tasks();
  }
  std::vector<Candidate> open;
  for (int task = 0; task < problem.num_tasks(); ++task) {
    const auto [demand, growth_rate] = problem.task(task);
    open.push_back({task, demand, 1 / (growth_rate + 0.01 * mean_growth + 0.001 * robot_ability)});
  }
  const auto key = [](const Candidate& c) {
    const double value = c.demand * c.patience;
    return std::isnan(value) ? 0 : value;
  };
  std::stable_sort(open.begin(), open.end(), [&](auto& a, auto& b) { return key(a) > key(b); });
  return open;
}

}  // namespace

Solution construct(const Problem& problem, const std::vector<int>& fleet, double boldness,
                   const Halt* halt) {
  Dispatcher dispatcher(problem, fleet);
  const double total = dispatcher.total_ability();
  std::vector<Candidate> open = by_urgency(problem, total / dispatcher.robots());
  std::vector<Candidate> by_task(open.size());  // a task of -1 once it is served
  for (const Candidate& candidate : open) by_task[candidate.task] = candidate;
  std::vector<Leg> legs;
  double makespan = 0, crew = total / dispatcher.robots(), hop = 0;
  while (!open.empty()) {
    if (halt && open.size() % 64 == 0 && halt->due()) return {};
    const Group leader = *std::min_element(dispatcher.groups.begin(), dispatcher.groups.end(),
                                           [](auto& a, auto& b) { return a.free < b.free; });
    // Without travel, ascending demand over growth is the best order. Travel counts as lost work.
    const double loss = crew * problem.kind(leader.kind).pace;
    int task = open.back().task;
    double least = kNever;
    const auto consider = [&](const Candidate& candidate) {
      const double score =
          (candidate.demand + loss * problem.length(leader.place, candidate.task)) *
          candidate.patience;
      if (score < least) least = score, task = candidate.task;
    };
    std::for_each(open.end() - std::min(open.size(), kCandidates), open.end(), consider);
    if (open.size() > kCandidates && leader.place < problem.num_tasks()) {
      for (int near : problem.neighbours(leader.place)) {
        if (by_task[near].task >= 0) consider(by_task[near]);
      }
    }
    const auto [demand, growth_rate] = problem.task(task);
    double travel = problem.travel(leader.kind, leader.place, task);
    if (travel == kNever) travel = hop;
    hop = legs.empty() ? travel : 0.8 * hop + 0.2 * travel;

    // A crew of ability P spends P * (hop + backlog / (P - growth)), which is least at this
    // surplus.
    const double backlog = demand + growth_rate * (leader.free + travel);
    const double surplus = hop > 0 ? boldness * std::sqrt(growth_rate * backlog / hop) : total;
    crew =
        std::min(total, std::max(total / static_cast<double>(open.size()), growth_rate + surplus));
    by_task[task].task = -1;
    open.erase(
        std::find_if(open.rbegin(), open.rend(), [&](auto& c) { return c.task == task; }).base() -
        1);
    makespan = std::max(makespan, dispatcher.serve(task, crew, legs));
    if (!(makespan < kNever)) return {};
  }
  return finish(problem, std::move(legs), makespan);
}

}  // namespace mompda
