#include "traffic/traffic_search.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "common/random.h"
#include "search/adaptation.h"
#include "traffic/job_moves.h"

namespace mompda {
namespace {

using Rating = TrafficPlan::Rating;

// The first two are always tried for batteries, and the others until none runs flat.
constexpr double kCautions[] = {kUsualCaution, 0.2, 1.1, 2.5, 6, 15};
constexpr double kFirstThreshold = 0.02;   // the share by which a worse plan's cost may be higher
constexpr double kHorizon = 1.08;          // makespans, after which a change is given up
constexpr int kFruitlessTriesPerJob = 60;  // after which the search ends early
// Faults get more effort than they were given, as a plan that has any is of little use.
constexpr std::int64_t kLeastStepsForFaults = 300'000;
constexpr std::int64_t kStepsPerTry = 100;  // for what a try takes besides its searches

// Routes go to the robots of their depot that stand nearest, the first route first.
std::vector<int> robots_for(const Mission& mission, const std::vector<PlannedRoute>& routes,
                            const std::vector<int>& order) {
  const Site& site = mission.site;
  std::vector<int> robots(routes.size(), -1);
  std::vector<std::vector<int>> starting(order.size());  // routes, by their first task
  for (std::size_t route = 0; route < routes.size(); ++route) {
    const std::vector<int>& stops = routes[route].stops;
    const auto is_task = [&](int place) { return mission.problem.is_task(place); };
    const auto first = std::find_if(stops.begin(), stops.end(), is_task);
    if (first != stops.end()) starting[*first].push_back(static_cast<int>(route));
  }
  std::vector<char> taken(site.num_robots());
  for (int task : order) {
    const auto way_of = [&](int robot) {
      return site.roadmap().least_distance(site.origin(robot), site.task(task).area);
    };
    for (int route : starting[task]) {
      int& best = robots[route];
      for (int robot = 0; robot < site.num_robots(); ++robot) {
        const bool is_alike =
            mission.vehicles[robot].depot == mission.vehicles[routes[route].robot].depot;
        if (is_alike && !taken[robot] && (best < 0 || way_of(robot) < way_of(best))) best = robot;
      }
      if (best >= 0) taken[best] = true;
    }
  }
  return robots;
}

std::vector<Job> jobs_of(const Mission& mission, const std::vector<PlannedRoute>& routes,
                         const std::vector<int>& order, bool strict) {
  const std::vector<int> robots = robots_for(mission, routes, order);
  std::vector<std::vector<Job::Member>> crews(order.size());
  for (std::size_t route = 0; route < routes.size(); ++route) {
    const int robot = robots[route];
    if (robot < 0) continue;
    const int depot = mission.vehicles[robot].depot;
    for (const auto& entry :
         itinerary_of(mission.problem, depot, routes[route].stops, strict).entries) {
      std::vector<Job::Member>& crew = crews[entry.task];
      if (crew.empty() || crew.back().robot != robot) crew.push_back({robot, entry.instructions});
    }
  }
  std::vector<Job> jobs;
  for (int task : order) jobs.push_back({task, std::move(crews[task])});
  return jobs;
}

class TrafficSearch {
 public:
  TrafficSearch(const Mission& mission, WaySearch& search, int robots, const Halt& halt)
      : mission_(mission),
        search_(search),
        robots_(robots),
        halt_(halt),
        best_(mission, search, 0) {}

  void start_from(const std::vector<Job>& jobs) {
    for (double caution : kCautions) {
      TrafficPlan plan(mission_, search_, caution);
      const bool is_first = !best_.rating().score.exists();
      if (!plan.take(jobs, kNever, is_first ? nullptr : &halt_)) return;
      if (is_first || is_better(plan.rating(), best_.rating())) best_ = std::move(plan);
      const bool has_tried_both = caution != kUsualCaution;
      if (!has_batteries() || (has_tried_both && best_.rating().shortage == 0)) return;
    }
  }

  // Threshold accepting: a change stands if it costs little more, and at last only if it gains.
  TrafficPlan improve(std::int64_t steps, std::uint64_t seed) {
    Random random(seed);
    TrafficPlan current = best_, trial = best_;
    std::vector<int> team;
    for (int robot = 0; robot < current.fleet().size(); ++robot) {
      if (current.fleet()[robot].has_worked) team.push_back(robot);
    }
    const int patience = kFruitlessTriesPerJob * static_cast<int>(current.jobs().size());
    std::int64_t other_steps = 0;
    for (int fruitless = 0; !team.empty() && fruitless < patience && !halt_.due(); ++fruitless) {
      const Rating& now = current.rating();
      const double limit =
          best_.rating().is_sound() ? steps : std::max(steps, kLeastStepsForFaults);
      const double left = 1 - (search_.steps() + other_steps) / limit;
      if (!(left > 0)) break;
      JobMoves moves(mission_, current, team, random);
      std::vector<Job> jobs = moves.propose();
      other_steps += moves.steps() + kStepsPerTry;
      if (jobs == current.jobs()) continue;
      const bool only_time_counts = now.is_sound() && now.score.lateness == 0 && extra(now) == 0;
      trial = current;
      if (!trial.take(std::move(jobs), only_time_counts ? kHorizon * now.score.makespan : kNever,
                      &halt_))
        continue;
      const Rating& then = trial.rating();
      if (is_better(then, best_.rating())) {
        best_ = trial;
        fruitless = 0;
      }
      const double allowed = now.cost * (1 + kFirstThreshold * left * random.unit());
      if (std::pair(faults(then), then.cost) < std::pair(faults(now), allowed))
        std::swap(current, trial);
    }
    return std::move(best_);
  }

 private:
  bool has_batteries() const {
    for (int kind = 0; kind < mission_.problem.num_kinds(); ++kind) {
      if (mission_.problem.kind(kind).endurance < kNever) return true;
    }
    return false;
  }
  int extra(const Rating& rating) const { return std::max(0, rating.robots_used - robots_); }
  std::tuple<int, int, double, int, double> faults(const Rating& rating) const {
    return {rating.score.tasks_left, rating.lost, rating.shortage, extra(rating),
            rating.score.lateness};
  }
  bool is_better(const Rating& one, const Rating& other) const {
    return std::tuple(faults(one), one.score.makespan, one.cost) <
           std::tuple(faults(other), other.score.makespan, other.cost);
  }

  const Mission& mission_;
  WaySearch& search_;
  const int robots_;
  const Halt& halt_;
  TrafficPlan best_;
};

}  // namespace

TrafficPlan search_traffic(const Mission& mission, WaySearch& search,
                           const std::vector<PlannedRoute>& routes, const std::vector<int>& order,
                           std::int64_t steps, std::uint64_t seed, const Halt& halt) {
  TrafficSearch improvement(mission, search, static_cast<int>(routes.size()), halt);
  improvement.start_from(jobs_of(mission, routes, order, false));
  if (mission.problem.rules().supplies)
    improvement.start_from(jobs_of(mission, routes, order, true));
  return improvement.improve(steps, seed);
}

}  // namespace mompda
