#pragma once

#include <vector>

#include "common/problem.h"
#include "evaluator/bays.h"
#include "evaluator/plan.h"

namespace mompda {

// A task whose end lies within rounding error of a robot's leaving is done: a load may fit exactly.
inline constexpr double kJustDone = 1 + 1e-12;

// A robot at a place, with its supplies.
struct RobotState {
  double time, payload;
  double flat;  // the time at which its battery would be empty
  int place;

  bool operator==(const RobotState& other) const {
    return time == other.time && place == other.place && payload == other.payload &&
           flat == other.flat;
  }
};

inline RobotState state_at_start(const Problem& problem, int depot) {
  const Depot& start = problem.depot(depot);
  return {start.ready_time, start.payload, start.ready_time + start.energy,
          problem.place_of(depot)};
}

// A stay at a station, a task or home.
struct Stop {
  int place;
  double arrival, start, departure;  // it waits for a bay until `start`
};

// A way to a task or home, by way of any stations.
struct Trip {
  RobotState end{kNever, 0, 0, 0};  // on arrival, which is kNever if there is no way
  double until = 0;                 // when it is empty, or must leave to recharge
  int first = 0, count = 0;         // its stations, in TripPlanner::stop()

  explicit operator bool() const { return end.time < kNever; }
};

// Finds the quickest trips that the supplies and the bays allow.
class TripPlanner {
 public:
  TripPlanner(const Problem& problem, const Bays& bays) : problem_(problem), bays_(bays) {}

  // `share` is the demand that the robot is expected to remove.
  Trip to_task(int kind, const RobotState& from, int task, Refill refill, double share);
  Trip to_home(int kind, const RobotState& from);

  // These two are about all trips since the last forget().
  const Stop& stop(int index) const { return stops_[index]; }
  bool met_queue() const { return met_queue_; }
  void forget();

 private:
  // What a trip must achieve.
  struct Goal {
    int place;
    const Kind& kind;
    bool payload = false, energy = false;  // whether it must take these on
    double work = 0;    // seconds for which the battery must last there, payload allowing
    double escape = 0;  // seconds of battery that must then be left
  };
  struct Label {
    RobotState state;
    Stop stop;
    int parent;
    bool filled;
  };

  Trip quickest(const RobotState& from, const Goal& goal);
  Trip through_several(const RobotState& from, const Goal& goal);
  Trip last_leg(const RobotState& from, const Goal& goal) const;
  bool pass(RobotState& state, int station, const Kind& kind, Stop& stop);

  const Problem& problem_;
  const Bays& bays_;
  std::vector<Stop> stops_;
  std::vector<Label> labels_;
  bool met_queue_ = false;
};

}  // namespace mompda
