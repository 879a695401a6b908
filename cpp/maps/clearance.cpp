#include "maps/clearance.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace mompda {
namespace {

constexpr int kFar = 1 << 29;

// By vertical distance from a blocked cell: how many points it blocks on each side of itself.
std::vector<int> half_widths(double radius, int height, int width) {
  const double reach = kPointsPerCell * radius * (1 - 1e-9);  // a robot that just fits, fits
  std::vector<int> widths;
  for (int gap = 0; gap == 0 || (gap < reach && gap <= height); ++gap) {
    const double across = std::sqrt(std::max(0.0, reach * reach - 1.0 * gap * gap));
    widths.push_back(static_cast<int>(std::clamp(std::ceil(across) - 1, 0.0, 1.0 * width)));
  }
  return widths;
}

}  // namespace

std::vector<Spans> clear_points(const bool* free, int rows, int columns, double radius) {
  const int height = kPointsPerCell * rows, width = kPointsPerCell * columns;
  const std::vector<int> widths = half_widths(radius, height, width);
  // In each column, the lower edges of the last blocked cell that began and of the next one.
  std::vector<int> last(columns, -kFar), next(columns);
  const auto blocked_from = [&](int row, int column) {
    while (row < rows && free[static_cast<std::size_t>(row) * columns + column]) ++row;
    return row < rows ? kPointsPerCell * row : kFar;
  };
  for (int column = 0; column < columns; ++column) next[column] = blocked_from(0, column);

  std::vector<Spans> clear(height + 1);
  Spans blocked;
  for (int y = 1; y < height; ++y) {  // the map's own border is left out
    blocked.clear();
    for (int column = 0; column < columns; ++column) {
      if (next[column] <= y) {
        last[column] = next[column];
        next[column] = blocked_from(last[column] / kPointsPerCell + 1, column);
      }
      const int gap = std::clamp(y - last[column] - kPointsPerCell, 0, next[column] - y);
      if (gap >= static_cast<int>(widths.size())) continue;
      Span span{kPointsPerCell * column - widths[gap], kPointsPerCell * (column + 1) + widths[gap]};
      for (; !blocked.empty() && blocked.back().last + 1 >= span.first; blocked.pop_back())
        span = {std::min(span.first, blocked.back().first),
                std::max(span.last, blocked.back().last)};
      blocked.push_back(span);
    }
    blocked.push_back({width, width});
    int from = 1;
    for (const Span& span : blocked) {
      if (from < span.first) clear[y].push_back({from, span.first - 1});
      from = std::max(from, span.last + 1);
    }
  }
  return clear;
}

}  // namespace mompda
