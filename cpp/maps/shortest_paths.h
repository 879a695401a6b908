#pragma once

#include <atomic>
#include <vector>

#include "common/halt.h"
#include "maps/free_space.h"

namespace mompda {

// Exact shortest paths through free space, at any angle.
//
// Such a path is a taut string: at each corner it bends towards the obstacle. So the search runs
// over the corners alone, and looks from each only into the shadow that the obstacle casts. What it
// sees there is kept for later searches. Any number of threads may search at once.
class ShortestPaths {
 public:
  explicit ShortestPaths(FreeSpace space);
  ~ShortestPaths();

  const FreeSpace& space() const { return space_; }
  // By start, then by goal; infinite where there is no way. Rows not reached by the halt are
  // absent. All positions must be in free space.
  std::vector<double> lengths(const std::vector<Position>& starts,
                              const std::vector<Position>& goals, const Halt& halt) const;
  // With both ends, or empty if there is no way.
  std::vector<Position> path(Position start, Position goal) const;

 private:
  struct Edge {
    int to;       // a corner or a goal
    float angle;  // see Tangent
  };
  // The edges along one face of a corner, by angle, as far as they have been needed.
  struct Sector {
    float angle;  // the widest that has been scanned
    std::vector<Edge> edges;
    std::atomic<Sector*> wider{nullptr};
  };
  class Search;

  template <class Visit>
  void for_edges(int corner, int face, float angle, const Visit& visit) const;
  Sector* scan_sector(int corner, int face, float from, float to) const;

  const FreeSpace space_;
  mutable std::vector<std::atomic<Sector*>> sectors_;  // two a corner
};

}  // namespace mompda
