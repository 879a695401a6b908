#pragma once

#include <vector>

#include "common/problem.h"
#include "traffic/geometry.h"
#include "traffic/roadmap.h"

namespace mompda {

struct Waypoint {
  double time;
  Position position;
  int node;               // -1 on a stretch that was released before
  int heading;            // degrees, as the robot faces on getting here; -1 if that is unknown
  bool released = false;  // the robot may be here from the start, without having been told to move
};
using Waypoints = std::vector<Waypoint>;

// A robot's way from one waypoint to the next, or its rest for ever at the last.
struct Segment {
  Line line;
  double begin, end;
  int robot, index;
  bool released;
};

// Every robot's track, and which parts of them come near a place.
class Tracks {
 public:
  Tracks(const Roadmap& roadmap, int robots);

  const Waypoints& operator[](int robot) const { return tracks_[robot]; }
  // Keeps so many of a robot's waypoints, and adds others after them.
  void replace(int robot, int kept, const Waypoints& rest);
  // At least the segments that could touch a robot on an edge from this point.
  const std::vector<Segment>& near(Position point) const { return buckets_[bucket_of(point)]; }

 private:
  Segment segment(int robot, int index) const;
  int bucket_of(Position point) const;
  template <class Visit>
  void for_buckets(const Line& line, const Visit& visit);

  double reach_, side_;
  int across_, up_;
  std::vector<Waypoints> tracks_;
  std::vector<std::vector<Segment>> buckets_;
};

}  // namespace mompda
