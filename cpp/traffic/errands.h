#pragma once

#include <optional>
#include <vector>

#include "evaluator/bays.h"
#include "evaluator/trips.h"
#include "traffic/mission.h"

namespace mompda {

inline constexpr double kUsualCaution = 1;

// Turns the trips that a robot's supplies call for into errands on the floor.
//
// Trips are timed as if there were no traffic, so batteries are spared by a measure of `caution`.
class Errands {
 public:
  Errands(const Mission& mission, Fleet& fleet, double caution);
  Errands(const Errands&) = delete;

  struct Route {
    std::vector<int> stations;
    double arrival;  // a guess
    double payload;
    double energy_to_keep;  // for the way on from a task
  };
  std::optional<Route> to_task(int robot, int task, Refill refill, double share, bool cautious);
  // An errand with a stay at each of the stations.
  Errand by_way_of(int robot, const std::vector<int>& stations) const;
  // Notes the stops at a way's stations, and returns the time at which the battery would be flat.
  double note_stations(int robot, const std::vector<int>& stations, const Way& way,
                       Outcome& outcome);
  // Makes later trips allow for the bays that these stops take.
  void book(const std::vector<RobotStop>& stops);

  // Takes a robot to the nearest charger, or home if that is safer.
  void send_to_charge(int robot, Outcome& outcome);
  // Returns false if a robot that must end near its depot cannot.
  bool send_home(int robot, Outcome& outcome);
  // Takes a robot to its place of standby, if it is to go there, and then to any home. Returns
  // false if there is no way.
  bool stand_by(int robot, bool by_its_place, Outcome& outcome);

 private:
  RobotState with_less_energy(RobotState state) const;
  // Rests a robot at home for the whole plan, if it is there or can be before some time.
  bool retire(int robot, double before, Outcome& outcome);
  double shortage(int robot, double time, double flat) const;
  std::vector<int> stations_of(const Trip& trip) const;
  std::optional<int> nearest_charger(int robot, int place) const;

  const Mission& mission_;
  const Problem& problem_;
  Fleet& fleet_;
  const double slowness_, spare_;
  Bays bays_;
  TripPlanner trips_;
};

}  // namespace mompda
