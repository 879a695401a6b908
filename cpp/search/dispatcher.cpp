#include "search/dispatcher.h"

#include <algorithm>
#include <cmath>

namespace mompda {
namespace {
// Most crews come from a few groups, and finding those is cheaper than sorting them all.
constexpr int kFoundBySearch = 8;
}  // namespace

Dispatcher::Dispatcher(const Problem& problem, const std::vector<int>& fleet)
    : problem_(problem), crew_(problem.num_kinds()) {
  for (int index = 0; index < problem.num_depots(); ++index) {
    if (fleet[index] == 0) continue;
    const Depot& depot = problem.depot(index);
    groups.push_back({depot.ready_time, problem.place_of(index), depot.kind, fleet[index]});
    total_ability_ += fleet[index] * problem.kind(depot.kind).ability;
    robots_ += fleet[index];
  }
  arrivals_.resize(robots_);
}

double Dispatcher::serve(int task, double wanted, std::vector<Leg>& legs) {
  const int count = static_cast<int>(groups.size());
  for (int index = 0; index < count; ++index) {
    const Group& group = groups[index];
    arrivals_[index] = {group.free + problem_.travel(group.kind, group.place, task), index};
  }
  const auto [demand, growth_rate] = problem_.task(task);
  wanted = std::max(wanted * (1 - kSurplus), growth_rate * (1 + 2 * kSurplus));
  double ability = 0, work = demand, completion = kNever;
  const auto end = arrivals_.begin() + count;
  int sorted = 0;
  for (int taken = 0; taken < count && ability <= wanted; ++taken) {
    const auto next = arrivals_.begin() + taken;
    if (taken < kFoundBySearch) {
      std::iter_swap(
          next, std::min_element(next, end, [](auto& a, auto& b) { return a.first < b.first; }));
    } else if (taken >= sorted) {
      sorted = std::min(count, 4 * taken);
      std::nth_element(next, arrivals_.begin() + sorted - 1, end);
      std::sort(next, arrivals_.begin() + sorted);
    }
    const double arrival = next->first;
    if (arrival >= completion) break;
    Group& group = groups[next->second];
    const double each = problem_.kind(group.kind).ability;
    const int robots = wanted - ability >= each * (group.count - 1)
                           ? group.count
                           : std::min(group.count, static_cast<int>((wanted - ability) / each) + 1);
    ability += robots * each;
    work += robots * each * arrival;
    if (outpaces(ability, growth_rate))
      completion = std::max(arrival, work / (ability - growth_rate));
    legs.push_back({group.place, task, group.kind, robots});
    if (crew_[group.kind] == 0) kinds_.push_back(group.kind);
    crew_[group.kind] += robots;
    group.count -= robots;
  }
  groups.erase(std::remove_if(groups.begin(), groups.end(), [](auto& g) { return g.count == 0; }),
               groups.end());
  for (int kind : kinds_) groups.push_back({completion, task, kind, std::exchange(crew_[kind], 0)});
  kinds_.clear();
  return completion;
}

Solution finish(const Problem& problem, std::vector<Leg> legs, double makespan) {
  Solution solution{std::move(legs), makespan, 0};
  for (int robots : robots_by_depot(problem, solution)) solution.robots_used += robots;
  return solution;
}

}  // namespace mompda
