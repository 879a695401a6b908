#pragma once

#include <cmath>
#include <vector>

#include "maps/clearance.h"

namespace mompda {

struct Position {
  double x, y;  // on the lattice
};

inline double distance(Position a, Position b) {
  return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

// A convex corner of an obstacle. Shortest paths turn nowhere else.
struct Corner {
  int x, y;
  signed char across, up;  // 1 or -1: the diagonal on which the obstacle lies

  Position position() const { return {1.0 * x, 1.0 * y}; }
};

// The rays that climb (up = 1) or fall (-1) with a run per unit of height from `least` to `most`.
// An infinite end includes the level ray on that side.
struct Cone {
  int up;
  double least, most;
};

// Where a robot's centre may be: the squares and edges between clear points, cut into rectangles so
// that a ray crosses open floor in a few steps.
class FreeSpace {
 public:
  // `heights` rise, and give each row's y. Rows may be left out between two that are alike. With
  // no heights, every row from zero is there.
  explicit FreeSpace(std::vector<Spans> clear, std::vector<int> heights = {});

  const std::vector<Corner>& corners() const { return corners_; }
  bool contains(Position point) const;
  bool in_sight(Position from, Position to) const;
  // Appends the corners that are in sight within a cone.
  void scan(Position from, Cone cone, std::vector<int>& seen) const;
  // The nearest clear point of each span within reach, nearest first.
  std::vector<Position> clear_near(Position point, double reach) const;

 private:
  struct Range {
    int begin = 0, end = 0;
  };
  struct Side {
    int y;
    Range corners, neighbours;  // the latter index `slices_`
  };
  struct Rectangle {
    Span span;
    Side bottom, top;
  };
  // A rectangle's part between one row and the next.
  struct Slice : Span {
    int rectangle;
  };

  void find_corners();
  void cut_into_rectangles();
  int row_at(double y) const;
  Range corners_in(int row, Span span) const;
  Range slices_in(int row, double first, double last) const;
  const Span* span_at(int row, double x) const;
  const Rectangle* rectangle_at(Position point, int up) const;

  std::vector<Spans> clear_;
  std::vector<int> heights_;                     // of each row
  std::vector<Corner> corners_;                  // by y, then x
  std::vector<Slice> slices_;                    // likewise
  std::vector<int> first_corner_, first_slice_;  // of each row
  std::vector<Rectangle> rectangles_;
};

}  // namespace mompda
