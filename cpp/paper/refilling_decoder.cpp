#include "paper/refilling_decoder.h"

#include <algorithm>

namespace mompda {
namespace {

constexpr int kRefillsPerLook = 12;  // a robot; a fleet that gains nothing in two looks never will
constexpr int kMostRepairs = 8;

}  // namespace

double RefillingDecoder::decode(const Matrix& matrix) {
  const int tasks = problem_.num_tasks();
  matrix_ = matrix, open_ = tasks, refills_ = 0, makespan_ = lateness_ = 0;
  events_.clear(), sites_.clear(), robots_.clear(), trips_.forget(), trips_.bays.clear();
  for (int task = 0; task < tasks; ++task) sites_.push_back({problem_.task(task).demand});
  for (int robot = 0; robot < matrix.rows; ++robot)
    robots_.push_back({trips_.start(fleet_[robot]), {}});
  for (int robot = 0; robot < matrix.rows; ++robot) send(robot);

  int next_look = 0, setbacks = 0;
  while (!events_.empty() && refills_ <= problem_.most_refills() && setbacks < 2) {
    std::pop_heap(events_.begin(), events_.end());
    const auto [now, subject, version] = events_.back();
    events_.pop_back();
    if (subject < tasks) {
      if (version == sites_[subject].version) complete(subject, now);
    } else if (const int robot = subject - tasks; version != robots_[robot].version) {
      continue;
    } else if (!robots_[robot].working) {
      arrive(robot);
    } else {
      const int task = robots_[robot].target;
      const Site& site = sites_[task];
      const double growth_rate = problem_.task(task).growth_rate;
      if (outpaces(site.ability, growth_rate) &&
          site.as_of + site.level / (site.ability - growth_rate) <= now * kJustDone) {
        complete(task, now);
        continue;
      }
      change_crew(task, now, robot, -1);
      leave(robot, now);
    }
    if (refills_ > next_look) {
      setbacks = gaining(now) ? 0 : setbacks + 1;
      next_look = refills_ + kRefillsPerLook * matrix.rows;
    }
  }
  return open_ == 0 && events_.empty() ? makespan_ : kNever;
}

// Robots that are spread too thinly all turn to the task that most of them are at.
double RefillingDecoder::repair(const Matrix& matrix) {
  for (int pass = 0; pass < kMostRepairs; ++pass) {
    if (const double makespan = decode(matrix); makespan < kNever) return makespan;
    std::vector<int> crews(matrix.columns);
    for (const Robot& robot : robots_) {
      if (robot.target >= 0) ++crews[robot.target];
    }
    const int chosen =
        static_cast<int>(std::max_element(crews.begin(), crews.end()) - crews.begin());
    for (int row = 0; row < matrix.rows; ++row) {
      std::int32_t *const next = matrix.row(row) + robots_[row].column, *const end =
                                                                            matrix.row(row + 1);
      if (std::int32_t* const found = std::find(next, end, chosen); found != end)
        std::rotate(next, found, found + 1);
    }
  }
  for (int row = 1; row < matrix.rows; ++row)
    std::copy_n(matrix.row(0), matrix.columns, matrix.row(row));
  return decode(matrix);
}

Schedule RefillingDecoder::schedule(const Matrix& matrix) {
  Schedule result;
  for (int robot = 0; robot < matrix.rows; ++robot)
    result.routes.push_back({fleet_[robot], {}, {}});
  routes_ = &result.routes;
  decode(matrix);
  routes_ = nullptr;
  for (const Site& site : sites_) result.completions.push_back(site.completion);
  return result;
}

void RefillingDecoder::push(const Event& event) {
  if (!(event.time < kNever)) return;
  events_.push_back(event);
  std::push_heap(events_.begin(), events_.end());
}

void RefillingDecoder::record(int robot, int place, double arrival, double departure) {
  if (!routes_) return;
  Route& route = (*routes_)[robot];
  route.tasks.push_back(place), route.arrivals.push_back(arrival),
      route.departures.push_back(departure);
}

void RefillingDecoder::send(int index) {
  Robot& robot = robots_[index];
  const int depot = fleet_[index];
  for (robot.target = -1; robot.column < matrix_.columns; ++robot.column) {
    const int task = matrix_.row(index)[robot.column];
    const Site& site = sites_[task];
    if (site.completion < kNever) continue;
    const double backlog =
        site.level + problem_.task(task).growth_rate * (robot.state.time - site.as_of);
    if ((robot.trip = trips_.to_task(depot, robot.state, task, Refill::kIfShort,
                                     backlog / (site.crew + 1)))) {
      robot.target = task;
      robot.visits += robot.state.place != task;
      break;
    }
  }
  if (robot.target < 0) {
    if (robot.visits == 0 || !problem_.supply(depot).returns) return;
    robot.trip = trips_.to_home(depot, robot.state);
    makespan_ = std::max(makespan_, robot.trip.end.time);
  }
  trips_.book(robot.trip, robot.target, index);
  refills_ += robot.trip.count;
  for (int stop = robot.trip.first; stop < robot.trip.first + robot.trip.count; ++stop)
    record(index, trips_.stops()[stop].place, trips_.stops()[stop].arrival,
           trips_.stops()[stop].departure);
  if (robot.target >= 0)
    push({robot.trip.end.time, problem_.num_tasks() + index, ++robot.version});
  else
    record(index, problem_.supply(depot).home, robot.trip.end.time, robot.trip.end.time);
}

void RefillingDecoder::arrive(int index) {
  Robot& robot = robots_[index];
  if (sites_[robot.target].completion < kNever) return leave(index, robot.trip.end.time);
  robot.working = true;
  change_crew(robot.target, robot.trip.end.time, index, 1);
  push({robot.trip.until, problem_.num_tasks() + index, ++robot.version});
}

void RefillingDecoder::leave(int index, double now) {
  Robot& robot = robots_[index];
  robot.working = false, ++robot.version;
  robot.state = trips_.after_work(fleet_[index], robot.trip, now);
  record(index, robot.target, robot.trip.end.time, now);
  send(index);
}

void RefillingDecoder::change_crew(int task, double now, int robot, int sign) {
  Site& site = sites_[task];
  const double growth_rate = problem_.task(task).growth_rate;
  site.level = std::max(0.0, site.level + (growth_rate - site.ability) * (now - site.as_of));
  site.as_of = now, site.crew += sign, ++site.version;
  site.ability =
      site.crew > 0
          ? site.ability + sign * problem_.kind(problem_.depot(fleet_[robot]).kind).ability
          : 0;
  if (outpaces(site.ability, growth_rate))
    push({now + site.level / (site.ability - growth_rate), task, site.version});
}

void RefillingDecoder::complete(int task, double now) {
  sites_[task].completion = now, ++sites_[task].version, --open_;
  makespan_ = std::max(makespan_, now);
  lateness_ += std::max(0.0, now - problem_.deadline(task));
  for (int robot = 0; robot < matrix_.rows; ++robot) {
    if (robots_[robot].working && robots_[robot].target == task) leave(robot, now);
  }
}

// Whether any task that a robot is after has shrunk since the last look, or is new.
bool RefillingDecoder::gaining(double now) {
  bool gain = false;
  for (const Robot& robot : robots_) {
    if (robot.target < 0) continue;
    Site& site = sites_[robot.target];
    const double level =
        site.level + (problem_.task(robot.target).growth_rate - site.ability) * (now - site.as_of);
    gain = gain || level < site.last_look;
    site.last_look = level;
  }
  return gain;
}

}  // namespace mompda
