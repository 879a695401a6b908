#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "traffic/site.h"
#include "traffic/tracks.h"

namespace mompda {

// What a robot's moves take, in seconds.
struct Motion {
  double pace;                 // for a step of the lattice
  double start;                // lost in starting from rest, and again in stopping
  double per_degree;           // of turning on the spot
  std::vector<double> corner;  // lost at a corner, by its angle from 0 to 180 degrees
};

// A place on a robot's way at which it stays for a while.
struct Stay {
  const Area* area;
  // When it leaves, by its arrival and the time at which its battery would be flat. That may be
  // never. Before the arrival means that the robot would be of no use.
  std::function<double(double arrival, double flat)> departure;
  double charge = 0;        // the endurance that it leaves with, if it is charged
  double latest = kNever;   // of the arrival
  double energy = -kNever;  // the least that it must arrive with
  double seconds = 0;       // the least that it stays
};

// Every way ends where the robot can rest for ever, until it is asked to make way.
struct Errand {
  int robot;
  std::vector<Stay> stays;
  double flat = kNever;
  const Area* rest_in = nullptr;  // anywhere, if there is none
  bool hurries = true;            // whether the time to that rest matters
  double blocking_cost = 0;       // seconds that it is worth not to rest in others' way
  const std::vector<Line>* keep_clear = nullptr;  // of its rest
  bool keeps_off_walls = false;                   // where there is room to, however long that takes
};

struct Way {
  struct Visit {
    int waypoint;  // of the arrival; the next one is the departure, unless that is never
    double arrival, departure;
  };
  Waypoints waypoints;        // the first is the start
  std::vector<Visit> visits;  // one for each stay
  std::vector<int> blockers;  // resting robots that must make way, as they are met
};

// A* over safe intervals (Phillips and Likhachev, 2011): the quickest way among the others' tracks.
//
// A robot has an edge to itself from `headway` before it enters to `headway` after it has left. So
// any two robots pass each place in a clear order, which is what their drivers keep to.
class WaySearch {
 public:
  struct Options {
    const std::vector<char>* may_ask = nullptr;  // by robot: whether it would make way
    bool start_is_safe = false;                  // the robot is known to be able to stay for ever
    std::int64_t most_steps = INT64_MAX;
  };

  WaySearch(const Site& site, double headway);

  std::optional<Way> find(const Tracks& tracks, const Errand& errand, const Motion& motion,
                          const Waypoint& start, const Options& options);
  // The nodes that all searches so far have gone on from.
  std::int64_t steps() const { return steps_; }

 private:
  struct Obstacle {
    const Segment* segment;
    double reach;
    bool makes_way;
  };
  struct Range {
    int begin, end;
  };
  struct Surroundings {
    std::int64_t search = -1;  // that they were found for
    Range obstacles, intervals;
  };
  struct Label {
    int node, interval;
    int stage;  // the number of stays behind it, and one more once it is at rest
    double time, cost, flat;
    double set_out;  // from the parent's node; or the arrival, if it has stayed
    int heading, parent;
    bool standing;
  };

  const Surroundings& surroundings(int node);
  bool find_blocked(Range obstacles, const Line& line, Interval during);
  void find_least_left();
  void find_openings();
  double least_wait(int stage, double arrival) const;
  void drive_on(int index);
  void stay(int index);
  void rest(int index);
  void add(const Label& label);
  double& best_cost(int interval, int stage);
  double weight(int stage) const;
  Way way_to(int index);
  void note_blockers(int node, const Line& line, double until, Way& way);

  const Site& site_;
  const Roadmap& roadmap_;
  const double headway_;
  std::int64_t searches_ = 0, steps_ = 0;
  std::vector<Surroundings> surroundings_;  // by node

  // Of the search that is running.
  const Tracks* tracks_ = nullptr;
  const Errand* errand_ = nullptr;
  const Motion* motion_ = nullptr;
  Waypoint start_{};
  Options options_;
  int stays_ = 0;
  std::vector<const Area*> goals_;               // by stage
  std::vector<double> least_left_;               // by stage: the seconds of driving beyond its goal
  std::vector<std::vector<Interval>> openings_;  // by stay at a few nodes: when it can begin
  std::vector<Obstacle> obstacles_;
  std::vector<Interval> intervals_, blocked_;
  std::vector<double> best_costs_;
  std::vector<Label> labels_;
  std::vector<std::pair<double, int>> open_;
};

}  // namespace mompda
