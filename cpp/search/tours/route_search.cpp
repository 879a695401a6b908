#include "search/tours/route_search.h"

#include <algorithm>
#include <utility>

#include "common/self_check.h"
#include "search/cost.h"

namespace mompda {
namespace {

constexpr int kStepCost = 12;  // in steps of the flow search
constexpr int kMostStrings = 4, kLongestString = 10;
constexpr int kNearest = 10;  // tasks, beside which another may be inserted
// A blunt norm lets the routes find their shape, and a sharp one then evens them out.
constexpr double kFirstDoublings = 2, kMoreDoublings = 5;
constexpr double kRounding = 1e-9;
constexpr int kSkipOneIn = 64;  // places, so that the same tasks need not end up where they were
constexpr int kOut = -1;

struct Lateness {
  double seconds = 0, penalty = 0;
};

// Each robot's route is a ring of stops. Stops are numbered tasks first, then the robots' depots.
class Routes {
 public:
  Routes(const Problem& problem, const Visits& visits, const std::vector<int>& fleet)
      : problem_(problem), fleet_(fleet), stops_(problem.num_tasks()) {
    for (int robot = 0; robot < robots(); ++robot) {
      stops_.push_back({start(robot), start(robot), robot, 0});
      finishes_.push_back(problem.depot(fleet[robot]).ready_time);
    }
    int robot = 0;
    for (const Route& route : routes_of(problem, visits)) {
      for (int index : route.visits) {
        if (is_out(visits[index].task)) link(visits[index].task, stops_[start(robot)].previous);
      }
      ++robot;
    }
  }

  int robots() const { return static_cast<int>(fleet_.size()); }
  bool is_out(int task) const { return stops_[task].robot == kOut; }
  double makespan() const { return *std::max_element(finishes_.begin(), finishes_.end()); }

  double cost(const Norm& norm) const {
    double terms = 0;
    for (double finish : finishes_) terms += norm.term(finish);
    return norm.root(terms / robots());
  }

  // Takes out up to `length` tasks in a row, this one among them.
  void take_string(int task, int length, std::vector<int>& out, Random& random) {
    for (int back = random.below(length); back > 0; --back) {
      if (problem_.is_task(stops_[task].previous)) task = stops_[task].previous;
    }
    for (; length > 0 && problem_.is_task(task); --length) {
      log(task, stops_[task].previous, stops_[task].robot);
      out.push_back(task);
      unlink(std::exchange(task, stops_[task].next));
    }
  }

  // Puts a task where it costs least: beside a near task, or at an end of some robot's route.
  bool insert(int task, const Norm& norm, Random& random) {
    int best = kOut;
    double least = kNever;
    const auto consider = [&](int after) {
      const int robot = stops_[after].robot;
      const double added = seconds(robot, after, task) + seconds(robot, task, stops_[after].next) -
                           stops_[after].onward;
      const double cost = norm.term(finishes_[robot] + added) - norm.term(finishes_[robot]);
      if (!(cost < least) || random.one_in(kSkipOneIn)) return;
      least = cost;
      best = after;
    };
    int found = 0;
    for (int near : problem_.neighbours(task)) {
      if (is_out(near)) continue;
      consider(near);
      consider(stops_[near].previous);
      if (++found == kNearest) break;
    }
    const int depot = start(random.below(robots()));
    consider(depot);
    consider(stops_[depot].previous);
    if (best == kOut) return false;
    log(task, kOut, stops_[best].robot);
    link(task, best);
    return true;
  }

  // Keeps or takes back all changes since the last call.
  void conclude(bool keep) {
    for (auto change = log_.rbegin(); !keep && change != log_.rend(); ++change) {
      if (change->was_after == kOut)
        unlink(change->task);
      else
        link(change->task, change->was_after);
      finishes_[change->robot] = change->finish;
    }
    log_.clear();
  }

  // Adds up each route afresh. The sums have the rounding errors of times as long as `longest`.
  void recount(double longest) {
    for (int robot = 0; robot < robots(); ++robot) {
      double finish = problem_.depot(fleet_[robot]).ready_time;
      int stop = start(robot);
      do {
        finish += seconds(robot, stop, stops_[stop].next);
      } while ((stop = stops_[stop].next) != start(robot));
      if (kSelfChecks) check_same(finishes_[robot], finish, finish + longest, "a route's time");
      finishes_[robot] = finish;
    }
  }

  // Lets the weights of late tasks grow over a share of the run, and returns what lateness costs.
  Lateness lateness(LatenessWeights& weights, double elapsed = 0) const {
    Lateness total;
    for (int robot = 0; problem_.rules().deadlines && robot < robots(); ++robot) {
      double time = problem_.depot(fleet_[robot]).ready_time + stops_[start(robot)].onward;
      for (int task = stops_[start(robot)].next; problem_.is_task(task); task = stops_[task].next) {
        if (elapsed > 0) weights.adapt(task, time, elapsed);
        total.seconds += problem_.task(task).lateness(time);
        total.penalty += weights.penalty(task, time);
        time += stops_[task].onward;
      }
    }
    return total;
  }

