#pragma once

#include <vector>

namespace mompda {

// Paths turn on a lattice with two points a cell: on cell centres, edges and corners.
constexpr int kPointsPerCell = 2;

struct Span {
  int first, last;  // both included
};
using Spans = std::vector<Span>;

// For each row of the lattice, the points that are at least `radius` cells from every blocked cell,
// and touch none. A square of the lattice with four such corners is that far from them throughout.
std::vector<Spans> clear_points(const bool* free, int rows, int columns, double radius);

}  // namespace mompda
