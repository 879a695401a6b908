#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "maps/free_space.h"

namespace mompda {

struct Line {
  Position from, to;
};

// It is empty if it ends before it begins.
struct Interval {
  double begin, end;

  bool empty() const { return end < begin; }
};

inline Position between(Position a, Position b, double share) {
  return {a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share};
}

inline double distance(Position point, const Line& line) {
  const double x = line.to.x - line.from.x, y = line.to.y - line.from.y;
  const double squared = x * x + y * y;
  if (squared == 0) return distance(point, line.from);
  const double share = ((point.x - line.from.x) * x + (point.y - line.from.y) * y) / squared;
  return distance(point, between(line.from, line.to, std::clamp(share, 0.0, 1.0)));
}

// Degrees, from 0 to 359.
inline std::int16_t heading_of(Position from, Position to) {
  const long degrees = std::lround(std::atan2(to.y - from.y, to.x - from.x) * 180 / M_PI);
  return static_cast<std::int16_t>((degrees + 360) % 360);
}

// The part of `moving`, as shares from 0 to 1, that lies within `reach` of `fixed`.
Interval shares_within(const Line& moving, const Line& fixed, double reach);

}  // namespace mompda
