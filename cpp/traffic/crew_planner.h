#pragma once

#include <vector>

#include "traffic/errands.h"
#include "traffic/mission.h"

namespace mompda {

// Brings a crew to its task, to the stations and back, until the task is done.
//
// Robots are sent in the order in which they can come. Each keeps its spot for as long as the task
// would take without those that follow, and is freed once the true end is known. If the crew is not
// enough, other robots join it: first those of `preferred`. If the task is left, nothing changes.
// An optional task may be held until its cutoff instead, by robots that have no other job.
Outcome serve(const Mission& mission, Fleet& fleet, Errands& errands, const Job& job,
              const std::vector<char>& preferred);

}  // namespace mompda
