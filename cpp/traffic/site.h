#pragma once

#include <vector>

#include "traffic/geometry.h"
#include "traffic/roadmap.h"

namespace mompda {

// Where a robot is when a plan begins.
struct Start {
  std::vector<Position> released;  // it may be anywhere on this path, and drives it to its end
  bool stranded;                   // it stays wherever on that it is
};

// A task, a station or a depot, and the distance from it within which robots stand.
struct Circle {
  Position centre;
  double reach;
};

// The roadmap of one mission, with nodes for its robots, crews and bays.
class Site {
 public:
  struct Place {
    Circle circle;
    Area area;               // every node from which it can be served
    std::vector<int> spots;  // some of them that can all be taken at once, the nearest first
  };

  Site(const Roadmap& roadmap, const std::vector<Circle>& tasks,
       const std::vector<Circle>& stations, const std::vector<int>& bays, std::vector<Start> starts,
       const std::vector<Circle>& homes);

  const Roadmap& roadmap() const { return roadmap_; }
  int num_robots() const { return static_cast<int>(starts_.size()); }
  int num_tasks() const { return static_cast<int>(tasks_.size()); }
  int num_stations() const { return static_cast<int>(stations_.size()); }
  int num_homes() const { return static_cast<int>(homes_.size()); }
  const Start& start(int robot) const { return starts_[robot]; }
  int origin(int robot) const { return origins_[robot]; }  // the node at the end of its release
  const Place& task(int index) const { return tasks_[index]; }
  const Place& station(int index) const { return stations_[index]; }
  const Area& home(int index) const { return homes_[index]; }

  // Whether a robot could get there if all but the stranded ones made way.
  bool can_reach(int robot, const Area& area) const;
  // Whether a robot that stands at a node blocks a passage or a bay.
  bool is_in_the_way(int node) const;

 private:
  std::vector<int> nodes_at(const std::vector<Position>& points);
  void bridge_gaps();
  void find_parts();

  Roadmap roadmap_;
  std::vector<Start> starts_;
  std::vector<int> origins_;
  std::vector<Place> tasks_, stations_;
  std::vector<Area> homes_;
  std::vector<int> parts_;                        // by node, with the stranded robots as walls
  std::vector<std::vector<int>> parts_in_reach_;  // by robot
  mutable std::vector<signed char> in_the_way_;   // by node; negative until it is asked for
};

}  // namespace mompda
