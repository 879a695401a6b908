#pragma once

#include <optional>
#include <vector>

#include "evaluator/trips.h"
#include "traffic/way_search.h"

namespace mompda {

// Where a robot that gets no job goes, before it parks at any home that it has.
struct Standby {
  int place;  // a task or a station; negative for none
  double seconds;
};

// What does not change about a robot.
struct Vehicle {
  int depot;            // of the Problem; negative for one that only ever makes way
  int home;             // of the Site; negative if it may end anywhere
  double last_energy;   // all its seconds, if it must charge before anything else; or kNever
  double spare_energy;  // seconds beyond its battery's, which may only take it to a charger or home
  double worked;        // seconds so far; of robots that are alike, those with the least are sent
  Standby standby;
  Motion motion;
};

// The robots of a plan in the making, each with a track that ends in a rest for ever.
//
// A track's first waypoints are fixed, up to where the robot is free. The rest only keeps it out of
// others' way, and gives way to its next errand. Every change can be undone.
class Fleet {
 public:
  struct Robot {
    int fixed;  // waypoints
    RobotState state;
    bool has_worked = false;
    bool is_parked = false;   // it has no more to do, and has gone home or to a charger
    bool at_home = false;     // it then stays near its depot if it can
    bool busy = false;        // until a time that is not known yet
    bool is_retired = false;  // it has too little energy to leave home
  };

  Fleet(const Site& site, const Problem& problem, const std::vector<Vehicle>& vehicles,
        WaySearch& search);

  int size() const { return static_cast<int>(robots_.size()); }
  const Robot& operator[](int robot) const { return robots_[robot]; }
  const Waypoints& track(int robot) const { return tracks_[robot]; }
  const Waypoint& where_free(int robot) const { return track(robot)[robots_[robot].fixed - 1]; }

  // Adds a way to a robot's track, and has others make way for it. The way's visits index the
  // track. If `goes_round`, it asks others only if it must. If there is no way, nothing changes.
  std::optional<Way> send(const Errand& errand, bool goes_round);
  // The robots that stood in the way of the last errand that had none.
  const std::vector<int>& last_blockers() const { return last_blockers_; }
  void set(int robot, const Robot& to);
  // Frees a robot at a time of the stay that begins at a waypoint.
  void free_at(int robot, int waypoint, const Robot& to);
  // Finds a robot a nearer rest, if what is not fixed of its track has become a needless way.
  void shorten_rest(int robot);

  std::size_t mark() const { return changes_.size(); }
  void undo_to(std::size_t mark);

 private:
  struct Change {
    int robot;
    Robot before;
    int kept;
    Waypoints replaced;
  };
  struct Found {
    int robot, kept;  // the way starts at the last waypoint that is kept
    Way way;
  };

  std::optional<Found> find(const Errand& errand, bool asks, bool must_flee);
  std::optional<Found> clear_way_for(const Errand& errand, int depth);
  bool take(const Found& found, int depth);
  bool flee(int robot, int depth);
  std::vector<Errand> ways_to_rest(int robot, double blocking_cost) const;
  void replace(int robot, int kept, const Waypoints& rest);

  const Site* site_;
  const std::vector<Vehicle>* vehicles_;
  WaySearch* search_;
  Tracks tracks_;
  std::vector<Robot> robots_;
  std::vector<int> asking_;  // robots that wait for others to make way, and make none themselves
  std::vector<Change> changes_;
  std::vector<int> last_blockers_;
  std::int64_t last_step_ = 0;  // after which the present errand asks no more robots
};

}  // namespace mompda
