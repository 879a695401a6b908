// The timetable's changes: making an edit, timing what it affects, and taking it back.

#include <algorithm>
#include <utility>

#include "common/self_check.h"
#include "search/general/timetable.h"

namespace mompda {
namespace {

constexpr double kLongest = 2;  // times the makespan; an edit that takes longer has lost
// An edit is dropped once it is expected to lose so many tolerances, and this share of a task's
// time.
constexpr double kMostLoss = 2, kLossMargin = 0.3;
constexpr double kLookSpacing = 1.5;  // the effort grows by this factor between looks at the loss
// Of the endurance. What so much more energy is worth cannot be guessed.
constexpr double kRecharged = 0.3;

}  // namespace

void Timetable::save(int task) {
  if (std::exchange(saved_[task], true)) return;
  saved_tasks_.push_back(task);
  saved_crews_[task] = crews_[task];
}

std::vector<Member>& Timetable::edit(int task) {
  save(task);
  edited_[task] = true;
  return crews_[task].members;
}

void Timetable::reorder(int first, const std::vector<int>& tasks) {
  book_up_to(std::min(first, booked_ranks_));
  bays_changed_ = has_scarce_bays_;
  reordered_from_ = first;
  saved_order_.assign(order_.begin() + first, order_.begin() + first + tasks.size());
  for (int task : tasks) {
    order_[first] = task;
    ranks_[task] = first++;
  }
}

void Timetable::change_depot(int robot, int depot) {
  saved_depot_ = {robot, std::exchange(depots_[robot], depot)};
  for (int task : order_) {
    if (find(task, robot)) edit(task);
  }
}

bool Timetable::attempt(double tolerance) {
  const double allowed = cost_of(saved_totals_) + tolerance;
  bool keep = retime(tolerance) && totals_.refills <= problem_.most_refills();
  const bool same_weight = !Score::differ(totals_.weight_left, saved_totals_.weight_left) ||
                           totals_.tasks_left + saved_totals_.tasks_left == 0;
  const bool same_count = totals_.tasks_left == saved_totals_.tasks_left;
  if (!same_weight)
    keep = keep && totals_.weight_left < saved_totals_.weight_left;
  else if (!same_count)
    keep = keep && totals_.tasks_left < saved_totals_.tasks_left;
  else
    keep = keep && cost_of(totals_) <= allowed;
  // A term may have overflowed, which a sum never recovers from.
  const bool recount = keep && !(same_weight && same_count);
  conclude(keep);
  if (recount)
    refresh(norm_.exponent(), 0);
  else if (keep)
    reprice();
  if (kSelfChecks) check();
  return keep;
}

void Timetable::set_mask(int task) {
  masks_[task] = 0;
  for (const Member& member : crews_[task].members) masks_[task] |= bit(member.robot);
}

void Timetable::book_up_to(int rank) {
  if (!has_scarce_bays_) return;
  while (booked_ranks_ > rank) timer_.bays.cancel_all(crews_[order_[--booked_ranks_]].bookings);
  while (booked_ranks_ < rank) timer_.bays.book_all(crews_[order_[booked_ranks_++]].bookings);
}

void Timetable::track(int robot, const RobotState& state) {
  tracked_[robot] = state;
  tracked_robots_.push_back(robot);
  tracked_mask_ |= bit(robot);
}

// Returns false as soon as the edit is known to have lost.
bool Timetable::retime(double tolerance) {
  first_rank_ = saved_order_.empty() ? static_cast<int>(order_.size()) : reordered_from_;
  int last_edit = 0;
  for (int task : saved_tasks_) {
    first_rank_ = std::min(first_rank_, ranks_[task]);
    last_edit = std::max(last_edit, ranks_[task]);
    set_mask(task);
  }
  const auto track_from_first_rank = [&](int robot) {
    if (!tracked_[robot]) track(robot, state_before(robot, first_rank_));
  };
  for (int task : saved_tasks_) {
    for (const Member& member : saved_crews_[task].members) track_from_first_rank(member.robot);
    for (const Member& member : crews_[task].members) track_from_first_rank(member.robot);
  }
  book_up_to(std::min(first_rank_, booked_ranks_));

  effort_ = 0;
  double next_look = 0;
  const bool complete = saved_totals_.tasks_left == 0;
  const bool may_drop = complete && saved_totals_.late_tasks == 0;
  const double limit = complete ? kLongest * (1 + tolerance) / norm_.scaled(1) : kNever;
  for (int rank = first_rank_; rank < static_cast<int>(order_.size()); ++rank) {
    const int task = order_[rank];
    const bool has_tracked = (masks_[task] & tracked_mask_) != 0;
    if (!has_tracked && !bays_changed_ && !edited_[task]) continue;
    if (holds(task)) {
      for (const Member& member : crews_[task].members) {
        if (tracked_[member.robot]) tracked_[member.robot] = member.after;
      }
      continue;
    }
    time_again(task, limit);
    if (crews_[task].end == kNever && (complete || !problem_.is_task(task))) return false;
    if (may_drop && rank >= last_edit && effort_ >= next_look && problem_.is_task(task)) {
      if (expected_loss(rank) > kMostLoss * tolerance + kLossMargin / problem_.num_tasks())
        return false;
      next_look = kLookSpacing * effort_;
    }
  }
  return true;
}

// Guesses what the edit adds to the cost, from how much later each robot now sets out for its first
// task after a rank.
double Timetable::expected_loss(int rank) const {
  const bool by_damage = problem_.objective().damage;
  double terms = 0;
  for (int robot : tracked_robots_) {
    const int next = task_of(robot, rank + 1, 1);
    const Member& member = *find(next < 0 ? way_home(robot) : next, robot);
    const Kind& kind = problem_.kind(member.kind);
    const auto arrival = [&](const RobotState& state) {
      if (next < 0) return state.time + problem_.way_home(member.kind, state.place);
      const double load = kind.capacity < kNever ? state.payload / kind.capacity : 0;
      return state.time + problem_.length(state.place, next) * kind.pace - load * load_seconds_;
    };
    if (next >= 0 && tracked_[robot]->flat > member.before.flat + kRecharged * kind.endurance)
      return 0;
    const double lag = arrival(*tracked_[robot]) - arrival(member.before);
    if (by_damage)
      terms += next < 0 ? 0 : lag * prices_[next];
    else if (next < 0)
      terms += norm_.term(finish(robot) + lag) - norm_.term(finish(robot));
    else  // its crews may share the lag out
      terms += lag * norm_.slope(finish(robot));
  }
  const double lateness = norm_.scaled(totals_.penalty - saved_totals_.penalty);
  if (by_damage) return (terms + totals_.damage - saved_totals_.damage) / damage_scale_ + lateness;
  return terms / (saved_totals_.terms * norm_.exponent()) + lateness;
}

// Whether a crew's times are still right.
bool Timetable::holds(int task) {
  if (edited_[task]) return false;
  const Crew& crew = crews_[task];
  if (masks_[task] & tracked_mask_) {
    for (const Member& member : crew.members) {
      const std::optional<RobotState>& state = tracked_[member.robot];
      if (state && !(*state == member.before)) return false;
    }
  }
  if (!bays_changed_ || (crew.bookings.empty() && !crew.met_queue)) return true;
  book_up_to(ranks_[task]);
  if (crew.met_queue || !timer_.bays.book_if_free(crew.bookings)) return false;
  ++booked_ranks_;
  return true;
}

void Timetable::time_again(int task, double limit) {
  save(task);
  count(task, -1);
  Crew& crew = crews_[task];
  for (Member& member : crew.members) {
    if (!tracked_[member.robot]) track(member.robot, member.before);
    member.before = *tracked_[member.robot];
    member.kind = problem_.depot(depots_[member.robot]).kind;
  }
  book_up_to(ranks_[task]);
  if (problem_.is_task(task))
    timer_.serve(task, crew, problem_.most_refills(),
                 problem_.task(task).is_optional() ? kNever : limit);
  else
    timer_.send_home(crew);
  if (has_scarce_bays_) {
    ++booked_ranks_;
    bays_changed_ = bays_changed_ || crew.bookings != saved_crews_[task].bookings;
  }
  for (const Member& member : crew.members) tracked_[member.robot] = member.after;
  count(task, 1);
  effort_ += crew.members.size() + crew.refills;
}

void Timetable::conclude(bool keep) {
  if (!keep) book_up_to(std::min(first_rank_, booked_ranks_));
  for (int task : saved_tasks_) {
    if (!keep) std::swap(crews_[task], saved_crews_[task]);
    if (!keep && edited_[task]) set_mask(task);
    saved_[task] = false;
    edited_[task] = false;
  }
  if (keep) {
    saved_totals_ = totals_;
  } else {
    totals_ = saved_totals_;
    for (int task : saved_order_) {
      order_[reordered_from_] = task;
      ranks_[task] = reordered_from_++;
    }
    if (saved_depot_.first >= 0) depots_[saved_depot_.first] = saved_depot_.second;
  }
  for (int robot : tracked_robots_) tracked_[robot].reset();
  saved_tasks_.clear();
  saved_order_.clear();
  tracked_robots_.clear();
  saved_depot_.first = -1;
  tracked_mask_ = 0;
  bays_changed_ = false;
}

}  // namespace mompda
