#pragma once

#include <optional>
#include <vector>

#include "maps/shortest_paths.h"

namespace mompda {

// How near the walls a round robot would come. Lengths are in steps of the map's lattice.
//
// Tightness 0 keeps the whole of `gap` from the walls, 1 keeps half of it, and 2 only fits.
class Clearances {
 public:
  static constexpr int kTightest = 2, kBlocked = 3;

  Clearances(const bool* free, int rows, int columns, double radius, double gap);

  int tightness(Position point) const;
  // No less than `least`, which is the tightness of its ends.
  int tightness(Position from, Position to, int least) const;
  // The least tight point within a square, and of those the nearest to its centre.
  std::optional<Position> best_in_square(Position centre, double side) const;
  // Whether the straight line crosses only free cells. It may start right by a wall.
  bool in_sight(Position from, Position to) const;
  const ShortestPaths& paths() const { return paths_; }

  const int width, height;
  const double radius, gap;

 private:
  const FreeSpace& space(int tightness) const;

  std::vector<bool> free_;
  FreeSpace roomy_, narrow_;
  ShortestPaths paths_;
};

}  // namespace mompda
