#pragma once

#include <vector>

#include "traffic/roadmap.h"

namespace mompda {

// Where a whole crew can stand at once: within reach of a place, in sight of it, and clear of each
// other. It is the most of a few packings, the nearest to the place first.
std::vector<Position> crew_spots(const Roadmap& roadmap, Position place, double reach);

// Likewise, but each as near the place as it can be, as a station's bays should.
std::vector<Position> bay_spots(const Roadmap& roadmap, Position place, double reach);

// Up to `count` places around a depot, clear of those that are `taken`. Where they can be, they are
// within `reach`, well apart and out of the way.
std::vector<Position> parking_spots(Roadmap& roadmap, Position depot, int count, double reach,
                                    const std::vector<Position>& taken);

}  // namespace mompda
