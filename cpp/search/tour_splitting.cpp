#include "search/tour_splitting.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "evaluator/evaluator.h"
#include "search/flow/network.h"

namespace mompda {
namespace {

constexpr std::size_t kMostDepots = 200;   // each stretch looks at them all
constexpr double kMostGain = 8;            // over the plan to beat
constexpr std::size_t kTasksPerLook = 64;  // at the clock
constexpr int kHalvings = 9;               // of that range, which leaves 0.4%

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
      if (const double length = problem.length(place, task); length < least) {
        least = length;
        nearest = task;
      }
    }
    return nearest;
  };
  while (tour.size() < visited.size()) {
    if (tour.size() % kTasksPerLook == 0 && halt.due()) return {};
    place = next();
    tour.push_back(place);
    visited[place] = true;
  }
  return tour;
}

// Robots of one depot.
struct Team {
  int depot, robots;
};

struct Split {
  Visits visits;
  double makespan = kNever;
};

class Splitter {
 public:
  Splitter(const Problem& problem, std::vector<int> tour)
      : problem_(problem), tour_(std::move(tour)) {}

  // Gives each crew in turn as many tasks as it can finish by `limit`. Returns no split if the
  // robots run out.
  Split split(std::vector<Team> teams, double limit) const {
    Split result{{}, 0};
    for (std::size_t first = 0; first < tour_.size();) {
      const auto arrival = [&](const Team& team) {
        const Depot& depot = problem_.depot(team.depot);
        return depot.ready_time +
               problem_.travel(depot.kind, problem_.place_of(team.depot), tour_[first]);
      };
      const auto nearest = std::min_element(
          teams.begin(), teams.end(), [&](auto& a, auto& b) { return arrival(a) < arrival(b); });
      if (nearest == teams.end()) return {};
      const Stretch stretch = best_stretch(*nearest, first, limit);
      if (stretch.robots == 0) return {};
      const int kind = problem_.depot(nearest->depot).kind;
      for (int place = problem_.place_of(nearest->depot); first < stretch.end; ++first) {
        result.visits.push_back({{place, tour_[first], kind, stretch.robots}});
        place = tour_[first];
      }
      result.makespan = std::max(result.makespan, stretch.finish);
      nearest->robots -= stretch.robots;
      if (nearest->robots == 0) teams.erase(nearest);
    }
    return result;
  }

 private:
  struct Stretch {
    int robots;
    std::size_t end;  // in the tour
    double finish;
    double share;  // of each robot in the work, as that stands halfway to the limit
  };

  // Tries larger crews until they are well past the one whose robots each get most done.
  Stretch best_stretch(const Team& team, std::size_t first, double limit) const {
    Stretch best{0, first, 0, -1};
    for (int robots = 1; robots <= team.robots; robots += 1 + robots / 4) {
      if (best.robots > 0 && robots > 2 * best.robots + 1) break;
      const Stretch stretch = stretch_for({team.depot, robots}, first, limit);
      if (stretch.end > first && stretch.share > best.share) best = stretch;
    }
    return best;
  }

  Stretch stretch_for(Team crew, std::size_t first, double limit) const {
    const int kind = problem_.depot(crew.depot).kind;
    const double ability = crew.robots * problem_.kind(kind).ability;
    double time = problem_.depot(crew.depot).ready_time;
    int place = problem_.place_of(crew.depot);
    Stretch stretch{crew.robots, first, 0, 0};
    for (; stretch.end < tour_.size(); ++stretch.end) {
      const int next = tour_[stretch.end];
      const Task& task = problem_.task(next);
      if (crew.robots > task.max_crew) break;
      const double arrival = time + problem_.travel(kind, place, next);
      time = std::max(arrival, task.completion(ability, arrival));
      const double finish = time + problem_.way_home(kind, next);
      if (!outpaces(ability, task.growth_rate) || !(finish < limit)) break;
      stretch.finish = finish;
      stretch.share += (task.demand + task.growth_rate * limit / 2) / crew.robots;
      place = next;
    }
    return stretch;
  }

  const Problem& problem_;
  const std::vector<int> tour_;
};

}  // namespace

Plan split_tour(const Problem& problem, const std::vector<int>& fleet, double to_beat,
                const Halt& halt) {
  std::vector<Team> teams;
  for (int depot = 0; depot < problem.num_depots() && teams.size() <= kMostDepots; ++depot) {
    const int robots = static_cast<int>(std::count(fleet.begin(), fleet.end(), depot));
    if (robots > 0) teams.push_back({depot, robots});
  }
  if (teams.size() > kMostDepots) return {};
  std::vector<int> tour = nearest_first(problem, problem.place_of(teams[0].depot), halt);
  if (tour.empty()) return {};
  const Splitter splitter(problem, std::move(tour));
  Split best = splitter.split(teams, to_beat);
  double low = to_beat / kMostGain;
  for (int halving = 0; halving < kHalvings && best.makespan < kNever && !halt.due(); ++halving) {
    const double limit = std::sqrt(low) * std::sqrt(best.makespan);
    if (Split split = splitter.split(teams, limit); split.makespan < kNever)
      best = std::move(split);
    else
      low = limit;
  }
  if (best.makespan == kNever) return {};
  const Network by_time(problem, best.visits, static_cast<int>(fleet.size()));
  return by_time.feasible() ? evaluate(problem, by_time.visits()) : Plan();
}

}  // namespace mompda
