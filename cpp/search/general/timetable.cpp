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

  for (const Visit& visit : with_names(problem, plan.visits))
    edit(visit.task).push_back({visit.robot, visit.kind, 1, visit.instructions});
  for (int robot = 0; robot < robots(); ++robot) {
    crews_[way_home(robot)].completion = 0;
    edit(way_home(robot)).push_back({robot, 0, 1});
  }
  totals_.tasks_left = problem.num_tasks();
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
  return norm_.root(std::max(totals.terms, 0.0) / robots()) + norm_.scaled(totals.penalty);
}

void Timetable::count(int task, int sign) {
  const Crew& crew = crews_[task];
  if (!problem_.is_task(task)) {
    totals_.terms += sign * norm_.term(crew.completion);
  } else if (crew.completion == kNever) {
    totals_.tasks_left += sign;
  } else {
    totals_.penalty += sign * weights_.penalty(task, crew.completion);
    if (crew.completion > problem_.task(task).deadline) totals_.late_tasks += sign;
    totals_.refills += sign * crew.refills;
  }
}

void Timetable::refresh(int norm_exponent, double elapsed) {
  norm_ = Norm(norm_exponent, score().makespan);
  totals_ = {};
  for (int task : order_) {
    if (problem_.is_task(task)) weights_.adapt(task, crews_[task].completion, elapsed);
    count(task, 1);
  }
  load_seconds_ = kRefillShare * robots() / norm_.scaled(1) / (robots() + totals_.refills);
  saved_totals_ = totals_;
}

Score Timetable::score() const {
  Score score{totals_.tasks_left, 0, 0};
  for (int robot = 0; robot < robots(); ++robot)
    score.makespan = std::max(score.makespan, crews_[way_home(robot)].completion);
  for (int task = 0; problem_.rules().deadlines && task < problem_.num_tasks(); ++task) {
    const double completion = crews_[task].completion;
    if (completion < kNever) score.lateness += problem_.task(task).lateness(completion);
  }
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
    totals.tasks_left += completion == kNever;
  }
  for (const Schedule::Robot& robot : schedule.robots)
    totals.terms += norm_.term(robot.stops.back().departure);
  check_same(totals_.tasks_left, totals.tasks_left, 0, "the timetable's count of tasks left");
  check_same(totals_.terms, totals.terms, 1 + totals.terms, "the timetable's norm");
  check_same(norm_.scaled(totals_.penalty), norm_.scaled(totals.penalty), cost_of(totals),
             "the timetable's penalty");
}

}  // namespace mompda
