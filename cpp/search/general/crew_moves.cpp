// The mix of moves, and those that change who serves a task and how.

#include "search/general/crew_moves.h"

#include <algorithm>
#include <utility>

namespace mompda {
namespace {

constexpr int kPartners = 20;  // of a task's neighbours
constexpr int kNearRanks = 12;
// These rates, and the shares of the moves, are the best of those tried. None is critical.
constexpr double kPressingRate = 0.3;  // of the moves, which start from a robot that finishes late
constexpr double kAnyPartnerRate = 0.06, kPartnerInTimeRate = 0.2, kAnyRecruitRate = 0.33;
constexpr double kNoRefillRate = 0.4, kOneTripRate = 0.17;  // of the robots that join a crew
constexpr double kWholeTailRate = 0.67;                     // of the trades between two robots
constexpr double kShareOfOffers = 0.6;  // for a new crew that need not be the very first to come
constexpr int kMostExtraRobots = 2;     // in a new crew
constexpr int kRivals = 8;              // robots, of which the last to finish is pressing
constexpr int kRecruitTries = 3;
constexpr double kTakeUpRate = 0.6;   // of the moves on a task that is left and may be worth more
constexpr double kGiveUpRate = 0.01;  // of those on an optional task

Member& member_in(std::vector<Member>& crew, int robot) {
  return *std::find_if(crew.begin(), crew.end(),
                       [&](auto& member) { return member.robot == robot; });
}

void dismiss(std::vector<Member>& crew, int robot) {
  member_in(crew, robot) = crew.back();
  crew.pop_back();
}

}  // namespace

bool CrewMoves::draw() {
  using Draw = bool (CrewMoves::*)(int);
  static const std::vector<Draw> kMix = repeated<Draw>({{&CrewMoves::exchange_strings, 24},
                                                        {&CrewMoves::reverse, 8},
                                                        {&CrewMoves::shift, 8},
                                                        {&CrewMoves::exchange_robots, 10},
                                                        {&CrewMoves::add_robot, 10},
                                                        {&CrewMoves::remove_robot, 8},
                                                        {&CrewMoves::replace_robot, 8},
                                                        {&CrewMoves::move_robot, 10},
                                                        {&CrewMoves::new_crew, 8},
                                                        {&CrewMoves::change_refill, 7},
                                                        {&CrewMoves::change_trips, 4},
                                                        {&CrewMoves::change_depot, 1}});
  const bool presses = random_.chance(kPressingRate);
  const int task = presses ? pressing_task() : random_.below(problem_.num_tasks());
  const Crew& crew = timetable_.crew(task);
  const bool optional = problem_.task(task).is_optional();
  const bool may_matter = optional || problem_.rules().unlike_weights;
  if (crew.completion == kNever && may_matter && random_.chance(kTakeUpRate)) return take_up(task);
  if (crew.members.empty()) return add_robot(task);
  if (optional && random_.chance(kGiveUpRate)) return give_up(task);
  return (this->*random_.pick(kMix))(task);
}

// A task may fit its new place only if the robot brings what it has, so a move must try both ways.
Refill CrewMoves::draw_refill() {
  return random_.chance(kNoRefillRate) ? Refill::kNothing : Refill::kIfShort;
}

Member CrewMoves::newcomer(int robot) {
  Member member{robot, 0, 1, {draw_refill()}};
  if (random_.chance(kOneTripRate)) member.instructions.most_trips = 1;
  return member;
}

// Returns a task of a robot that finishes late.
int CrewMoves::pressing_task() {
  int robot = random_.below(timetable_.robots());
  for (int tries = std::min(kRivals, timetable_.robots()); tries > 0; --tries) {
    const int other = random_.below(timetable_.robots());
    if (timetable_.finish(other) > timetable_.finish(robot)) robot = other;
  }
  const int rank = random_.below(problem_.num_tasks());
  int task = timetable_.task_of(robot, rank, 1);
  if (task < 0) task = timetable_.task_of(robot, rank, -1);
  return task < 0 ? rank : task;
}

// When a robot would get to a task at a rank, if it went straight there.
double CrewMoves::arrival(int robot, int task, int rank) const {
  const RobotState state = timetable_.state_before(robot, rank);
  return state.time +
         problem_.travel(problem_.depot(timetable_.depot_of(robot)).kind, state.place, task);
}

// A task takes another place in the order, and gets the robots that could come first.
bool CrewMoves::new_crew(int task) {
  const int from = timetable_.rank(task);
  const int other = random_.coin() ? near_in_time(task) : partner(task);
  const int to = random_.coin()   ? timetable_.rank(other)
                 : random_.coin() ? from
                                  : random_.below(problem_.num_tasks());
  const double share = random_.coin() ? 1 : kShareOfOffers;
  offers_.clear();
  for (int robot = 0; robot < timetable_.robots(); ++robot) {
    if (random_.chance(share))
      offers_.emplace_back(arrival(robot, task, to > from ? to + 1 : to), robot);
  }
  if (offers_.empty()) return false;
  const int old_size = static_cast<int>(timetable_.crew(task).members.size());
  const int size = std::clamp(old_size - 1 + random_.below(kMostExtraRobots + 2), 1,
                              static_cast<int>(offers_.size()));
  std::partial_sort(offers_.begin(), offers_.begin() + size, offers_.end());
  std::vector<Member>& members = timetable_.edit(task);
  members.clear();
  for (int index = 0; index < size; ++index) members.push_back(newcomer(offers_[index].second));
  if (from != to) move_rank(from, to);
  return true;
}

// A task that is left gets the crew of another, before or after that one, or instead of it.
bool CrewMoves::take_up(int task) {
  const int other = partner(task);
  if (other == task || timetable_.crew(other).members.empty()) return false;
  our_crew_ = timetable_.crew(other).members;
  ours_.assign(1, task);
  take_over(ours_, our_crew_, false);
  const int from = timetable_.rank(task);
  const int before_other = timetable_.rank(other) - (from < timetable_.rank(other) ? 1 : 0);
  const int to = before_other + random_.coin();
  if (from != to) move_rank(from, to);
  if (random_.coin()) give_up(other);
  return true;
}

bool CrewMoves::give_up(int task) {
  timetable_.edit(task).clear();
  return true;
}

bool CrewMoves::tidy_up() {
  // A task stays behind those that its robots come from, though they may be finished later.
  std::vector<double> keys(problem_.num_tasks()), latest(timetable_.robots());
  const auto absent = [](const Member& member) { return member.trips == 0; };
  bool edited = false;
  order_.clear();
  for (int rank = 0; rank < problem_.num_tasks(); ++rank) {
    const int task = timetable_.task_at(rank);
    const Crew& crew = timetable_.crew(task);
    order_.push_back(task);
    if (crew.end < kNever) {
      keys[task] = crew.end;
      if (std::any_of(crew.members.begin(), crew.members.end(), absent)) {
        std::vector<Member>& members = timetable_.edit(task);
        members.erase(std::remove_if(members.begin(), members.end(), absent), members.end());
        edited = true;
      }
    }
    for (const Member& member : crew.members)
      keys[task] = std::max(keys[task], latest[member.robot]);
    for (const Member& member : crew.members) latest[member.robot] = keys[task];
  }
  const auto earlier = [&](int a, int b) { return keys[a] < keys[b]; };
  if (std::is_sorted(order_.begin(), order_.end(), earlier)) return edited;
  std::stable_sort(order_.begin(), order_.end(), earlier);
  timetable_.reorder(0, order_);
  return true;
}

int CrewMoves::near_in_time(int task) {
  const int step = 1 + random_.mostly_small(kNearRanks);
  const int rank = timetable_.rank(task) + (random_.coin() ? step : -step);
  return timetable_.task_at(std::clamp(rank, 0, problem_.num_tasks() - 1));
}

int CrewMoves::partner(int task) {
  if (random_.chance(kAnyPartnerRate)) return random_.below(problem_.num_tasks());
  if (random_.chance(kPartnerInTimeRate)) return near_in_time(task);
  const std::vector<int>& near = problem_.neighbours(task);
  return near[random_.mostly_small(std::min(kPartners, static_cast<int>(near.size())))];
}

int CrewMoves::member_of(int task) {
  const std::vector<Member>& members = timetable_.crew(task).members;
  return members.empty() ? random_.below(timetable_.robots()) : random_.pick(members).robot;
}

// Returns a robot that is not in the task's crew and could come in time, or -1.
int CrewMoves::recruit(int task) {
  for (int tries = 0; tries < kRecruitTries; ++tries) {
    const int robot = random_.chance(kAnyRecruitRate) ? random_.below(timetable_.robots())
                                                      : member_of(partner(task));
    if (timetable_.find(task, robot)) continue;
    if (arrival(robot, task, timetable_.rank(task)) < timetable_.crew(task).end) return robot;
  }
  return -1;
}

bool CrewMoves::add_robot(int task) {
  const int size = static_cast<int>(timetable_.crew(task).members.size());
  if (size >= problem_.task(task).max_crew) return replace_robot(task);
  const int robot = recruit(task);
  if (robot < 0) return false;
  timetable_.edit(task).push_back(newcomer(robot));
  return true;
}

bool CrewMoves::remove_robot(int task) {
  if (timetable_.crew(task).members.size() < 2) return false;
  const int robot = member_of(task);
  dismiss(timetable_.edit(task), robot);
  return true;
}

bool CrewMoves::replace_robot(int task) {
  const int old = member_of(task), robot = recruit(task);
  if (robot < 0) return false;
  member_in(timetable_.edit(task), old) = newcomer(robot);
  return true;
}

// A robot serves another task instead, and one of that crew may take its place.
bool CrewMoves::move_robot(int task) {
  const int robot = member_of(task), other = random_.coin() ? near_in_time(task) : partner(task);
  if (timetable_.find(other, robot)) return false;
  const int counterpart = member_of(other);
  const bool trade =
      timetable_.find(other, counterpart) && !timetable_.find(task, counterpart) && random_.coin();
  if (!trade && timetable_.crew(task).members.size() < 2) return false;
  if (trade) {
    member_in(timetable_.edit(task), robot) = newcomer(counterpart);
    member_in(timetable_.edit(other), counterpart) = newcomer(robot);
  } else {
    dismiss(timetable_.edit(task), robot);
    timetable_.edit(other).push_back(newcomer(robot));
  }
  return true;
}

// Two robots trade the rest of their routes, or a stretch of them.
bool CrewMoves::exchange_robots(int task) {
  const int a = member_of(task), b = recruit(task), tasks = problem_.num_tasks();
  if (b < 0) return false;
  const int first = timetable_.rank(task) + random_.coin();
  const int end =
      random_.chance(kWholeTailRate) ? tasks : first + 1 + random_.below(tasks - first + 1);
  bool edited = false;
  for (int rank = first; rank < std::min(end, tasks); ++rank) {
    const int other = timetable_.task_at(rank);
    if (!timetable_.find(other, a) == !timetable_.find(other, b)) continue;
    for (Member& member : timetable_.edit(other)) {
      if (member.robot == a || member.robot == b) member.robot = a + b - member.robot;
    }
    edited = true;
  }
  return edited;
}

void CrewMoves::refill_before(int task, int robot, Refill refill) {
  member_in(timetable_.edit(task), robot).instructions.refill = refill;
}

// A robot refills otherwise, or at the task before or after.
bool CrewMoves::change_refill(int task) {
  const int robot = member_of(task);
  const auto refill = static_cast<Refill>(random_.below(static_cast<int>(Refill::kNeverAgain) + 1));
  const Member& member = *timetable_.find(task, robot);
  if (refill == member.instructions.refill || !problem_.kind(member.kind).has_supplies())
    return false;
  if (refill == member.refilled && refill != Refill::kNothing) return false;
  if (refill >= Refill::kEnergy && problem_.kind(member.kind).endurance == kNever) return false;
  if (refill >= Refill::kPayload && random_.coin()) {
    const int step = random_.coin() ? 1 : -1;
    const int other = timetable_.task_of(robot, timetable_.rank(task) + step, step);
    if (other >= 0) refill_before(other, robot, Refill::kIfShort);
  }
  refill_before(task, robot, refill);
  return true;
}

bool CrewMoves::change_trips(int task) {
  if (timetable_.crew(task).members.size() < 2) return false;
  const int robot = member_of(task);
  const Member& member = *timetable_.find(task, robot);
  if (member.instructions.most_trips == 0 && member.trips < 2) return false;
  const int most = member.trips > 1 && (member.instructions.most_trips == 0 || random_.coin())
                       ? member.trips - 1
                       : 0;
  member_in(timetable_.edit(task), robot).instructions.most_trips = most;
  return true;
}

// A robot that the plan leaves at its depot takes over a whole route.
bool CrewMoves::change_depot(int task) {
  if (timetable_.robots() == problem_.num_robots()) return false;
  const int robot = member_of(task), depot = random_.below(problem_.num_depots());
  int spare = problem_.depot(depot).robots;
  for (int other = 0; other < timetable_.robots(); ++other)
    spare -= timetable_.depot_of(other) == depot;
  if (spare == 0 || depot == timetable_.depot_of(robot)) return false;
  timetable_.change_depot(robot, depot);
  return true;
}

}  // namespace mompda
