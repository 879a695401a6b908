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

constexpr double kLeastCaution = 0.2, kGreaterCautions[] = {1.1, 2.5, 6, 15};
constexpr double kFirstThreshold = 0.02;   // the share by which a worse plan's cost may be higher
constexpr double kLongest = 1.08;          // makespans, after which a change is given up
constexpr int kFruitlessTriesPerJob = 60;  // after which the search ends early
// Other starts gain the most, and a plan with faults is of little use, so both may take so many.
constexpr std::int64_t kLeastSteps = 300'000;
constexpr std::size_t kLeastStarts = 2;
constexpr std::int64_t kStepsPerTry = 100;  // for what a try takes besides its searches

// Traffic changes who has how much left, so the routes' refills may or may not still suit.
struct WayToRefill {
  bool strict, takes_help, keeps_spare;  // see itinerary_of and Job
};
constexpr WayToRefill kWaysToRefill[] = {{true, false, false},
                                         {true, true, true},
                                         {false, true, true},
                                         {true, true, false},
                                         {false, true, false}};

// Routes go to the robots of their depot that have worked least, and of those to the nearest, the
// first route first.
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
    const auto rank = [&](int robot) {
      return std::pair(mission.vehicles[robot].worked,
                       site.roadmap().least_distance(site.origin(robot), site.task(task).area));
    };
    for (int route : starting[task]) {
      int& best = robots[route];
      for (int robot = 0; robot < site.num_robots(); ++robot) {
        const bool is_alike =
            mission.vehicles[robot].depot == mission.vehicles[routes[route].robot].depot;
        if (is_alike && !taken[robot] && (best < 0 || rank(robot) < rank(best))) best = robot;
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
  TrafficSearch(const Mission& mission, WaySearch& search, int robots, std::int64_t steps,
                const Halt& halt)
      : mission_(mission),
        search_(search),
        robots_(robots),
        steps_(steps),
        halt_(halt),
        best_(mission, search, 0) {}

  // Takes the best of some starts. If batteries fail, they are tried with more and more caution.
  void start_from(const std::vector<std::vector<Job>>& starts) {
    try_all(starts, kUsualCaution);
    if (!has_batteries()) return;
    try_one(best_.jobs(), kLeastCaution);
    for (double caution : kGreaterCautions) {
      if (best_.rating().shortage > 0) try_all(starts, caution);
    }
  }

  // Threshold accepting: a change stands if it costs little more, and at last only if it gains.
  TrafficPlan improve(std::uint64_t seed) {
    Random random(seed);
    TrafficPlan current = best_, trial = best_;
    std::vector<int> team;
    for (int robot = 0; robot < current.fleet().size(); ++robot) {
      if (current.fleet()[robot].has_worked) team.push_back(robot);
    }
    const int patience = kFruitlessTriesPerJob * static_cast<int>(current.jobs().size());
    const std::int64_t steps_for_faults = search_.steps() + kLeastSteps;
    std::int64_t other_steps = 0;
    for (int fruitless = 0; !team.empty() && fruitless < patience && !halt_.due(); ++fruitless) {
      const Rating& now = current.rating();
      const double limit = best_.rating().is_sound() ? steps_ : std::max(steps_, steps_for_faults);
      const double left = 1 - (search_.steps() + other_steps) / limit;
      if (!(left > 0)) break;
      JobMoves moves(mission_, current, team, random);
      std::vector<Job> jobs = moves.propose();
      other_steps += moves.steps() + kStepsPerTry;
      if (jobs == current.jobs()) continue;
      const bool only_time_counts = now.is_sound() && now.score.lateness == 0 && extra(now) == 0 &&
                                    !mission_.problem.objective().damage;
      trial = current;
      if (!trial.take(std::move(jobs), only_time_counts ? kLongest * now.likely_end : kNever,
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
  void try_all(const std::vector<std::vector<Job>>& starts, double caution) {
    for (std::size_t index = 0; index < starts.size(); ++index) {
      if (index >= kLeastStarts && search_.steps() > std::max(steps_, kLeastSteps)) return;
      try_one(starts[index], caution);
    }
  }

  void try_one(std::vector<Job> jobs, double caution) {
    TrafficPlan plan(mission_, search_, caution);
    const bool is_first = !best_.rating().score.exists();
    if (!plan.take(std::move(jobs), kNever, is_first ? nullptr : &halt_)) return;
    if (is_first || is_better(plan.rating(), best_.rating())) best_ = std::move(plan);
  }

  bool has_batteries() const {
    for (int kind = 0; kind < mission_.problem.num_kinds(); ++kind) {
      if (mission_.problem.kind(kind).endurance < kNever) return true;
    }
    return false;
  }
  int extra(const Rating& rating) const { return std::max(0, rating.robots_used - robots_); }
  std::tuple<float, int, int, double, int, double> faults(const Rating& rating) const {
    // As a float, a sum of weights does not depend on the order of the jobs.
    return {static_cast<float>(rating.score.weight_left),
            rating.score.tasks_left,
            rating.lost,
            rating.shortage,
            extra(rating),
            rating.score.lateness};
  }
  bool is_better(const Rating& one, const Rating& other) const {
    return std::tuple(faults(one), one.score.damage, one.likely_end, one.cost) <
           std::tuple(faults(other), other.score.damage, other.likely_end, other.cost);
  }

  const Mission& mission_;
  WaySearch& search_;
  const int robots_;
  const std::int64_t steps_;
  const Halt& halt_;
  TrafficPlan best_;
};

}  // namespace

TrafficPlan search_traffic(const Mission& mission, WaySearch& search,
                           const std::vector<PlannedRoute>& routes, const std::vector<int>& order,
                           std::int64_t steps, std::uint64_t seed, const Halt& halt) {
  TrafficSearch improvement(mission, search, static_cast<int>(routes.size()), steps, halt);
  std::vector<std::vector<Job>> starts{jobs_of(mission, routes, order, false)};
  for (const auto& [strict, takes_help, keeps_spare] : kWaysToRefill) {
    if (!mission.problem.rules().supplies) break;
    for (Job& job : starts.emplace_back(jobs_of(mission, routes, order, strict))) {
      job.takes_help = takes_help;
      job.keeps_spare = keeps_spare;
    }
  }
  improvement.start_from(starts);
  TrafficPlan plan = improvement.improve(seed);
  plan.stand_by();
  return plan;
}

}  // namespace mompda
