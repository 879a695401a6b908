#pragma once

#include <vector>

#include "maps/free_space.h"

namespace mompda {

// Open ground reaches this many lattice points from its centre, each way.
constexpr int kGroundReach = 1'000'000'000;

// The lattice points that a rectangle blocks.
struct Box {
  Span across, up;
};

// Open ground without some boxes, which may overlap. Only the rows at which a box begins or ends
// are kept, so the cost does not depend on how large the boxes are, or how far apart.
FreeSpace open_ground(std::vector<Box> boxes);

}  // namespace mompda
