// The moves that change the order of the tasks.

#include <algorithm>
#include <utility>

#include "search/general/crew_moves.h"

namespace mompda {
namespace {

constexpr int kShortString = 5, kLongestString = 30;         // tasks
constexpr double kWholeTripRate = 0.125, kTradeRate = 0.43;  // of the strings that are moved

// The refill that keeps a robot's stop where it is, whatever task comes to follow it.
Refill as_taken(const Member& member) {
  const Refill refill = member.instructions.refill;
  return member.refilled != Refill::kNothing && refill < Refill::kPayload ? Refill::kPayload
                                                                          : refill;
}

}  // namespace

void CrewMoves::copy_order(int first, int last) {
  order_.clear();
  for (int rank = first; rank <= last; ++rank) order_.push_back(timetable_.task_at(rank));
}

void CrewMoves::move_rank(int from, int to) {
  copy_order(std::min(from, to), std::max(from, to));
  std::rotate(order_.begin(), from < to ? order_.begin() + 1 : order_.end() - 1, order_.end());
  timetable_.reorder(std::min(from, to), order_);
}

// Collects a robot's tasks from `task` on, up to its next refill.
void CrewMoves::collect(std::vector<int>& string, int robot, int task, int length) {
  string.clear();
  while (task >= 0 && static_cast<int>(string.size()) < length &&
         (string.empty() || timetable_.find(task, robot)->refilled == Refill::kNothing)) {
    string.push_back(task);
    task = timetable_.task_of(robot, timetable_.rank(task) + 1, 1);
  }
}

void CrewMoves::take_over(const std::vector<int>& string, const std::vector<Member>& crew,
                          bool keep_refills) {
  for (int task : string) {
    std::vector<Member>& members = timetable_.edit(task);
    members.clear();
    for (const Member& member : crew) {
      const bool keeps = keep_refills && task == string.front();
      members.push_back({member.robot, member.kind, 1, {keeps ? as_taken(member) : draw_refill()}});
    }
  }
}

// Some tasks in a row go next to another, and to its crew. Some of that crew's may come in
// exchange.
bool CrewMoves::exchange_strings(int task) {
  const int other = partner(task);
  if (other == task || timetable_.crew(other).members.empty()) return false;
  const int robot = member_of(task), host = member_of(other);
  const bool behind = random_.coin();
  const bool whole_trips = random_.chance(kWholeTripRate);
  const bool trades = whole_trips || random_.chance(kTradeRate);
  const auto length = [&] {
    if (whole_trips) return kLongestString;
    return random_.coin() ? 1 : 1 + random_.mostly_small(kShortString);
  };
  collect(ours_, robot, task, length());
  const int start = behind ? timetable_.task_of(host, timetable_.rank(other) + 1, 1) : other;
  const bool new_trip =
      behind && start >= 0 && timetable_.find(start, host)->refilled != Refill::kNothing;
  collect(theirs_, host, start, trades && !new_trip ? length() : 0);
  const auto ours = [&](int t) { return std::find(ours_.begin(), ours_.end(), t) != ours_.end(); };
  const auto theirs = [&](int t) {
    return std::find(theirs_.begin(), theirs_.end(), t) != theirs_.end();
  };
  if (ours(other) || std::any_of(theirs_.begin(), theirs_.end(), ours)) return false;

  int first = std::min(timetable_.rank(task), timetable_.rank(other));
  int last = std::max(timetable_.rank(ours_.back()),
                      timetable_.rank(theirs_.empty() ? other : theirs_.back()));
  const int successor = timetable_.task_of(robot, timetable_.rank(ours_.back()) + 1, 1);
  const Refill our_refill = as_taken(*timetable_.find(task, robot));
  our_crew_ = timetable_.crew(task).members;
  their_crew_ = timetable_.crew(other).members;
  if (random_.coin()) std::reverse(ours_.begin(), ours_.end());
  if (!whole_trips && random_.coin()) std::reverse(theirs_.begin(), theirs_.end());

  order_.clear();
  for (int rank = first; rank <= last; ++rank) {
    const int at = timetable_.task_at(rank);
    if (at == task) order_.insert(order_.end(), theirs_.begin(), theirs_.end());
    if (at == other && !behind) order_.insert(order_.end(), ours_.begin(), ours_.end());
    if (!ours(at) && !theirs(at)) order_.push_back(at);
    if (at == other && behind) order_.insert(order_.end(), ours_.begin(), ours_.end());
  }
  if (theirs_.empty() && our_refill >= Refill::kPayload && successor >= 0)
    refill_before(successor, robot, our_refill);
  if (theirs_.empty() && !behind) {
    for (Member& member : timetable_.edit(other)) member.instructions.refill = Refill::kIfShort;
  }
  take_over(ours_, their_crew_, !behind);
  take_over(theirs_, our_crew_, true);
  timetable_.reorder(first, order_);
  return true;
}

// A robot's tasks between two of them are taken backwards, and its refills stay between the same
// tasks.
bool CrewMoves::reverse(int task) {
  const int robot = member_of(task), other = partner(task);
  if (!timetable_.find(other, robot)) return false;
  const int before = random_.coin();
  const int first = std::min(timetable_.rank(task), timetable_.rank(other)) + 1 - before;
  const int last = std::max(timetable_.rank(task), timetable_.rank(other)) - before;
  ours_.clear();
  our_crew_.clear();
  for (int rank = first; rank <= last; ++rank) {
    const int at = timetable_.task_at(rank);
    if (const Member* member = timetable_.find(at, robot)) {
      ours_.push_back(at);
      our_crew_.push_back(*member);
    }
  }
  const int size = static_cast<int>(ours_.size());
  if (size < 2) return false;
  copy_order(first, last);
  for (int index = 0; index < size; ++index) {
    const int newcomer = ours_[size - 1 - index];
    order_[timetable_.rank(ours_[index]) - first] = newcomer;
    refill_before(newcomer, robot, as_taken(our_crew_[(size - index) % size]));
  }
  timetable_.reorder(first, order_);
  return true;
}

// A task keeps its crew, and is served before or after another.
bool CrewMoves::shift(int task) {
  const int other = random_.coin() ? near_in_time(task) : partner(task);
  if (other == task) return false;
  for (Member& member : timetable_.edit(task)) member.instructions.refill = draw_refill();
  move_rank(timetable_.rank(task), timetable_.rank(other));
  return true;
}

}  // namespace mompda
