// The timetable's state: building it, costing it and reading it out.

#include "search/general/timetable.h"

#include <algorithm>

#include "common/self_check.h"
#include "evaluator/evaluator.h"

namespace mompda {
namespace {

constexpr double kRefillShare = 0.25;  // of the time from one full tank to the next, about

}  // namespace

Timetable::Timetable(const Problem& problem, const Plan& plan, const std::vector<int>& fleet)
    : problem_(problem),
      depots_(fleet),
      order_(task_order(problem, plan.visits)),
      timer_(problem),
      weights_(problem) {
  for (int robot = 0; robot < robots(); ++robot) order_.push_back(way_home(robot));
  for (int station = 0; station < problem.num_stations(); ++station)
    has_scarce_bays_ |= timer_.bays.are_scarce(station);
  ranks_.resize(order_.size());
  for (int rank = 0; rank < static_cast<int>(order_.size()); ++rank) ranks_[order_[rank]] = rank;
  crews_.resize(order_.size());
  saved_crews_.resize(order_.size());
  masks_.resize(order_.size());
  saved_.resize(order_.size());
  edited_.resize(order_.size());
  tracked_.resize(depots_.size());

  for (int task = 0; task < problem.num_tasks(); ++task) {
    crews_[task].end = problem.task(task).cutoff;
    crews_[task].damage = problem.damage_if_left(task);
    count(task, 1);
  }
  for (const Visit& visit : with_names(problem, plan.visits))
    edit(visit.task).push_back({visit.robot, visit.kind, 1, visit.instructions});
  for (int robot = 0; robot < robots(); ++robot) {
    crews_[way_home(robot)].completion = 0;
    edit(way_home(robot)).push_back({robot, 0, 1});
  }
  saved_totals_ = totals_;
  retime(kNever);
  conclude(true);
  refresh(1, 0);
}

const Member* Timetable::find(int task, int robot) const {
  if (!(masks_[task] & bit(robot))) return nullptr;
  for (const Member& member : crews_[task].members) {
    if (member.robot == robot) return &member;
  }
  return nullptr;
}

int Timetable::task_of(int robot, int rank, int step) const {
  for (; rank >= 0 && rank < problem_.num_tasks(); rank += step) {
    if (find(order_[rank], robot)) return order_[rank];
  }
  return -1;
}

RobotState Timetable::state_before(int robot, int rank) const {
  const int task = task_of(robot, rank - 1, -1);
  return task < 0 ? state_at_start(problem_, depots_[robot]) : find(task, robot)->after;
}

double Timetable::cost_of(const Totals& totals) const {
  const double lateness = norm_.scaled(totals.penalty);
  if (problem_.objective().damage) return totals.damage / damage_scale_ + lateness;
  return norm_.root(std::max(totals.terms, 0.0) / robots()) + lateness;
}

void Timetable::count(int task, int sign) {
  const Crew& crew = crews_[task];
  if (!problem_.is_task(task)) {
    if (!problem_.objective().damage) totals_.terms += sign * norm_.term(crew.completion);
    return;
  }
  if (problem_.objective().damage) totals_.damage += sign * crew.damage;
  totals_.refills += sign * crew.refills;
  if (crew.end == kNever) {
    totals_.tasks_left += sign;
    totals_.weight_left += sign * problem_.task(task).weight;
  } else {
    totals_.penalty += sign * weights_.penalty(task, crew.end);
    if (crew.end > problem_.task(task).deadline) totals_.late_tasks += sign;
  }
}

void Timetable::refresh(int norm_exponent, double elapsed) {
  norm_ = Norm(norm_exponent, score().makespan);
  totals_ = {};
  for (int task : order_) {
    if (problem_.is_task(task)) weights_.adapt(task, crews_[task].completion, elapsed);
    count(task, 1);
  }
  damage_scale_ = totals_.damage > 0 ? totals_.damage : 1;
  load_seconds_ = kRefillShare * robots() / norm_.scaled(1) / (robots() + totals_.refills);
  saved_totals_ = totals_;
  reprice();
}

// As if each crew worked steadily, from its robots' setting out until the end.
void Timetable::reprice() {
  if (!problem_.objective().damage) return;
  prices_.assign(order_.size(), 0);
  std::vector<double> onward(robots());  // by robot: the price at its next task
  for (int rank = problem_.num_tasks() - 1; rank >= 0; --rank) {
    const int task = order_[rank];
    const Crew& crew = crews_[task];
    const Task& goal = problem_.task(task);
    double seconds = 0, passed_on = 0, ability = 0;
    int size = 0;
    for (const Member& member : crew.members) {
      if (member.trips == 0) continue;
      ++size;
      const double travel = problem_.travel(member.kind, member.before.place, task);
      seconds += std::max(0.0, crew.end - member.before.time - travel);
      passed_on += onward[member.robot];
      ability += problem_.kind(member.kind).ability;
    }
    if (size == 0) continue;
    double rate = ability / size;  // what a robot removes each second
    if (crew.completion < kNever)
      rate = std::min(rate, (goal.demand + goal.growth_rate * crew.end) / seconds);
    double price = goal.weight * rate * seconds / size;
    if (crew.completion < kNever && outpaces(rate * size, goal.growth_rate))
      price += passed_on * rate / (rate * size - goal.growth_rate);
    prices_[task] = price;
    for (const Member& member : crew.members) {
      if (member.trips > 0) onward[member.robot] = price;
    }
  }
}

Score Timetable::score() const {
  Score score{0, 0, 0, totals_.damage};
  for (int robot = 0; robot < robots(); ++robot)
    score.makespan = std::max(score.makespan, crews_[way_home(robot)].completion);
  if (!problem_.rules().deadlines && totals_.tasks_left == 0) return score;
  for (int task = 0; task < problem_.num_tasks(); ++task)
    score.add(problem_.task(task), crews_[task].completion);
  return score;
}

Visits Timetable::visits() const {
  Visits visits;
  for (int rank = 0; rank < problem_.num_tasks(); ++rank) {
    for (const Member& member : crews_[order_[rank]].members) {
      if (member.trips > 0) visits.push_back(member.visit_to(order_[rank]));
    }
  }
  return visits;
}

// Has the evaluator time the whole plan, and costs that.
void Timetable::check() const {
  const Schedule schedule = schedule_of(problem_, visits());
  Totals totals;
  for (int task = 0; task < problem_.num_tasks(); ++task) {
    const double completion = schedule.completions[task];
    check_same(crews_[task].completion, completion, 0, "the timetable's time of a task");
    if (completion < kNever) totals.penalty += weights_.penalty(task, completion);
    totals.tasks_left += completion == kNever && !problem_.task(task).is_optional();
  }
  if (problem_.objective().damage) {
    totals.damage = evaluate(problem_, visits()).score.damage;
  } else {
    for (const Schedule::Robot& robot : schedule.robots)
      totals.terms += norm_.term(robot.stops.back().departure);
  }
  check_same(totals_.damage, totals.damage, damage_scale_, "the timetable's damage");
  check_same(totals_.tasks_left, totals.tasks_left, 0, "the timetable's count of tasks left");
  check_same(totals_.terms, totals.terms, 1 + totals.terms, "the timetable's norm");
  check_same(norm_.scaled(totals_.penalty), norm_.scaled(totals.penalty), cost_of(totals),
             "the timetable's penalty");
}

}  // namespace mompda