  Visits visits() const {
    Visits visits;
    for (int robot = 0; robot < robots(); ++robot) {
      for (int task = stops_[start(robot)].next; problem_.is_task(task); task = stops_[task].next)
        visits.push_back({{place(robot, stops_[task].previous), task, kind(robot), 1}});
    }
    return visits;
  }

 private:
  struct Stop {
    int previous = 0, next = 0, robot = kOut;
    double onward = 0;  // seconds until the next stop is done
  };
  struct Change {
    int task, was_after;
    int robot;
    double finish;  // the robot's, before the change
  };

  void log(int task, int was_after, int robot) {
    log_.push_back({task, was_after, robot, finishes_[robot]});
  }

  int start(int robot) const { return problem_.num_tasks() + robot; }
  int kind(int robot) const { return problem_.depot(fleet_[robot]).kind; }
  int place(int robot, int stop) const {
    return problem_.is_task(stop) ? stop : problem_.place_of(fleet_[robot]);
  }

  double seconds(int robot, int from, int to) const {
    if (!problem_.is_task(to)) return problem_.way_home(kind(robot), place(robot, from));
    return problem_.travel(kind(robot), place(robot, from), to) +
           problem_.task(to).demand / problem_.kind(kind(robot)).ability;
  }

  void connect(int robot, int from, int to) {
    stops_[from].next = to;
    stops_[to].previous = from;
    finishes_[robot] -= stops_[from].onward;
    stops_[from].onward = seconds(robot, from, to);
    finishes_[robot] += stops_[from].onward;
  }

  void link(int task, int after) {
    const int robot = stops_[after].robot;
    stops_[task] = {after, after, robot, 0};
    connect(robot, task, stops_[after].next);
    connect(robot, after, task);
  }

  void unlink(int task) {
    const Stop stop = std::exchange(stops_[task], {});
    finishes_[stop.robot] -= stop.onward;
    connect(stop.robot, stop.previous, stop.next);
  }

  const Problem& problem_;
  const std::vector<int>& fleet_;
  std::vector<Stop> stops_;
  std::vector<double> finishes_;  // by robot
  std::vector<Change> log_;
};

// Takes out strings of tasks near a random one, and puts them back. Returns false if one fits
// nowhere.
bool ruin_and_recreate(const Problem& problem, Routes& routes, const Norm& norm,
                       std::vector<int>& out, Random& random) {
  const int centre = random.below(problem.num_tasks());
  out.clear();
  routes.take_string(centre, 1 + random.below(kLongestString), out, random);
  int strings = random.below(kMostStrings);
  for (int near : problem.neighbours(centre)) {
    if (routes.is_out(near)) continue;
    if (strings-- == 0) break;
    routes.take_string(near, 1 + random.below(kLongestString), out, random);
  }
  random.shuffle(out);
  return std::all_of(out.begin(), out.end(),
                     [&](int task) { return routes.insert(task, norm, random); });
}

}  // namespace

Visits search_routes(const Problem& problem, const Visits& start, const std::vector<int>& fleet,
                     Annealing& annealing, Random& random) {
  Routes routes(problem, start, fleet);
  LatenessWeights weights(problem);
  Lateness lateness = routes.lateness(weights);
  Visits best = start;
  Score record{0, lateness.seconds, routes.makespan()};
  double adapted_at = 0;
  std::vector<int> out;
  while (annealing.step(kStepCost)) {
    const double progress = annealing.progress();
    if (progress > adapted_at + LatenessWeights::kLongestPause)
      lateness = routes.lateness(weights, progress - std::exchange(adapted_at, progress));
    const double makespan = routes.makespan();
    const Norm norm(exponent_at(progress, kFirstDoublings, kMoreDoublings), makespan);
    const double allowed =
        routes.cost(norm) * (1 + annealing.tolerance(random)) + norm.scaled(lateness.penalty);
    const bool fits = ruin_and_recreate(problem, routes, norm, out, random);
    const double cost = fits ? routes.cost(norm) : kNever;
    const Lateness tried = cost <= allowed ? routes.lateness(weights) : lateness;
    const bool keep = fits && cost + norm.scaled(tried.penalty) <= allowed;
    routes.conclude(keep);
    if (keep) lateness = tried;
    const bool gains = Score{0, lateness.seconds, routes.makespan()}.beats(record, kRounding);
    if (gains || kSelfChecks) routes.recount(makespan);
    if (gains) {
      record = {0, lateness.seconds, routes.makespan()};
      best = routes.visits();
      annealing.charge(problem.num_tasks() / kStepCost);
    }
  }
  return best;
}

}  // namespace mompda
