#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "common/problem.h"
#include "evaluator/bays.h"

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

// What a robot takes on before a task. One that could do no work there always refills.
enum class Refill : std::uint8_t {
  kIfShort,  // whatever it lacks for its share of the work
  kNothing,
  kPayload,
  kEnergy,
};

struct StationStop {
  int place;
  double arrival, start, departure;  // it waits for a bay until `start`
};

// A way to a task or home, by way of any stations.
struct Trip {
  RobotState end{kNever, 0, 0, 0};  // on arrival, which is kNever if there is no way
  double until = 0;                 // when it is empty, or must leave to recharge
  int first = 0, count = 0;         // its stops, in TripPlanner::stops()

  explicit operator bool() const { return end.time < kNever; }
};

// Finds the quickest trips that the supplies allow.
class TripPlanner {
 public:
  using GivesWay = std::function<bool(const Bays::Booking&)>;

  explicit TripPlanner(
      const Problem& problem, GivesWay gives_way = [](auto&) { return false; })
      : bays(problem), problem_(problem), gives_way_(std::move(gives_way)) {}

  RobotState start(int depot) const;
  // `share` is the demand that the robot is expected to remove.
  Trip to_task(int depot, const RobotState& from, int task, Refill refill, double share);
  Trip to_home(int depot, const RobotState& from);
  // The robot as it leaves the task at the end of a trip.
  RobotState after_work(int depot, const Trip& trip, double departure) const;

  void book(const Trip& trip, int task, int robot);
  void cancel(const Trip& trip, int task, int robot);
  // Of all trips since forget().
  const std::vector<StationStop>& stops() const { return stops_; }
  void forget() { stops_.clear(); }

  Bays bays;

 private:
  // What a trip must achieve.
  struct Goal {
    int place;
    double pace, ability;
    const Supply& supply;
    bool payload, energy;  // whether it must take these on
    double work;           // seconds for which the battery must last there, payload allowing
    double escape;         // seconds of battery that must then be left
  };
  struct Label {
    RobotState state;
    StationStop stop;
    int parent;
    bool filled;
  };

  Trip quickest(const RobotState& from, const Goal& goal);
  Trip through_several(const RobotState& from, const Goal& goal);
  Trip last_leg(const RobotState& from, const Goal& goal) const;
  bool pass(RobotState& state, int station, const Goal& goal, StationStop& stop);

  const Problem& problem_;
  GivesWay gives_way_;
  std::vector<StationStop> stops_;
  std::vector<Label> labels_;
};

}  // namespace mompda
