#include "traffic/geometry.h"

#include "common/problem.h"

namespace mompda {
namespace {

constexpr Interval kNowhere{kNever, -kNever}, kEverywhere{-kNever, kNever};

Interval overlap(Interval a, Interval b) {
  const Interval both{std::max(a.begin, b.begin), std::min(a.end, b.end)};
  return both.empty() ? kNowhere : both;
}

Interval hull(Interval a, Interval b) {
  return {std::min(a.begin, b.begin), std::max(a.end, b.end)};
}

// The shares at which `start + share * step` lies between two values.
Interval in_band(double start, double step, double low, double high) {
  if (step == 0) return low <= start && start <= high ? kEverywhere : kNowhere;
  const double one = (low - start) / step, other = (high - start) / step;
  return {std::min(one, other), std::max(one, other)};
}

Interval in_circle(Position start, Position step, Position centre, double radius) {
  const double x = start.x - centre.x, y = start.y - centre.y;
  const double squared_step = step.x * step.x + step.y * step.y;
  const double towards = -(x * step.x + y * step.y);
  const double discriminant = towards * towards - squared_step * (x * x + y * y - radius * radius);
  if (discriminant <= 0) return kNowhere;
  const double root = std::sqrt(discriminant);
  return {(towards - root) / squared_step, (towards + root) / squared_step};
}

}  // namespace

// What lies within reach of a line is two circles and the rectangle between them, which is convex.
Interval shares_within(const Line& moving, const Line& fixed, double reach) {
  const Position start = moving.from, step{moving.to.x - start.x, moving.to.y - start.y};
  if (step.x == 0 && step.y == 0) return distance(start, fixed) < reach ? Interval{0, 1} : kNowhere;
  Interval shares = in_circle(start, step, fixed.from, reach);
  if (const double length = distance(fixed.from, fixed.to); length > 0) {
    const double cos = (fixed.to.x - fixed.from.x) / length;
    const double sin = (fixed.to.y - fixed.from.y) / length;
    const double x = start.x - fixed.from.x, y = start.y - fixed.from.y;
    const Interval ahead = in_band(x * cos + y * sin, step.x * cos + step.y * sin, 0, length);
    const Interval aside = in_band(y * cos - x * sin, step.y * cos - step.x * sin, -reach, reach);
    shares = hull(hull(shares, overlap(ahead, aside)), in_circle(start, step, fixed.to, reach));
  }
  return overlap(shares, {0, 1});
}

}  // namespace mompda
