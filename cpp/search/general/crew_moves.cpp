// The mix of moves, and those that change who serves a task and how.

#include "search/general/crew_moves.h"

#include <algorithm>
#include <utility>

namespace mompda {
namespace {

constexpr int kPartners = 20;  // of a task's neighbours

Member& member_in(Crew& crew, int robot) {
  return *std::find_if(crew.members.begin(), crew.members.end(),
                       [&](auto& m) { return m.robot == robot; });
}

void dismiss(Crew& crew, int robot) {
  member_in(crew, robot) = crew.members.back();
  crew.members.pop_back();
}

}  // namespace

bool CrewMoves::draw() {
  using Draw = bool (CrewMoves::*)(int);
  static const std::vector<Draw> kMix = [] {
    const std::pair<Draw, int> shares[] = {{&CrewMoves::exchange_strings, 30},
                                           {&CrewMoves::reverse, 6},
                                           {&CrewMoves::shift, 6},
                                           {&CrewMoves::exchange_robots, 10},
                                           {&CrewMoves::add_robot, 10},
                                           {&CrewMoves::remove_robot, 8},
                                           {&CrewMoves::replace_robot, 8},
                                           {&CrewMoves::move_robot, 10},
                                           {&CrewMoves::change_refill, 7},
                                           {&CrewMoves::change_visits, 4},
                                           {&CrewMoves::change_depot, 1}};
    std::vector<Draw> mix;
    for (const auto& [draw, share] : shares) mix.insert(mix.end(), share, draw);
    return mix;
  }();
  const int task = random_.below(problem_.num_tasks());
  if (timetable_.crew(task).members.empty()) return add_robot(task);
  return (this->*random_.pick(kMix))(task);
}

int CrewMoves::near_in_time(int task) {
  const int step = 1 + random_.mostly_small(12);
  const int rank = timetable_.rank(task) + (random_.coin() ? step : -step);
  return timetable_.order()[std::clamp(rank, 0, problem_.num_tasks() - 1)];
}

int CrewMoves::partner(int task) {
  const int way = random_.below(16);
  if (way == 0) return random_.below(problem_.num_tasks());
  if (way < 4) return near_in_time(task);
  const std::vector<int>& near = problem_.neighbours(task);
  return near[random_.mostly_small(std::min(kPartners, static_cast<int>(near.size())))];
}

int CrewMoves::member_of(int task) {
  const std::vector<Member>& members = timetable_.crew(task).members;
  return members.empty() ? random_.below(timetable_.robots()) : random_.pick(members).robot;
}

// Returns a robot that is not in the task's crew, or -1.
int CrewMoves::recruit(int task) {
  const int robot =
      random_.below(3) == 0 ? random_.below(timetable_.robots()) : member_of(partner(task));
  return timetable_.find(task, robot) ? -1 : robot;
}

bool CrewMoves::add_robot(int task) {
  const int robot = recruit(task);
  if (robot < 0) return false;
  timetable_.edit(task).members.push_back(
      {robot, random_.coin() ? Refill::kIfShort : Refill::kNothing, random_.below(4) == 0});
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
  member_in(timetable_.edit(task), old) = {robot};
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
    member_in(timetable_.edit(task), robot) = {counterpart};
    member_in(timetable_.edit(other), counterpart) = {robot};
  } else {
    dismiss(timetable_.edit(task), robot);
    timetable_.edit(other).members.push_back({robot});
  }
  return true;
}

// Two robots trade the rest of their routes, or a stretch of them.
bool CrewMoves::exchange_robots(int task) {
  const int a = member_of(task), b = recruit(task), tasks = problem_.num_tasks();
  if (b < 0) return false;
  const int first = timetable_.rank(task) + random_.coin();
  const int end = random_.below(3) > 0 ? tasks : first + 1 + random_.below(tasks - first + 1);
  bool edited = false;
  for (int rank = first; rank < std::min(end, tasks); ++rank) {
    const int other = timetable_.order()[rank];
    if (!timetable_.find(other, a) == !timetable_.find(other, b)) continue;
    for (Member& member : timetable_.edit(other).members)
      member.robot = member.robot == a ? b : member.robot == b ? a : member.robot;
    edited = true;
  }
  return edited;
}

void CrewMoves::refill_before(int task, int robot, Refill refill) {
  member_in(timetable_.edit(task), robot).refill = refill;
}

// A robot refills otherwise, or at the task before or after.
bool CrewMoves::change_refill(int task) {
  const int robot = member_of(task);
  const auto refill = static_cast<Refill>(random_.below(4));
  const Member& member = *timetable_.find(task, robot);
  const Supply& supply = problem_.supply(timetable_.depot_of(robot));
  if (refill == member.refill || problem_.stations().empty()) return false;
  if (refill == Refill::kEnergy && supply.endurance == kNever) return false;
  if (refill >= Refill::kPayload && random_.coin()) {
    const int step = random_.coin() ? 1 : -1;
    const int other = timetable_.task_of(robot, timetable_.rank(task) + step, step);
    if (other >= 0) refill_before(other, robot, Refill::kIfShort);
  }
  refill_before(task, robot, refill);
  return true;
}

bool CrewMoves::change_visits(int task) {
  if (timetable_.crew(task).members.size() < 2) return false;
  const int robot = member_of(task);
  const Member& member = *timetable_.find(task, robot);
  if (member.most_visits == 0 && member.visits < 2) return false;
  const int most =
      member.visits > 1 && (member.most_visits == 0 || random_.coin()) ? member.visits - 1 : 0;
  member_in(timetable_.edit(task), robot).most_visits = most;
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
