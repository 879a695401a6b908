#pragma once

#include <cstdint>
#include <vector>

#include "common/problem.h"
#include "evaluator/trips.h"

namespace mompda {

// A robot's part in one task.
struct Member {
  int robot;
  Refill refill = Refill::kIfShort;  // before its first visit
  int most_visits = 0;               // 0: it comes back until the task is done
  // What came of that.
  int visits = 0;
  bool refilled = false;
  RobotState before{}, after{};
};

struct RobotStop {
  int robot;
  StationStop stop;  // at a station, a task or home
};

// The robots of one task, and what they do for it.
struct Crew {
  std::vector<Member> members;
  std::vector<RobotStop> stops;
  double completion = kNever;
  int refills = 0;
};

// Times one task. Its robots work, leave to refill and come back, unless it would be done by then.
class Relay {
 public:
  // `depots` has each robot's.
  Relay(const Problem& problem, const std::vector<int>& depots, TripPlanner& trips)
      : problem_(problem), depots_(depots), trips_(trips) {}

  // Starts from each member's `before`. If the task is not done by `horizon` and within `refills`,
  // its completion is kNever, and no robot goes there.
  void serve(int task, Crew& crew, double horizon, int refills);

 private:
  struct Event {
    double time;
    int member;
    bool leaves;

    bool operator<(const Event& other) const {  // a heap has the greatest first
      return time != other.time       ? time > other.time
             : leaves != other.leaves ? leaves
                                      : member > other.member;
    }
  };

  void set_out(int task, Crew& crew, int member, Refill refill, double backlog, double now);
  void leave(int task, Crew& crew, int member, double departure);
  void call_off(int task, Crew& crew);
  double ability_of(const Member& member) const {
    return problem_.kind(problem_.depot(depots_[member.robot]).kind).ability;
  }

  const Problem& problem_;
  const std::vector<int>& depots_;
  TripPlanner& trips_;
  std::vector<Trip> under_way_;  // by member
  std::vector<Event> events_;
};

}  // namespace mompda
