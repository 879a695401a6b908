// The timetable's changes: making an edit, timing what it affects, and taking it back.

#include <algorithm>
#include <utility>

#include "search/general/timetable.h"

namespace mompda {
namespace {

constexpr int kWayHome = -1;     // in place of a task, in a booking
constexpr double kHorizon = 2;   // times the makespan; an edit that takes longer has lost
constexpr double kPatience = 2;  // tolerances by which robots may lag before an edit is dropped

}  // namespace

void Timetable::save(int task) {
  if (std::exchange(saved_[task], true)) return;
  saved_tasks_.push_back(task);
  std::swap(saved_crews_[task], crews_[task]);
  const Crew& old = saved_crews_[task];
  crews_[task].members = old.members;
  crews_[task].completion = old.completion, crews_[task].refills = old.refills;
  for (const auto& [robot, stop] : old.stops) {
    if (stop.place != task)
      trips_.bays.cancel(problem_.station_at(stop.place), {stop.start, task, robot});
  }
}

Crew& Timetable::edit(int task) {
  save(task);
  edited_[task] = true;
  return crews_[task];
}

// The caller edits each task that changes its place among those of one of its robots.
void Timetable::reorder(int first, const std::vector<int>& tasks) {
  reordered_from_ = first;
  saved_order_.assign(order_.begin() + first, order_.begin() + first + tasks.size());
  for (int task : tasks) order_[first] = task, rank_[task] = first++;
}

void Timetable::change_depot(int robot, int depot) {
  saved_depot_ = {robot, std::exchange(depots_[robot], depot)};
  for (int task : order_) {
    if (find(task, robot)) edit(task);
  }
}

bool Timetable::attempt(double tolerance) {
  const double before = cost_of(saved_totals_);
  effort_ = 0;
  const bool keep =
      retime(tolerance) && (tolerance == kNever || cost() <= before * (1 + tolerance));
  conclude(keep);
  return keep;
}

void Timetable::track(int robot, const RobotState& state) {
  tracked_[robot] = {state, 0, true, false, false};
  tracked_robots_.push_back(robot);
  suspects_ |= bit(robot);
  ++incomparable_;
}

void Timetable::track_from_start_of_edit(int robot) {
  if (tracked_[robot].known) return;
  const int task = task_of(robot, first_rank_ - 1, -1);
  track(robot, task < 0 ? trips_.start(depots_[robot]) : find(task, robot)->after);
}

bool Timetable::retime(double tolerance) {
  first_rank_ = saved_order_.empty() ? problem_.num_tasks() : reordered_from_;
  int last_edit = 0;
  for (int task : saved_tasks_) {
    first_rank_ = std::min(first_rank_, rank_[task]), last_edit = std::max(last_edit, rank_[task]);
    masks_[task] = 0;
    for (const Member& member : crews_[task].members) masks_[task] |= bit(member.robot);
  }
  for (int task : saved_tasks_) {
    for (const Member& member : saved_crews_[task].members) track_from_start_of_edit(member.robot);
    for (const Member& member : crews_[task].members) track_from_start_of_edit(member.robot);
  }

  const bool strict = tolerance < kNever && saved_totals_.unfinished == 0;
  const bool may_drop = strict && saved_totals_.lateness < 1e-9 * scale_;
  const double horizon = strict ? kHorizon * (1 + tolerance) * scale_ : kNever;
  for (current_rank_ = first_rank_; current_rank_ < problem_.num_tasks(); ++current_rank_) {
    const int task = order_[current_rank_];
    if (!(masks_[task] & suspects_) && !edited_[task]) continue;
    if (!retime_task(task, horizon) && strict) return false;
    if (may_drop && current_rank_ > last_edit && incomparable_ == 0 && lag_ > kPatience * tolerance)
      return false;
  }
  for (int robot : tracked_robots_) end_route(robot);
  return true;
}

bool Timetable::retime_task(int task, double horizon) {
  bool changed = saved_[task];
  for (const Member& member : crews_[task].members) {
    const Tracked& robot = tracked_[member.robot];
    changed = changed || (robot.known && !(robot.state == member.before));
  }
  if (changed) {
    save(task);
    count(task, -1);
    for (Member& member : crews_[task].members) {
      if (!tracked_[member.robot].known) track(member.robot, member.before);
      member.before = tracked_[member.robot].state;
    }
    relay_.serve(task, crews_[task], horizon, problem_.most_refills() - totals_.refills);
    count(task, 1);
    effort_ += crews_[task].stops.size() + crews_[task].members.size();
  }

  const std::vector<Member>& members = crews_[task].members;
  for (std::size_t index = 0; index < members.size(); ++index) {
    const RobotState& now = members[index].after;
    Tracked& robot = tracked_[members[index].robot];
    if (!robot.known) continue;
    // A robot that is later, and no better supplied, is taken to stay later.
    const RobotState& was =
        changed && !edited_[task] ? saved_crews_[task].members[index].after : now;
    const bool comparable = !edited_[task] && now.place == was.place &&
                            now.payload <= was.payload * (1 + 1e-6) + 1e-9 &&
                            !(now.flat > was.flat + (now.time - was.time) + 1e-9 * scale_);
    const double end = endings_[members[index].robot].time;
    const double lag =
        comparable && end > 0 ? (now.time - was.time) / end * power(end) / saved_totals_.norm : 0;
    incomparable_ += robot.comparable - comparable, lag_ += lag - robot.lag;
    robot = {now, lag, true, changed, comparable};
  }
  return crews_[task].completion < kNever;
}

void Timetable::end_route(int robot) {
  const int depot = depots_[robot];
  const RobotState& state = tracked_[robot].state;
  Ending& ending = endings_[robot];
  totals_.norm -= power(ending.time), totals_.unfinished -= ending.stranded;
  for (std::size_t index = 0; index + 1 < ending.stops.size(); ++index)
    trips_.bays.cancel(problem_.station_at(ending.stops[index].place),
                       {ending.stops[index].start, kWayHome, robot});
  saved_endings_.emplace_back(robot, std::exchange(ending, {}));

  const bool used = state.place < problem_.num_tasks();
  ending.time = used ? state.time : 0;
  if (used && problem_.supply(depot).returns) {
    const Trip trip = trips_.to_home(depot, state);
    ending.stranded = !trip;
    if (trip) {
      trips_.book(trip, kWayHome, robot);
      ending.time = trip.end.time;
      ending.stops.assign(trips_.stops().begin() + trip.first,
                          trips_.stops().begin() + trip.first + trip.count);
      ending.stops.push_back({trip.end.place, ending.time, ending.time, ending.time});
    }
  }
  totals_.norm += power(ending.time), totals_.unfinished += ending.stranded;
}

// A booking that a robot made for a later task, before the edit changed its way, holds nobody up.
bool Timetable::gives_way(const Bays::Booking& booking) {
  if (booking.task == kWayHome || rank_[booking.task] <= current_rank_ ||
      !tracked_[booking.robot].changed)
    return false;
  save(booking.task);
  return true;
}

void Timetable::conclude(bool keep) {
  for (int task : saved_tasks_) {
    if (!keep) std::swap(crews_[task], saved_crews_[task]);
    if (!keep && edited_[task]) {
      masks_[task] = 0;
      for (const Member& member : crews_[task].members) masks_[task] |= bit(member.robot);
    }
    saved_[task] = edited_[task] = false;
  }
  if (keep) {
    trips_.bays.commit();
    saved_totals_ = totals_;
  } else {
    trips_.bays.undo();
    totals_ = saved_totals_;
    for (auto& [robot, ending] : saved_endings_) endings_[robot] = std::move(ending);
    for (int task : saved_order_) order_[reordered_from_] = task, rank_[task] = reordered_from_++;
    if (saved_depot_.first >= 0) depots_[saved_depot_.first] = saved_depot_.second;
  }
  for (int robot : tracked_robots_) tracked_[robot] = {};
  saved_tasks_.clear(), saved_order_.clear(), saved_endings_.clear(), tracked_robots_.clear();
  saved_depot_.first = -1, suspects_ = 0, incomparable_ = 0, lag_ = 0;
}

}  // namespace mompda
