#include "search/tour_splitting.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "search/dispatcher.h"
#include "search/flow/network.h"

namespace mompda {
namespace {

constexpr std::size_t kMostDepots = 200;  // each stretch looks at them all
constexpr double kMostGain = 8;           // over the plan to beat
constexpr int kHalvings = 9;              // of that range, which leaves 0.4%

// Always goes on to the nearest task that is left. Returns no tour if it is halted.
std::vector<int> nearest_first(const Problem& problem, int place, const Halt& halt) {
  std::vector<int> tour, open(problem.num_tasks());
  std::iota(open.begin(), open.end(), 0);
  std::vector<char> visited(open.size());
  const auto is_visited = [&](int task) { return visited[task]; };
  const auto next = [&] {
    if (!tour.empty()) {
      for (int near : problem.neighbours(place))
        if (!visited[near]) return near;
    }
    open.erase(std::remove_if(open.begin(), open.end(), is_visited), open.end());
    int nearest = open[0];
    double least = kNever;
    for (int task : open) {
      if (const double length = problem.length(place, task); length < least)
        least = length, nearest = task;
    }
    return nearest;
  };
  while (tour.size() < visited.size()) {
    if (tour.size() % 64 == 0 && halt.due()) return {};
    tour.push_back(place = next());
    visited[place] = true;
  }
  return tour;
}

class Splitter {
 public:
  Splitter(const Problem& problem, std::vector<int> tour)
      : problem_(problem), tour_(std::move(tour)) {}

  // Gives each crew in turn as many tasks as it can finish by `limit`. Returns no plan if the
  // robots run out.
  Solution split(std::vector<Group> groups, double limit) const {
    std::vector<Leg> legs;
    double makespan = 0;
    for (std::size_t first = 0; first < tour_.size();) {
      const auto arrival = [&](const Group& group) {
        return group.free + problem_.travel(group.kind, group.place, tour_[first]);
      };
      const auto nearest = std::min_element(
          groups.begin(), groups.end(), [&](auto& a, auto& b) { return arrival(a) < arrival(b); });
      if (nearest == groups.end()) return {};
      const Stretch stretch = best_stretch(*nearest, first, limit);
      if (stretch.robots == 0) return {};
      for (int place = nearest->place; first < stretch.end; place = tour_[first++])
        legs.push_back({place, tour_[first], nearest->kind, stretch.robots});
      makespan = std::max(makespan, stretch.finish);
      if ((nearest->count -= stretch.robots) == 0) groups.erase(nearest);
    }
    return finish(problem_, std::move(legs), makespan);
  }

 private:
  struct Stretch {
    int robots;
    std::size_t end;  // in the tour
    double finish;
    double share;  // of each robot in the work, as that stands halfway to the limit
  };

  // Tries larger crews until they are well past the one whose robots each get most done.
  Stretch best_stretch(const Group& group, std::size_t first, double limit) const {
    Stretch best{0, first, 0, -1};
    for (int robots = 1; robots <= group.count; robots += 1 + robots / 4) {
      if (best.robots > 0 && robots > 2 * best.robots + 1) break;
      const Stretch stretch =
          stretch_for({group.free, group.place, group.kind, robots}, first, limit);
      if (stretch.end > first && stretch.share > best.share) best = stretch;
    }
    return best;
  }

  Stretch stretch_for(Group crew, std::size_t next, double limit) const {
    const double ability = crew.count * problem_.kind(crew.kind).ability;
    double work = 0;
    for (; next < tour_.size(); crew.place = tour_[next++]) {
      const Task& task = problem_.task(tour_[next]);
      const double arrival = crew.free + problem_.travel(crew.kind, crew.place, tour_[next]);
      const double completion = completion_of(task, ability, arrival);
      if (!outpaces(ability, task.growth_rate) || !(completion < limit)) break;
      crew.free = std::max(completion, arrival);
      work += task.demand + task.growth_rate * limit / 2;
    }
    return {crew.count, next, crew.free, work / crew.count};
  }

  const Problem& problem_;
  const std::vector<int> tour_;
};

}  // namespace

Solution split_tour(const Problem& problem, const std::vector<int>& fleet, double to_beat,
                    const Halt& halt) {
  const std::vector<Group> groups = Dispatcher(problem, fleet).groups;
  if (groups.size() > kMostDepots) return {};
  std::vector<int> tour = nearest_first(problem, groups[0].place, halt);
  if (tour.empty()) return {};
  const Splitter splitter(problem, std::move(tour));
  Solution best = splitter.split(groups, to_beat);
  double low = to_beat / kMostGain;
  for (int halving = 0; halving < kHalvings && best.makespan < kNever && !halt.due(); ++halving) {
    const double limit = std::sqrt(low) * std::sqrt(best.makespan);
    if (Solution plan = splitter.split(groups, limit); plan.makespan < kNever)
      best = std::move(plan);
    else
      low = limit;
  }
  if (best.makespan == kNever) return {};
  return Network(problem, best.legs, task_order(best), best.robots_used).solution();  // by time
}

}  // namespace mompda
