#include "traffic/clearances.h"

#include <algorithm>
#include <cmath>

#include "traffic/geometry.h"

namespace mompda {
namespace {

// Of a cell. A line of sight keeps this far from walls, so that no rounding puts one across it.
constexpr double kSightMargin = 0.05;

FreeSpace space_for(const bool* free, int rows, int columns, double radius) {
  return FreeSpace(clear_points(free, rows, columns, radius / kPointsPerCell));
}

}  // namespace

Clearances::Clearances(const bool* free, int rows, int columns, double radius, double gap)
    : width(kPointsPerCell * columns),
      height(kPointsPerCell * rows),
      radius(radius),
      gap(gap),
      free_(free, free + static_cast<std::size_t>(rows) * columns),
      roomy_(space_for(free, rows, columns, radius + gap)),
      narrow_(space_for(free, rows, columns, radius + gap / 2)),
      paths_(space_for(free, rows, columns, radius)) {}

const FreeSpace& Clearances::space(int tightness) const {
  if (tightness == kTightest) return paths_.space();
  return tightness == 0 ? roomy_ : narrow_;
}

int Clearances::tightness(Position point) const {
  int level = 0;
  while (level < kBlocked && !space(level).contains(point)) ++level;
  return level;
}

int Clearances::tightness(Position from, Position to, int least) const {
  int level = least;
  while (level < kBlocked && !space(level).in_sight(from, to)) ++level;
  return level;
}

std::optional<Position> Clearances::best_in_square(Position centre, double side) const {
  const auto inside = [&](double offset) { return -side / 2 <= offset && offset < side / 2; };
  for (int level = 0; level < kBlocked; ++level) {
    if (space(level).contains(centre)) return centre;
    for (const Position point : space(level).clear_near(centre, side * M_SQRT1_2)) {
      if (inside(point.x - centre.x) && inside(point.y - centre.y)) return point;
    }
  }
  return {};
}

bool Clearances::in_sight(Position from, Position to) const {
  const double skipped = 2 * kSightMargin * kPointsPerCell, length = distance(from, to);
  if (length <= skipped) return true;
  from = between(from, to, skipped / length);
  if (from.x > to.x) std::swap(from, to);
  const double x0 = from.x / kPointsPerCell, y0 = from.y / kPointsPerCell;
  const double x1 = to.x / kPointsPerCell, y1 = to.y / kPointsPerCell;
  const int columns = width / kPointsPerCell, rows = height / kPointsPerCell;
  if (!(x0 >= 0 && x1 < columns && std::min(y0, y1) >= 0 && std::max(y0, y1) < rows)) return false;
  const auto cell = [](double value, int count) {
    return std::clamp(static_cast<int>(value), 0, count - 1);
  };
  const auto y_at = [&](double x, double if_upright) {
    return x1 > x0 ? y0 + (y1 - y0) * (std::clamp(x, x0, x1) - x0) / (x1 - x0) : if_upright;
  };
  const int last_column = cell(x1 + kSightMargin, columns);
  for (int column = cell(x0 - kSightMargin, columns); column <= last_column; ++column) {
    const double left = y_at(column - kSightMargin, y0);
    const double right = y_at(column + 1 + kSightMargin, y1);
    const int last_row = cell(std::max(left, right) + kSightMargin, rows);
    for (int row = cell(std::min(left, right) - kSightMargin, rows); row <= last_row; ++row) {
      if (!free_[static_cast<std::size_t>(row) * columns + column]) return false;
    }
  }
  return true;
}

}  // namespace mompda
