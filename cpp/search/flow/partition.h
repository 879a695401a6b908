#pragma once

#include <vector>

#include "common/random.h"
#include "search/flow/network.h"

namespace mompda {

// Returns a part for each task. The parts are about equal in size, few legs join them, and their
// borders differ from call to call.
std::vector<int> partition(const Network& network, int count, Random& random);

}  // namespace mompda
