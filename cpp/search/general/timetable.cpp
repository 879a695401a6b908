// The timetable's state: building it, pricing it and reading it out.

#include "search/general/timetable.h"

#include <algorithm>
#include <cmath>

namespace mompda {
namespace {

constexpr double kLatenessWeight = 4;    // seconds of cost for a second late
constexpr double kUnfinishedWeight = 3;  // times the cost, for each task

}  // namespace

Timetable::Timetable(const Problem& problem, const Assignment& start)
    : problem_(problem),
      depots_(start.depots),
      order_(start.order),
      rank_(order_.size()),
      crews_(order_.size()),
      masks_(order_.size()),
      endings_(depots_.size()),
      trips_(problem, [this](const Bays::Booking& booking) { return gives_way(booking); }),
      relay_(problem, depots_, trips_),
      saved_crews_(order_.size()),
      saved_(order_.size()),
      edited_(order_.size()),
      tracked_(depots_.size()) {
  totals_.unfinished = problem.num_tasks();
  saved_totals_ = totals_;
  for (int rank = 0; rank < problem.num_tasks(); ++rank) rank_[order_[rank]] = rank;
  for (int task : order_) edit(task);
  for (const auto& part : start.parts)
    crews_[part.task].members.push_back({part.robot, part.refill, part.most_visits});
  attempt(kNever);
  saved_crews_.assign(order_.size(), {});
  refresh(0);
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

double Timetable::power(double time) const {
  double value = time / scale_;
  for (int i = 0; i < squarings_; ++i) value *= value;
  return value;
}

double Timetable::cost_of(const Totals& totals) const {
  double root = std::max(totals.norm, 0.0) / robots();
  for (int i = 0; i < squarings_; ++i) root = std::sqrt(root);
  const double late = kLatenessWeight * std::max(totals.lateness, 0.0) / scale_;
  return totals.unfinished > 0 ? (1 + std::log1p(root + late) / 10) *
                                     (1 + kUnfinishedWeight * totals.unfinished) * 1e3
                               : root + late;
}

void Timetable::count(int task, int sign) {
  const Crew& crew = crews_[task];
  totals_.refills += sign * crew.refills;
  if (crew.completion == kNever)
    totals_.unfinished += sign;
  else
    totals_.lateness += sign * std::max(0.0, crew.completion - problem_.deadline(task));
}

void Timetable::refresh(int squarings) {
  // A task must stay behind those that its robots come from, though they may be finished later.
  std::vector<double> key(order_.size()), latest(depots_.size());
  for (int task : order_) {
    Crew& crew = crews_[task];
    if (crew.completion < kNever) {
      const auto absent = [](const Member& member) { return member.visits == 0; };
      crew.members.erase(std::remove_if(crew.members.begin(), crew.members.end(), absent),
                         crew.members.end());
      key[task] = crew.completion;
    }
    masks_[task] = 0;
    for (const Member& member : crew.members) key[task] = std::max(key[task], latest[member.robot]);
    for (const Member& member : crew.members)
      latest[member.robot] = key[task], masks_[task] |= bit(member.robot);
  }
  std::stable_sort(order_.begin(), order_.end(), [&](int a, int b) { return key[a] < key[b]; });

  squarings_ = squarings, scale_ = 1e-300, totals_ = {};
  for (const Ending& ending : endings_) scale_ = std::max(scale_, ending.time);
  for (const Ending& ending : endings_)
    totals_.norm += power(ending.time), totals_.unfinished += ending.stranded;
  for (int rank = 0; rank < problem_.num_tasks(); ++rank)
    rank_[order_[rank]] = rank, count(order_[rank], 1);
  saved_totals_ = totals_;
}

Solution Timetable::summary() const {
  Solution result{{}, 0, 0};
  for (const Ending& ending : endings_) result.makespan = std::max(result.makespan, ending.time);
  result.unfinished = totals_.unfinished;
  if (totals_.lateness > 0) {  // the running sum has rounding errors, and on time must mean zero
    for (int task : order_) {
      const double done = crews_[task].completion;
      if (done < kNever) result.lateness += std::max(0.0, done - problem_.deadline(task));
    }
  }
  return result;
}

Solution Timetable::solution() const {
  auto plan = std::make_shared<Assignment>(Assignment{depots_, order_, {}, {}, totals_.refills});
  std::vector<Route>& routes = plan->schedule.routes;
  for (int depot : depots_) routes.push_back({depot, {}, {}});
  const auto add = [&](int robot, const StationStop& stop) {
    routes[robot].tasks.push_back(stop.place);
    routes[robot].arrivals.push_back(stop.arrival);
    routes[robot].departures.push_back(stop.departure);
  };
  for (int task : order_) {
    for (const Member& member : crews_[task].members)
      plan->parts.push_back({task, member.robot, member.refill, member.most_visits});
    for (const auto& [robot, stop] : crews_[task].stops) add(robot, stop);
  }
  for (const Crew& crew : crews_) plan->schedule.completions.push_back(crew.completion);
  Solution result = summary();
  for (int robot = 0; robot < robots(); ++robot) {
    for (const StationStop& stop : endings_[robot].stops) add(robot, stop);
    result.robots_used += !routes[robot].tasks.empty();
  }
  routes.erase(
      std::remove_if(routes.begin(), routes.end(), [](auto& route) { return route.tasks.empty(); }),
      routes.end());
  result.assignment = std::move(plan);
  return result;
}

}  // namespace mompda
