#include "paper/decoder.h"

#include <algorithm>
#include <cstring>
#include <functional>
#include <utility>

namespace mompda {

Decoder::Decoder(const Problem& problem, const std::vector<int>& fleet)
    : problem_(problem), fleet_(fleet) {}

double Decoder::decode(const Matrix& matrix) {
  start(matrix);
  run();
  return open_ == 0 ? makespan_ : kNever;
}

Schedule Decoder::schedule(const Matrix& matrix) {
  Schedule result;
  for (int robot = 0; robot < matrix.rows; ++robot) result.robots.push_back({fleet_[robot], {}});
  schedule_ = &result;
  decode(matrix);
  schedule_ = nullptr;
  for (Schedule::Robot& robot : result.robots) {
    for (Stop& stop : robot.stops)
      stop.departure = std::max(stop.arrival, sites_[stop.place].completion);
  }
  for (const Site& site : sites_) result.completions.push_back(site.completion);
  return result;
}

bool Decoder::crowded() const {
  return std::any_of(sites_.begin(), sites_.end(), [](const Site& site) { return site.room < 0; });
}

void Decoder::start(const Matrix& matrix) {
  matrix_ = matrix;
  open_ = problem_.num_tasks();
  makespan_ = 0;
  events_.clear();
  events_.reserve(2 * static_cast<std::size_t>(matrix.rows));
  changed_.reserve(open_);
  done_.assign(open_, 0);
  sites_.resize(open_);
  for (int task = 0; task < open_; ++task) {
    const Task& goal = problem_.task(task);
    sites_[task] = {0, goal.demand, 0, kNever, -1, goal.max_crew, false};
  }
  robots_.resize(matrix.rows);
  for (int robot = 0; robot < matrix.rows; ++robot) {
    const Depot& depot = problem_.depot(fleet_[robot]);
    robots_[robot] = {problem_.kind(depot.kind).ability, 0, 0, depot.kind, 0, -1, 0, -1, 0};
    send(robot, problem_.place_of(fleet_[robot]), depot.ready_time);
  }
}

// A robot counts towards its task from the moment that it sets out, so only completions and late
// arrivals need events.
void Decoder::run() {
  const int tasks = problem_.num_tasks();
  while (true) {
    for (int task : changed_) update(task);
    changed_.clear();
    if (events_.empty()) return;
    const auto [now, subject] = pop();
    if (subject >= tasks) {
      send(subject - tasks, robots_[subject - tasks].target, now);
    } else if (!done_[subject] && now == sites_[subject].completion) {
      done_[subject] = 1;
      --open_;
      makespan_ = std::max(makespan_, now);
      for (int robot = sites_[subject].first; robot >= 0;) {
        const int next = robots_[robot].next;
        send(robot, subject, now);
        robot = next;
      }
    }
  }
}

void Decoder::send(int index, int origin, double now) {
  Robot& robot = robots_[index];
  const std::int32_t* row = matrix_.row(index);
  robot.origin = origin;
  robot.departure = now;
  robot.target = -1;
  for (int column = robot.column; column < matrix_.columns; ++column) {
    const int task = row[column];
    if (done_[task]) continue;
    Site& site = sites_[task];
    if (site.room <= 0 && outpaces(site.ability, problem_.task(task).growth_rate)) continue;
    const double arrival = now + problem_.travel(robot.kind, origin, task);
    if (arrival == kNever) continue;
    robot.column = column + 1;
    robot.target = task;
    robot.arrival = arrival;
    ++robot.visits;
    if (schedule_) schedule_->robots[index].stops.push_back({task, arrival, arrival, arrival});
    --site.room;
    if (arrival >= site.completion) return push(arrival, problem_.num_tasks() + index);
    robot.next = std::exchange(site.first, index);
    site.ability += robot.ability;
    site.work += robot.ability * arrival;
    site.latest = std::max(site.latest, arrival);
    if (!std::exchange(site.changed, true)) changed_.push_back(task);
    return;
  }
}

void Decoder::push(double time, int subject) {
  std::uint64_t bits;
  std::memcpy(&bits, &time, sizeof bits);
  events_.push_back(Event{bits << 1} << 64 | static_cast<unsigned>(subject));
  std::push_heap(events_.begin(), events_.end(), std::greater<>());
}

// std::pop_heap branches on every level, and the processor cannot guess which way.
std::pair<double, int> Decoder::pop() {
  const Event first = events_.front();
  const std::size_t last = events_.size() - 1;
  std::size_t hole = 0;
  for (std::size_t child = 1; child < last; child = 2 * hole + 1) {
    child += events_[child + 1] < events_[child];
    if (child == last) break;
    events_[hole] = events_[child];
    hole = child;
  }
  events_[hole] = events_[last];
  events_.pop_back();
  if (hole < last) std::push_heap(events_.begin(), events_.begin() + hole + 1, std::greater<>());

  const auto bits = static_cast<std::uint64_t>(first >> 65);
  double time;
  std::memcpy(&time, &bits, sizeof time);
  return {time, static_cast<int>(first)};
}

// Sets a task's completion from its crew, and lets go of members that would now come too late.
void Decoder::update(int task) {
  Site& site = sites_[task];
  site.changed = false;
  const double growth_rate = problem_.task(task).growth_rate;
  if (!outpaces(site.ability, growth_rate)) return;
  while (site.work / (site.ability - growth_rate) < site.latest) {
    int* link = &site.first;
    while (robots_[*link].arrival != site.latest) link = &robots_[*link].next;
    const int last = *link;
    if (robots_[site.first].next < 0) break;
    if (!outpaces(site.ability - robots_[last].ability, growth_rate)) break;
    *link = robots_[last].next;
    push(site.latest, problem_.num_tasks() + last);
    recount(task);
  }
  site.completion = std::max(site.latest, site.work / (site.ability - growth_rate));
  if (site.completion < kNever) push(site.completion, task);
}

void Decoder::recount(int task) {
  Site& site = sites_[task];
  site.ability = site.latest = 0;
  site.work = problem_.task(task).demand;
  for (int robot = site.first; robot >= 0; robot = robots_[robot].next) {
    site.ability += robots_[robot].ability;
    site.work += robots_[robot].ability * robots_[robot].arrival;
    site.latest = std::max(site.latest, robots_[robot].arrival);
  }
}

}  // namespace mompda
